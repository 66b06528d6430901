// Finds what differs in a reconciled pair.
//
// Numbers and numeric strings are exact decimals, equal within the tolerance. Other values are equal if they
// would be equal as keys, so a missing value equals null and "".

import type { Comparison } from "../../lib/job.ts";
import { type Decimal, distance, isLess } from "../../lib/record/decimal.ts";
import { keyIdOf } from "../../lib/record/key.ts";
import { type Item, LEFT, RIGHT } from "../../lib/state/item.ts";
import { Column, type FieldAccess, type RecordCheck } from "./fields.ts";

export class Comparer<T extends Item> implements RecordCheck<T> {
  readonly columns: Column<T>[];
  private readonly pairs: [Column<T>, Column<T>][];

  constructor(
    comparisons: readonly Comparison[],
    private readonly tolerance: Decimal,
    access: FieldAccess<T>,
  ) {
    this.pairs = comparisons.map(({ left, right }) => [
      new Column(left, LEFT, access),
      new Column(right, RIGHT, access),
    ]);
    this.columns = this.pairs.flat();
  }

  check(record: T): string | undefined {
    for (const pair of this.pairs) {
      const column = pair[record.input]!;
      const fault = column.learn(record, column.json(record));
      if (fault !== undefined) return fault;
    }
    return undefined;
  }

  /** By the fields' names on the left. */
  readonly differences = (left: T, right: T): string[] =>
    this.pairs.filter((columns) => !this.agree(columns, left, right)).map(([{ field }]) => field);

  private agree([ours, theirs]: [Column<T>, Column<T>], left: T, right: T): boolean {
    const leftJson = ours.json(left) ?? "null";
    const rightJson = theirs.json(right) ?? "null";
    // Equal strings may still be different amounts, if the inputs have different decimal marks.
    if (leftJson === rightJson && leftJson[0] !== '"') return true;
    const a = ours.amount(left, leftJson);
    const b = a && theirs.amount(right, rightJson);
    return a && b ? !isLess(this.tolerance, distance(a, b)) : keyIdOf(leftJson) === keyIdOf(rightJson);
  }
}
