// Whole lines of JSON, on their way from an input to the scanner's caller.

import type { Block } from "./block.ts";
import type { Scan } from "./scan/pool.ts";

export interface Fault {
  error: string;
  text: string;
}

export interface Batch {
  /** Every line in it ends in a newline. */
  block: Block;
  /** Absent if the text did not go through the fast scanner. */
  scan: Scan | undefined;
  /** For text made from another format: where each line came from, and the ones that stand for faults. */
  origin?: { lines: number[]; faults: Map<number, Fault> };
}
