// What the decoders have in common when they report a bad record.

import { roughText } from "./bytes.ts";

const EXCERPT_BYTES = 200;

export function tooLong(maxRecord: number): string {
  return `the record is longer than ${maxRecord} bytes; raise --max-record`;
}

/** The start of a record that is past a limit. */
export function excerpt(bytes: Uint8Array): string {
  let end = Math.min(bytes.length, EXCERPT_BYTES);
  while (end > 0 && end < bytes.length && (bytes[end]! & 0xc0) === 0x80) end--;
  return `${roughText(bytes.subarray(0, end))}…`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
