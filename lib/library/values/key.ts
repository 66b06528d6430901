// A record's key, and the id by which it compares with others.

import { compositeId, keyIdOf, type KeyIds, NO_KEY_ID, stringId } from "../../record/key.ts";
import type { Conventions } from "../../record/loose.ts";
import { looseKeyIds } from "../../record/loose_keys.ts";
import type { PlainKey } from "../../state/plain.ts";
import { answerFrom, type Question } from "../../unsettled.ts";
import { type Getter, getterOf } from "./field.ts";
import { jsonOf } from "./json.ts";

export const KEYLESS: PlainKey = { value: null, id: NO_KEY_ID };

/** In an array, as in a file, any record settles the decimal mark of a key field. */
export function looseIdsOf(input: Conventions & { key?: Getter[]; stored?: readonly unknown[] }): KeyIds {
  const { key = [], stored } = input;
  const ask = stored && ((question: Question) => answerFrom(question, stored, getterOf(question.field).get));
  return looseKeyIds(key.map(({ path }) => path), input, ask);
}

export function keyOf(record: unknown, fields: readonly Getter[], idOf: KeyIds): PlainKey {
  const first = fields[0]!;
  const value = fields.length === 1 ? first.get(record) : fields.map((field) => field.get(record));
  const isComposite = Array.isArray(value) && (fields.length > 1 || first.path === undefined);
  const id = isComposite
    ? compositeId(value.map((part, at) => partId(part, at, idOf)))
    : partId(value, 0, idOf);
  return id === NO_KEY_ID ? KEYLESS : { value, id };
}

function partId(part: unknown, at: number, idOf: KeyIds): string {
  return typeof part === "string" && idOf === keyIdOf
    ? stringId(part)
    : idOf(jsonOf(part, "key") ?? "null", at);
}
