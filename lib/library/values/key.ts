// A record's key, and the id by which it compares with others.

import { compositeId, keyIdOf, NO_KEY_ID, stringId } from "../../record/key.ts";
import type { Getter } from "./field.ts";
import { jsonOf } from "./json.ts";

export interface ValueKey {
  /** As the record has it, or `null` if it matches nothing. */
  readonly value: unknown;
  readonly id: string;
}

export const KEYLESS: ValueKey = { value: null, id: NO_KEY_ID };

export function keyOf(record: unknown, fields: readonly Getter[]): ValueKey {
  const first = fields[0]!;
  const value = fields.length === 1 ? first.get(record) : fields.map((field) => field.get(record));
  const isComposite = Array.isArray(value) && (fields.length > 1 || first.path === undefined);
  const id = isComposite ? compositeId(value.map(partId)) : partId(value);
  return id === NO_KEY_ID ? KEYLESS : { value, id };
}

function partId(part: unknown): string {
  return typeof part === "string" ? stringId(part) : keyIdOf(jsonOf(part, "key") ?? "null");
}
