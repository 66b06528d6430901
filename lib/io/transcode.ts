// Other encodings to UTF-8. What does not decode becomes a byte that spoils its own line and no other.

import { concat, encode, NO_BYTES, UNDECODABLE } from "../bytes.ts";
import type { Chunks } from "./source.ts";

/** `encoding` is a name as `TextDecoder` reports it. */
export async function* transcode(raw: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  const isUtf16 = encoding.startsWith("utf-16");
  /** UTF-16 can hold U+FFFD itself. Its bytes from the start of `text` on tell that from damage. */
  let units = NO_BYTES;

  for (let isLast = false; !isLast;) {
    const { value: chunk = NO_BYTES, done } = await raw.next() as IteratorResult<Uint8Array, undefined>;
    isLast = done === true;
    const text = decoder.decode(chunk, { stream: !isLast });
    if (isUtf16) units = concat([units, chunk]);
    const parts: Uint8Array[] = [];
    let from = 0;
    for (const { index } of text.matchAll(/\ufffd/g)) {
      if (units[2 * index]! + units[2 * index + 1]! === 0xff + 0xfd) continue;
      parts.push(encode(text.slice(from, index)), Uint8Array.of(UNDECODABLE));
      from = index + 1;
    }
    units = units.subarray(2 * text.length);
    if (text !== "") yield concat([...parts, encode(text.slice(from))]);
  }
}
