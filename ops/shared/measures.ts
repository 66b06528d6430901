// What aggregate keeps for each key, and the figures that it gives.
//
// Sums are exact. Missing, null and empty values are passed over, and a figure without any value is null.
// Distinct values are told apart as keys are.

import { isMissing } from "../../lib/record/amounts.ts";
import { add, type Decimal, divide, formatDecimal, isLess } from "../../lib/record/decimal.ts";
import { keyIdOf } from "../../lib/record/key.ts";
import type { Context } from "./definition.ts";
import { Column, type RecordCheck } from "./fields.ts";

export const FIELD_MEASURES = ["sum", "min", "max", "mean", "distinct"] as const;

export type Measure = { kind: "count" } | { kind: typeof FIELD_MEASURES[number]; field: string };

/** `A` must be plain data. It also remembers whatever the sink needs of the key. */
export interface Fold<T, A> {
  create(first: T): A;
  add(accumulator: A, record: T): void;
}

export interface Totals<K> {
  key: K;
  count: number;
  /** One for each measure of a field, from its first value on. */
  parts: ({ value: Decimal; count: number } | Set<string> | undefined)[];
}

type FieldMeasure = Exclude<Measure, { kind: "count" }>;

const SHOWN_LENGTH = 40;

export class Measures<T, K> implements Fold<T, Totals<K>>, RecordCheck<T> {
  /** Of the figures, in their order. */
  readonly names: string[];
  readonly columns: Column<T>[];
  private readonly kinds: FieldMeasure["kind"][];
  private readonly counts: boolean;

  constructor(
    measures: readonly Measure[],
    { field: access, store }: Context<T>,
    private readonly keyOf: (record: T) => K,
  ) {
    const ofFields = measures.filter((measure) => measure.kind !== "count");
    this.counts = ofFields.length < measures.length;
    this.kinds = ofFields.map(({ kind }) => kind);
    this.columns = ofFields.map(({ field }) => new Column(field, 0, access, store.records));
    this.names = [...this.counts ? ["count"] : [], ...ofFields.map(({ kind, field }) => `${kind}_${field}`)];
  }

  check(record: T): string | undefined {
    for (const [index, column] of this.columns.entries()) {
      const json = column.json(record);
      const fault = column.learn(record, json);
      if (this.kinds[index] === "distinct" || isMissing(json)) continue;
      if (fault !== undefined) return fault;
      if (column.amount(record, json) !== undefined) continue;
      return `field ${JSON.stringify(column.field)} is ${json.slice(0, SHOWN_LENGTH)}, but the ` +
        `${this.kinds[index]} needs a number of ordinary size; mend it, or make it null`;
    }
    return undefined;
  }

  create(first: T): Totals<K> {
    return { key: this.keyOf(first), count: 0, parts: this.kinds.map(() => undefined) };
  }

  add(totals: Totals<K>, record: T): void {
    totals.count++;
    const { parts } = totals;
    for (let index = 0; index < parts.length; index++) {
      const kind = this.kinds[index]!;
      const column = this.columns[index]!;
      const json = column.json(record);
      if (isMissing(json)) continue;
      if (kind === "distinct") {
        ((parts[index] ??= new Set()) as Set<string>).add(keyIdOf(json));
        continue;
      }
      const value = column.amount(record, json)!;
      const part = parts[index] as { value: Decimal; count: number } | undefined;
      if (part === undefined) parts[index] = { value, count: 1 };
      else {
        part.value = combine(kind, part.value, value);
        part.count++;
      }
    }
  }

  /** Each figure spelled as JSON, in the order of `names`. */
  figures({ count, parts }: Totals<K>): string[] {
    const figures = parts.map((part, index) => {
      const kind = this.kinds[index];
      if (part === undefined) return kind === "distinct" ? "0" : "null";
      if (part instanceof Set) return String(part.size);
      return formatDecimal(kind === "mean" ? divide(part.value, part.count) : part.value);
    });
    return this.counts ? [String(count), ...figures] : figures;
  }
}

function combine(kind: FieldMeasure["kind"], kept: Decimal, value: Decimal): Decimal {
  if (kind === "min") return isLess(value, kept) ? value : kept;
  if (kind === "max") return isLess(kept, value) ? value : kept;
  return add(kept, value);
}
