// How the two operators that do look at values, aggregate and reconcile, get at them.

import { learnNotation, type Notation, readAmount } from "../../lib/record/amounts.ts";
import type { Decimal } from "../../lib/record/decimal.ts";
import type { Item } from "../../lib/state/item.ts";

/** Makes a function that gives a record's field spelled as JSON, or `undefined` if the record lacks it. */
export type FieldAccess<T> = (field: string) => (record: T) => string | undefined;

/** One field of one input. */
export class Column<T extends Item> {
  /** Plain data, which a checkpoint keeps. */
  state: { notation: Notation; seen: boolean } = { notation: {}, seen: false };
  readonly json: (record: T) => string | undefined;

  constructor(readonly field: string, readonly input: number, access: FieldAccess<T>) {
    this.json = access(field);
  }

  /** Takes each value in input order, and gives the reason if it is a number that cannot be read safely. */
  learn(record: T, json: string | undefined): string | undefined {
    if (json === undefined) return undefined;
    this.state.seen = true;
    const fault = learnNotation(this.state.notation, json, record.ordinal);
    return fault && `field ${JSON.stringify(this.field)}: ${fault}`;
  }

  amount(record: T, json: string): Decimal | undefined {
    return readAmount(this.state.notation, json, record.ordinal);
  }
}

/** Looks at every record in input order, before it is admitted. */
export interface RecordCheck<T extends Item> {
  readonly columns: readonly Column<T>[];
  /** Why the record is bad, if it is. */
  check(record: T): string | undefined;
}
