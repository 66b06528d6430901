// The text of a listener: what its clients send, in frames that say whose it is, so that each can have a decoder
// of its own. Journals keep these frames, so they must stay as they are: `MARK`, an event's index, a 32-bit client, a
// 32-bit length, that many bytes, and a newline.

import { concat, NEWLINE, NO_BYTES, viewOf } from "../../bytes.ts";

/** `restart` comes first in every run. The clients before it, which only a journal can have, are cut off. */
const EVENTS = ["text", "close", "cut", "restart"] as const;
/** Not UTF-8, so no usable line starts with it. */
const MARK = [0xfe, 0xfd];
const AT = { event: 2, client: 3, length: 7, text: 11 };
/** What follows a frame's text. A stream that stops after it does not look cut off. */
const TRAILER = Uint8Array.of(NEWLINE);

/** The one client of a journal of version 1, which holds bare lines. */
export const UNFRAMED_CLIENT = 0;

export interface ClientFrame {
  event: typeof EVENTS[number];
  client: number;
  text: Uint8Array;
}

export function encodeFrame(event: ClientFrame["event"], client: number, text = NO_BYTES): Uint8Array {
  const head = new Uint8Array(AT.text);
  head.set([...MARK, EVENTS.indexOf(event)]);
  viewOf(head).setUint32(AT.client, client, true);
  viewOf(head).setUint32(AT.length, text.length, true);
  return concat([head, text, TRAILER]);
}

/** The frame that `bytes` starts with, and its size, or `undefined` if it is not all there. */
export function decodeFrame(bytes: Uint8Array): (ClientFrame & { size: number }) | undefined {
  if (!MARK.every((byte, at) => bytes[at] === byte)) {
    const size = bytes.indexOf(NEWLINE) + 1;
    return size === 0
      ? undefined
      : { event: "text", client: UNFRAMED_CLIENT, text: bytes.subarray(0, size), size };
  }
  if (bytes.length < AT.text) return undefined;
  const view = viewOf(bytes);
  const end = AT.text + view.getUint32(AT.length, true);
  const size = end + TRAILER.length;
  if (bytes.length < size) return undefined;
  const client = view.getUint32(AT.client, true);
  return { event: EVENTS[bytes[AT.event]!]!, client, text: bytes.subarray(AT.text, end), size };
}
