// How an operator gets at one field of its records.

import type { Affixes } from "./affixes.ts";
import { keyIdOf } from "./key.ts";
import { UNSCANNED } from "./layout.ts";

export interface FieldReader<T> {
  /** The value spelled as JSON, or `undefined` if the record lacks it. */
  json(record: T): string | undefined;
  /** A string that is equal exactly for values that are equal as keys. */
  id(record: T): string;
  /** What a scanner has made of the value: one of the forms in layout.ts. */
  form(record: T): number;
  /** For other forms than amounts: that of the number in a text such as "$1.50", or 0. */
  innerForm(record: T): number;
  /** What stands around that number, if the whole is known to be an amount. */
  affixes(record: T): Affixes | undefined;
  /** For the forms and inner forms that are amounts. */
  units(record: T): number;
  scale(record: T): number;
  /** Whether the scanner has read both as the same word, or as the same amount under either decimal mark. */
  isSameValue(record: T, other: this, otherRecord: T): boolean;
}

/** For records that no scanner has seen. */
export function unscannedField<T>(json: (record: T) => string | undefined): FieldReader<T> {
  return {
    json,
    id: (record) => keyIdOf(json(record) ?? "null"),
    form: () => UNSCANNED,
    innerForm: () => 0,
    affixes: () => undefined,
    units: () => NaN,
    scale: () => NaN,
    isSameValue: () => false,
  };
}
