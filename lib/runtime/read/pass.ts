// One reading of a part from a place on.

import type { LineReader } from "../../record/line_reader.ts";
import type { Plan } from "../../record/scan/plan.ts";
import type { Pacer } from "../pacer.ts";
import type { BatchReader } from "./batch_reader.ts";
import type { MessageText } from "./message_text.ts";

export interface Pass {
  batches: BatchReader;
  lines: LineReader;
  plan: Plan;
  /** For a part of messages. */
  messages?: MessageText;
  /** Further passes over the whole of a stored input, for its records' text alone. Each starts when it is taken. */
  again?(): Iterable<Pass>;
}

/**
 * For a pass beside the one that feeds the operator: opens each batch in turn in `lines`, and frees its entries
 * afterwards. A failure ends it, since the other pass will meet that in its turn.
 */
export async function* sideBatches(
  { batches, lines, messages }: Pass,
  pacer: Pacer,
  signal?: AbortSignal,
): AsyncIterable<void> {
  try {
    while (!batches.ended && !signal?.aborted) {
      let batch;
      try {
        batch = batches.take();
      } catch (thrown) {
        // A broker may well answer the next time, and the times that were missed would then be late.
        if (messages !== undefined) throw thrown;
        return;
      }
      if (batch !== undefined) {
        lines.open(batch);
        yield;
        batches.finish();
        messages?.passTo(batches.place.offset);
        lines.entries.arena.sweep();
      } else if (!batches.ended) await pacer.wait();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    }
  } finally {
    batches.finish();
    batches.close();
  }
}
