// Answers a reader's question about a field, by a pass over the file that stops as soon as it can.

import { JoinedField } from "../../record/field.ts";
import { END, RECORD } from "../../record/line_reader.ts";
import { unquote } from "../../record/members.ts";
import type { Question } from "../../unsettled.ts";
import type { Pacer } from "../pacer.ts";
import type { Pass } from "./scanning.ts";

/**
 * Says whether a value settled the question. It heeds no signal, as the batch that asked must be finished before
 * a run can stop. A failure ends it; the pass that asked will meet that in its turn.
 */
export async function lookAhead(
  { batches, lines }: Pass,
  question: Question,
  pacer: Pacer,
): Promise<boolean> {
  const field = new JoinedField(question.field);
  try {
    while (!batches.ended) {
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
      for (let kind = lines.next(); kind !== END; kind = lines.next()) {
        const json = kind === RECORD ? field.json(batch.block.bytes, lines.start) : undefined;
        if (json?.[0] === '"' && question.consider(unquote(json))) return true;
      }
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    }
    return false;
  } finally {
    batches.stop();
  }
}
