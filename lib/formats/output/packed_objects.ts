// Results that reach a table packed: with the id of a layout in place of their names. lib/record/splice_layout.ts has
// the form.

import { concat, encode } from "../../bytes.ts";
import type { LayoutNames } from "../../record/layouts.ts";
import { PACKED_MARK, WORD_BYTES } from "../../record/splice_layout.ts";

/** The JSON of the packed object at `start`. */
export function unpack(bytes: Uint8Array, view: DataView, start: number, layouts: LayoutNames): Uint8Array {
  let at = start + 1 + WORD_BYTES;
  const members = layouts.get(view.getInt32(start + 1, true))!.flatMap((name, index) => {
    const from = at + WORD_BYTES;
    at = from + view.getInt32(at, true);
    const value = bytes[from] === PACKED_MARK ? unpack(bytes, view, from, layouts) : bytes.subarray(from, at);
    return [encode(`${index === 0 ? "" : ","}${JSON.stringify(name)}:`), value];
  });
  return concat([encode("{"), ...members, encode("}")]);
}
