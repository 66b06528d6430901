// A record's key, and the id by which it compares with others.

import { compositeId, keyIdOf, type KeyIds, NO_KEY_ID, stringId } from "../../record/key.ts";
import type { PlainKey } from "../../state/plain.ts";
import type { Getter } from "./field.ts";
import { jsonOf } from "./json.ts";

export const KEYLESS: PlainKey = { value: null, id: NO_KEY_ID };

export function keyOf(record: unknown, fields: readonly Getter[], idOf: KeyIds = keyIdOf): PlainKey {
  const first = fields[0]!;
  const value = fields.length === 1 ? first.get(record) : fields.map((field) => field.get(record));
  const isComposite = Array.isArray(value) && (fields.length > 1 || first.path === undefined);
  const id = isComposite ? compositeId(value.map((part) => partId(part, idOf))) : partId(value, idOf);
  return id === NO_KEY_ID ? KEYLESS : { value, id };
}

function partId(part: unknown, idOf: KeyIds): string {
  return typeof part === "string" && idOf === keyIdOf ? stringId(part) : idOf(jsonOf(part, "key") ?? "null");
}
