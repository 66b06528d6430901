// Other encodings to UTF-8. What does not decode becomes a byte that spoils its own line and no other.

import { concat, NO_BYTES, UNDECODABLE } from "../bytes.ts";
import type { Chunks } from "./source.ts";

/** Keeps an unfinished character for the next call, unless this is the `last`. */
type Converter = (bytes: Uint8Array, last: boolean) => Uint8Array;

/** `encoding` is a name as `TextDecoder` reports it. */
export async function* transcode(raw: Chunks, encoding: string): Chunks {
  const convert = encoding.startsWith("utf-16") ? utf16(encoding === "utf-16le") : legacy(encoding);
  for await (const chunk of raw) {
    const text = convert(chunk, false);
    if (text.length > 0) yield text;
  }
  const rest = convert(NO_BYTES, true);
  if (rest.length > 0) yield rest;
}

/** `TextDecoder` cannot serve here: a U+FFFD that the text really holds would look like damage. */
function utf16(littleEndian: boolean): Converter {
  let unfinished = NO_BYTES;
  return (chunk, last) => {
    const bytes = concat([unfinished, chunk]);
    const units = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const out = new Uint8Array(Math.ceil(bytes.length * 1.5));
    let length = 0;
    let at = 0;
    for (; at + 2 <= bytes.length; at += 2) {
      const unit = units.getUint16(at, littleEndian);
      if (unit < 0x80) {
        out[length++] = unit;
      } else if (unit < 0xd800 || unit > 0xdfff) {
        length = putMultibyte(out, length, unit);
      } else {
        const leads = unit < 0xdc00;
        if (leads && at + 4 > bytes.length) break;
        const trail = leads ? units.getUint16(at + 2, littleEndian) : 0;
        if (trail >= 0xdc00 && trail <= 0xdfff) {
          length = putMultibyte(out, length, 0x10000 + ((unit - 0xd800) << 10) + (trail - 0xdc00));
          at += 2;
        } else {
          out[length++] = UNDECODABLE;
        }
      }
    }
    unfinished = bytes.slice(at);
    if (last && unfinished.length > 0) out[length++] = UNDECODABLE;
    return out.slice(0, length);
  };
}

function putMultibyte(out: Uint8Array, at: number, codePoint: number): number {
  const trailing = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  out[at++] = (0xff80 >> trailing) | (codePoint >> (6 * trailing));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) {
    out[at++] = 0x80 | ((codePoint >> shift) & 0x3f);
  }
  return at;
}

function legacy(encoding: string): Converter {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  return (chunk, last) => {
    const text = decoder.decode(chunk, { stream: !last });
    const bytes = encoder.encode(text);
    if (!text.includes("\ufffd")) return bytes;
    let length = 0;
    for (let at = 0; at < bytes.length; at++) {
      const replaced = bytes[at] === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd;
      bytes[length++] = replaced ? UNDECODABLE : bytes[at]!;
      if (replaced) at += 2;
    }
    return bytes.subarray(0, length);
  };
}
