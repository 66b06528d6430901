// The sums of one key's open records, and the set among them that settles a single record.
//
// The more sets are tried, the likelier it is that one adds up by chance. So it tries few, the likeliest first: all of
// the records; those of one date, if only one date agrees; the only set of up to four, among few.

import { currenciesConflict } from "../../../lib/money/currency.ts";
import type { Amount } from "../../../lib/record/amounts.ts";
import { add, type Decimal, formatDecimal, negate } from "../../../lib/record/decimal.ts";
import { LEFT } from "../../../lib/state/backend.ts";
import { agree, type ComparedValues } from "../compare/compared_values.ts";
import { coordinateOf, type Tolerance } from "../compare/tolerance.ts";
import { subsetsWithin } from "./subsets.ts";

export const MOST_SEARCHED = 30;
const LARGEST_SUBSET = 4;
export const TOO_MANY = Symbol("there are too many records to search");

/** What matters of a record that has an amount. */
export interface Item {
  amount: Amount;
  /** Its further compared values. */
  others: ComparedValues;
  date: number;
}

class Sum {
  count = 0;
  total: Decimal = { units: 0n, scale: 0 };
  coordinate = 0;

  add(total: Decimal, count: number): this {
    this.count += count;
    this.total = add(this.total, total);
    this.coordinate = coordinateOf(this.total);
    return this;
  }
}

/** The records that have one currency and the same further values. */
interface Kind {
  sample: Item;
  all: Sum;
  byDate: Map<number, Sum>;
}

export class OpenSums {
  /** How many records it has been told of, with those that have no amount. */
  size = 0;
  private readonly kinds = new Map<string, Kind>();

  constructor(private readonly tolerance: Tolerance, private readonly manyInput: number) {}

  /** Adds a record, or takes it away. */
  count(item: Item | undefined, sign: 1 | -1): void {
    this.size += sign;
    if (item === undefined) return;
    const { amount, date } = item;
    const id = kindOf(item);
    const kind = this.kinds.get(id) ??
      this.kinds.set(id, { sample: item, all: new Sum(), byDate: new Map() }).get(id)!;
    const change = sign > 0 ? amount : negate(amount);
    if (sumAt(kind.byDate, date).add(change, sign).count === 0) kind.byDate.delete(date);
    if (kind.all.add(change, sign).count === 0) this.kinds.delete(id);
  }

  /** The set's indexes in what `listItems` gives, which is called only if need be. They rise, and may be none. */
  setFor(single: Item, listItems: () => (Item | undefined)[]): number[] | typeof TOO_MANY {
    const kinds = [...this.kinds.values()].filter(({ sample }) => this.mayBelongTo(single, sample));
    const currencies = [...new Set(kinds.map(({ sample }) => sample.amount.currency))];
    if (kinds.length === 0 || currencies.some((a) => currencies.some((b) => currenciesConflict(a, b)))) {
      return [];
    }
    const indexesWhere = (test: (item: Item) => boolean): number[] =>
      listItems().flatMap((item, index) => item && test(item) && this.mayBelongTo(single, item) ? index : []);
    const [least, most] = this.tolerance.rangeAround(coordinateOf(single.amount), 1 - this.manyInput);
    const agrees = ({ coordinate, total }: Sum): boolean =>
      coordinate >= least && coordinate <= most && this.settles(single, total);

    const { all, byDate } = kinds.length === 1 ? kinds[0]! : merged(kinds);
    if (agrees(all)) return indexesWhere(() => true);
    const dates: number[] = [];
    byDate.forEach((sum, date) => agrees(sum) && dates.push(date));
    if (dates.length === 1) return indexesWhere(({ date }) => date === dates[0]);
    if (all.count > MOST_SEARCHED) return TOO_MANY;

    const indexes = indexesWhere(() => true);
    const amounts = indexes.map((index) => listItems()[index]!.amount);
    const [only, second] = subsetsWithin(amounts.map(coordinateOf), LARGEST_SUBSET, least, most)
      .filter((subset) => this.settles(single, subset.map((at): Decimal => amounts[at]!).reduce(add)));
    return only === undefined || second !== undefined
      ? []
      : only.map((at) => indexes[at]!).sort((a, b) => a - b);
  }

  private mayBelongTo(single: Item, item: Item): boolean {
    return !currenciesConflict(single.amount.currency, item.amount.currency) &&
      (this.manyInput === LEFT ? agree(item.others, single.others) : agree(single.others, item.others));
  }

  private settles({ amount }: Item, sum: Decimal): boolean {
    return this.manyInput === LEFT ? this.tolerance.allows(sum, amount) : this.tolerance.allows(amount, sum);
  }
}

function kindOf({ amount, others }: Item): string {
  const amounts = others.amounts.map((other) => `${formatDecimal(other)}${other.currency ?? ""}`);
  return `${amount.currency ?? ""}\n${amounts}\n${others.id}`;
}

function sumAt(sums: Map<number, Sum>, date: number): Sum {
  return sums.get(date) ?? sums.set(date, new Sum()).get(date)!;
}

function merged(kinds: readonly Kind[]): Pick<Kind, "all" | "byDate"> {
  const [all, byDate] = [new Sum(), new Map<number, Sum>()];
  for (const kind of kinds) {
    all.add(kind.all.total, kind.all.count);
    for (const [date, { total, count }] of kind.byDate) sumAt(byDate, date).add(total, count);
  }
  return { all, byDate };
}
