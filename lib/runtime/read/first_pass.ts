// Reads a file, or a topic's partition, for its times alone, to learn its exact watermarks.

import { BAD, END, type LineReader, RECORD, WATERMARK } from "../../record/line_reader.ts";
import { LONGEST_STRETCH, Stretch } from "../../record/stretch.ts";
import { ExactWatermarks, type LeastTimes } from "../../time/exact_watermarks.ts";
import { Unsettled } from "../../unsettled.ts";
import { HOPELESS_START } from "../dead_letters.ts";
import type { Pacer } from "../pacer.ts";
import { type Pass, sideBatches } from "./pass.ts";

interface Progress {
  /** The least time of the batch so far, and that of some recent record. */
  least: number;
  last: number;
  /** How many lines were bad before the first record. */
  badAtStart: number;
  /** Decided by the first line: an input that starts with a watermark brings its own. */
  hasOwnWatermarks: boolean | undefined;
}

/** After this many batches it is plain whether a file starts in time order. */
const FIRST_BATCHES = 8;

/**
 * Places in the result are counts of lines. If there is a `tail`, a pass over the file's last lines, a file that is
 * shuffled or newest first gets no watermarks, as it must be held to its end with them too. With
 * `startOnly`, it ends after the first batch that has a time.
 */
export async function firstPass(
  pass: Pass,
  pacer: Pacer,
  { tail, startOnly }: { tail?(): Pass | undefined; startOnly: boolean },
): Promise<LeastTimes> {
  const { lines } = pass;
  const firstTimes: number[] = [];
  const stretch = new Stretch(lines.entries.arena);
  using _room = { [Symbol.dispose]: () => stretch.free() };
  const watermarks = new ExactWatermarks();
  const progress = freshProgress();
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
    // The other pass is about to refuse it.
    if (progress.badAtStart >= HOPELESS_START) return new ExactWatermarks().leastTimes;
    if (progress.hasOwnWatermarks) return new ExactWatermarks().leastTimes;
    watermarks.addPart(lines.count, progress.least);
    if (startOnly && progress.least < Infinity) break;
    if (tail === undefined || firstTimes.length === FIRST_BATCHES || progress.least === Infinity) continue;
    if (firstTimes.push(progress.last) < FIRST_BATCHES) continue;
    const median = firstTimes.sort((a, b) => a - b)[FIRST_BATCHES / 2]!;
    if (progress.least < median && await leastTime(tail(), stretch, pacer) < median) {
      return new ExactWatermarks().leastTimes;
    }
  }
  return watermarks.leastTimes;
}

/** Of the times that can be read without a look at the rest of the file. */
async function leastTime(pass: Pass | undefined, stretch: Stretch, pacer: Pacer): Promise<number> {
  if (pass === undefined) return Infinity;
  const progress = freshProgress();
  try {
    for await (const _ of sideBatches(pass, pacer, pacer.signal)) {
      readBatch(pass.lines, stretch, progress);
    }
  } catch (thrown) {
    if (!(thrown instanceof Unsettled)) throw thrown;
  }
  return progress.least;
}

function freshProgress(): Progress {
  return { least: Infinity, last: NaN, badAtStart: 0, hasOwnWatermarks: undefined };
}

function readBatch(lines: LineReader, stretch: Stretch, progress: Progress): void {
  for (let kind = lines.next(); kind !== END; kind = lines.next()) {
    if (kind === RECORD && !Number.isNaN(lines.ts)) {
      progress.least = Math.min(progress.least, progress.last = lines.ts);
    }
    if (kind === BAD && Number.isNaN(progress.last)) progress.badAtStart++;
    progress.hasOwnWatermarks ??= kind === WATERMARK;
    lines.peek(stretch, LONGEST_STRETCH);
    progress.least = Math.min(progress.least, stretch.leastPosition());
    lines.skip(stretch.count);
  }
}
