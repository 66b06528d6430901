// Reads a regular file for its times alone, to learn its exact watermarks.

import { END, RECORD, WATERMARK } from "../../record/line_reader.ts";
import type { TimeColumn } from "../../time/watermark_tracker.ts";
import { ExactWatermarks, type Stretches } from "../../time/exact_watermarks.ts";
import { Unsettled } from "../../unsettled.ts";
import type { Pacer } from "../pacer.ts";
import type { BatchReader } from "./batch_reader.ts";
import type { Pass } from "./scanning.ts";

/** Places in the result are counts of lines. A failure ends the pass; the second will meet it in its turn. */
export async function firstPass(
  batches: BatchReader,
  lines: Pass["lines"],
  pacer: Pacer,
  again?: () => Pass,
): Promise<Stretches> {
  const watermarks = new ExactWatermarks();
  let isFirstLine = true;
  while (!batches.ended && !pacer.signal.aborted) {
    let batch;
    try {
      batch = batches.take();
    } catch {
      break;
    }
    if (batch === undefined) {
      if (!batches.ended) await pacer.wait();
      continue;
    }
    lines.open(batch);
    let least = Infinity;
    for (;;) {
      const rows = lines.peekPlain();
      least = Math.min(least, leastOf(rows));
      if (rows.count > 0) isFirstLine = false;
      lines.skipPlain(rows.count);
      let kind;
      try {
        kind = lines.next();
      } catch (thrown) {
        if (!(thrown instanceof Unsettled)) throw thrown;
        await (await import("./look_ahead.ts")).lookAhead(again!(), thrown.question, pacer);
        lines.repeat();
        continue;
      }
      if (kind === END) break;
      if (kind === RECORD) least = Math.min(least, lines.ts);
      // Such an input brings its own watermarks.
      else if (kind === WATERMARK && isFirstLine) batches.stop();
      isFirstLine = false;
    }
    batches.finish(batch);
    watermarks.addStretch(lines.count, least);
    if (pacer.isOverdue) await pacer.yieldToEventLoop();
  }
  batches.stop();
  return watermarks.stretches;
}

function leastOf({ times, first, stride, count }: TimeColumn): number {
  let least = Infinity;
  for (let index = 0, at = first; index < count; index++, at += stride) {
    if (times[at]! < least) least = times[at]!;
  }
  return least;
}
