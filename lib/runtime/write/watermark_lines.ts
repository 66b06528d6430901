// The lines of `--emit-watermarks`.

import type { Output } from "./output.ts";

export const OPENING_LINE = '{"$watermark":null}';
/** A run on files never waits. It writes a line this often all the same, or the next command would hold everything. */
const STEPS_BETWEEN_LINES = 8;

export class WatermarkLines {
  private written = -Infinity;
  private steps = 0;

  constructor(private readonly output: Output, resumes: boolean) {
    if (!resumes) output.putLine(OPENING_LINE);
  }

  /** Between two steps of the operator. */
  offer(watermark: number): void {
    if (++this.steps >= STEPS_BETWEEN_LINES) this.put(watermark);
  }

  /** The end of the output stands for `Infinity`. */
  put(watermark: number): void {
    this.steps = 0;
    if (watermark <= this.written || !Number.isFinite(watermark)) return;
    this.output.putLine(`{"$watermark":${this.written = watermark}}`);
  }
}
