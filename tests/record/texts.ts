import { encode } from "../../lib/bytes.ts";
import { Block } from "../../lib/record/block.ts";
import { ScanPool } from "../../lib/record/scan/pool.ts";

const pinned = { bytes: 0 };
const pool = new ScanPool([], 1, pinned);

/** The text as it lies in the scanner's memory, until the next call, and as it lies elsewhere. */
export function textsOf(json) {
  const bytes = encode(json);
  const slot = pool.nextSlot();
  slot.fill(0, 0, bytes.length + 16).set(bytes);
  return [new Block(slot, pinned, pool.outputSpace.outliner), new Block(bytes, pinned)];
}
