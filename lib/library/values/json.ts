// Keys, comparisons and measures are defined on JSON, so their values are spelled as JSON.

import type { FieldAccess } from "../../../ops/shared/fields.ts";
import { unscannedField } from "../../record/field_reader.ts";
import { toJson } from "../../record/values.ts";
import type { PlainRecord } from "../../state/plain.ts";
import { shown } from "../wording.ts";
import { getterOf } from "./field.ts";
import { Unusable } from "./unusable.ts";

export const jsonAt: FieldAccess<PlainRecord> = (path) => {
  const field = getterOf(path);
  const role = `field ${shown(path)}`;
  return unscannedField(({ value }) => jsonOf(field.get(value), role));
};

/** `undefined` for `undefined`. `role` names the value in a message. */
export function jsonOf(value: unknown, role: string): string | undefined {
  if (typeof value === "bigint") return String(value);
  if (value === undefined || hasJsonForm(value)) return toJson(value);
  throw new Unusable(`has no usable ${role}: a value that JSON can hold is needed, but got ${shown(value)}`);
}

/** NaN would pass for null, and a Map, a promise or an object with private fields for `{}`. */
function hasJsonForm(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object") return typeof value !== "function" && typeof value !== "symbol";
  if (value === null || "toJSON" in value) return true;
  const members = Object.values(value);
  if (members.length > 0) return members.every(hasJsonForm);
  return [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value));
}
