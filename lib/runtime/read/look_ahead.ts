// Answers a reader's question about a field, by a pass over the file that stops as soon as it can.

import { JoinedField } from "../../record/field.ts";
import { END, RECORD } from "../../record/line_reader.ts";
import { unquote } from "../../record/members.ts";
import type { Question } from "../../unsettled.ts";
import type { Pacer } from "../pacer.ts";
import { type Pass, sideBatches } from "./pass.ts";

/**
 * Says whether a value settled the question. It heeds no signal, as the batch that asked must be finished before
 * a run can stop.
 */
export async function lookAhead(passes: Iterable<Pass>, question: Question, pacer: Pacer): Promise<boolean> {
  for (const pass of passes) {
    if (await settles(pass, question, pacer)) return true;
    if (question.concernsOrder) break;
  }
  return false;
}

async function settles(pass: Pass, question: Question, pacer: Pacer): Promise<boolean> {
  const { lines, lines: { entries } } = pass;
  const field = new JoinedField(question.field);
  for await (const _ of sideBatches(pass, pacer)) {
    for (let kind = lines.next(); kind !== END; kind = lines.next()) {
      const json = kind === RECORD ? field.jsonIn(entries.arena, entries.textStart(lines.entry)) : undefined;
      if (json?.[0] === '"' && question.consider(unquote(json))) return true;
    }
  }
  return false;
}
