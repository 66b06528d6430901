// The loose ids of one input's keys. Where all its records are at hand, any of them settles a key field's decimal
// mark. The answer does not depend on which record asked, so a resumed run simply asks again.

import type { Question } from "../unsettled.ts";
import { needsMark } from "./amounts.ts";
import type { KeyIds } from "./key.ts";
import { type Conventions, looseIds } from "./loose.ts";
import { markQuestion } from "./mark_question.ts";
import { unquote } from "./members.ts";

/**
 * `fields` are the names of the key's parts, where they have any. `ask` answers a question at once, or throws it
 * so that the record is offered again.
 */
export function looseKeyIds(
  fields: readonly (string | undefined)[],
  conventions: Conventions,
  ask: ((question: Question) => void) | undefined,
): KeyIds {
  const usual = looseIds(conventions);
  if (ask === undefined || conventions.decimalMark !== undefined) return usual;
  /** For each part that has asked. */
  const settled: KeyIds[] = [];
  return (json, part = 0) => {
    const field = fields[part];
    if (settled[part] === undefined && field !== undefined && json[0] === '"' && needsMark(unquote(json))) {
      settled[part] = usual;
      ask(markQuestion(field, json, (decimalMark) => {
        settled[part] = looseIds({ zone: conventions.zone, decimalMark });
        return true;
      }));
    }
    return (settled[part] ?? usual)(json);
  };
}
