import { encode } from "../../lib/bytes.ts";
import { Arena } from "../../lib/record/arena.ts";

const arena = new Arena();

/** The text and where it starts, as it lies in the arena and as it lies elsewhere. */
export function textsOf(json) {
  const bytes = encode(json);
  return [[arena, arena.keep(encode(`${json}\n`))], [{ bytes }, 0]];
}
