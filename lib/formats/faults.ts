// What the decoders have in common when they report a bad record or give a warning.

import { roughText } from "./bytes.ts";

const EXCERPT_BYTES = 200;
const EXAMPLE_LENGTH = 60;

export function tooLong(maxRecord: number): string {
  return `the record is longer than ${maxRecord} bytes; raise --max-record`;
}

/** The start of a record that is past a limit. */
export function excerpt(bytes: Uint8Array): string {
  let end = Math.min(bytes.length, EXCERPT_BYTES);
  while (end > 0 && end < bytes.length && (bytes[end]! & 0xc0) === 0x80) end--;
  return `${roughText(bytes.subarray(0, end))}…`;
}

/** The start of a line, in quotes, for a message. */
export function example(text: string): string {
  const short = text.replace(/\s+/g, " ").trim();
  return JSON.stringify(
    short.length > EXAMPLE_LENGTH ? `${short.slice(0, EXAMPLE_LENGTH).toWellFormed()}…` : short,
  );
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export const NOT_UTF8 = "not valid UTF-8; name the input's encoding, as in --encoding windows-1252 " +
  "(Western), windows-1250 (Central European), windows-1251 (Cyrillic), gbk or shift_jis";
