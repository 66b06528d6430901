// The amounts of listed records, as the operator has read them.

import type { ComparedValue, ReadRecord, ResultReader, Slot } from "../../../ops/reconcile/results.ts";
import { currenciesConflict } from "../../money/currency.ts";
import { formatDecimal } from "../../record/decimal.ts";
import type { RecordAmount } from "../findings.ts";

/** A record's compared values and its partner's, by side. */
export type Readings = (ReadRecord | undefined)[];

/** Which totals an amount belongs to is certain only at the end, so one example of each way to name a currency is kept. */
interface CurrencyCase {
  key: number;
  slot: Slot;
  example: Readings;
  currencies: (string | undefined)[];
}

export class ListedAmounts {
  /** Plain data, which a checkpoint keeps. */
  cases = new Map<string, CurrencyCase>();

  of(side: number, readings: Readings): RecordAmount[] {
    const amounts: RecordAmount[] = [];
    for (const { slot, amount } of readings[side]?.values ?? []) {
      if (amount === undefined) continue;
      const { key } = this.caseOf(slot, readings);
      amounts.push({ slot, value: formatDecimal(amount), currency: amount.currency, currencyKey: key });
    }
    return amounts;
  }

  /** Before the state is saved too, because a report may be written from a finished run's checkpoint alone. */
  settleCurrencies(reader: ResultReader<unknown>): void {
    for (const each of this.cases.values()) {
      each.currencies = reader.currenciesOf(each.slot, each.example[0], each.example[1]);
    }
  }

  get currencies(): (string | undefined)[][] {
    return Array.from(this.cases.values(), ({ currencies }) => currencies);
  }

  private caseOf(slot: Slot, readings: Readings): CurrencyCase {
    const { cases } = this;
    let name = `${typeof slot} ${slot}`;
    for (const reading of readings) {
      const amount = valueIn(reading, slot)?.amount;
      name += `\n${reading?.codes}\n${amount && (amount.currency ?? "")}`;
    }
    if (!cases.has(name)) cases.set(name, { key: cases.size, slot, example: readings, currencies: [] });
    return cases.get(name)!;
  }
}

/** The value that tells best how much money a record stands for. Cents or a currency mark it out from a mere number. */
export function mainValueOf(reading: ReadRecord | undefined): ComparedValue | undefined {
  const values = reading?.values;
  return values?.find(({ amount }) => amount !== undefined && (amount.scale > 0 || amount.currency)) ??
    values?.find(({ amount, slot }) => amount !== undefined && typeof slot === "number");
}

/** Near enough to rank by: how far the two sides are apart in that slot. */
export function gapIn(slot: Slot, [left, right]: Readings): number {
  const [ours, theirs] = [valueIn(left, slot)?.amount, valueIn(right, slot)?.amount];
  const [a, b] = [approximately(ours), approximately(theirs)];
  const areApart = currenciesConflict(ours?.currency, theirs?.currency) ||
    (left?.codes && right?.codes && left.codes !== right.codes);
  return (areApart ? Math.abs(a) + Math.abs(b) : Math.abs(a - b)) || 0;
}

function approximately(amount: ComparedValue["amount"]): number {
  return amount === undefined ? 0 : Number(amount.units) / 10 ** amount.scale;
}

function valueIn(reading: ReadRecord | undefined, slot: Slot): ComparedValue | undefined {
  return reading?.values.find((value) => value.slot === slot);
}
