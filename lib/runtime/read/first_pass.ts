// Reads a regular file for its times alone, to learn its exact watermarks.

import { END, type LineReader, RECORD, WATERMARK } from "../../record/line_reader.ts";
import { LONGEST_STRETCH, Stretch } from "../../record/stretch.ts";
import { ExactWatermarks, type Stretches } from "../../time/exact_watermarks.ts";
import { Unsettled } from "../../unsettled.ts";
import type { Pacer } from "../pacer.ts";
import { type Pass, sideBatches } from "./pass.ts";

interface Progress {
  /** The least time of the batch so far. */
  least: number;
  /** Decided by the first line: an input that starts with a watermark brings its own. */
  hasOwnWatermarks: boolean | undefined;
}

/** Places in the result are counts of lines. */
export async function firstPass(pass: Pass, pacer: Pacer): Promise<Stretches> {
  const { lines } = pass;
  const stretch = new Stretch();
  const watermarks = new ExactWatermarks();
  const progress: Progress = { least: Infinity, hasOwnWatermarks: undefined };
  for await (const _ of sideBatches(pass, pacer, pacer.signal)) {
    progress.least = Infinity;
    for (;;) {
      try {
        readBatch(lines, stretch, progress);
        break;
      } catch (thrown) {
        if (!(thrown instanceof Unsettled)) throw thrown;
        await (await import("./look_ahead.ts")).lookAhead(pass.again!(), thrown.question, pacer);
        lines.repeat();
      }
    }
    watermarks.addStretch(lines.count, progress.least);
    if (progress.hasOwnWatermarks) break;
  }
  return watermarks.stretches;
}

function readBatch(lines: LineReader, stretch: Stretch, progress: Progress): void {
  for (let kind = lines.next(); kind !== END; kind = lines.next()) {
    if (kind === RECORD && lines.ts < progress.least) progress.least = lines.ts;
    progress.hasOwnWatermarks ??= kind === WATERMARK;
    lines.peek(stretch, LONGEST_STRETCH);
    let { least } = progress;
    for (let index = 0; index < stretch.count; index++) least = Math.min(least, stretch.times[index]!);
    progress.least = least;
    lines.skip(stretch.count);
  }
}
