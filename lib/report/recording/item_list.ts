// One list of the page, as it grows: results become items, and a group's results become one.

import type { Status } from "../../../ops/reconcile/tally.ts";
import { add, formatDecimal } from "../../record/decimal.ts";
import { decimalOf } from "../bridges.ts";
import type { Item, ItemRecord } from "../findings.ts";
import { gapIn, mainValueOf, type Readings } from "./amounts.ts";
import { Largest } from "./largest.ts";

const MOST_RECORDS_OF_GROUP = 200;

export class ItemList {
  private readonly largest = new Largest();
  /** Plain data, which a checkpoint keeps. The `latest` item is held back, as more of its group may follow. */
  private readonly own: { count: number; latest?: { kind: string; weight: number; item: Item } };

  constructor(saved?: ItemList["state"]) {
    this.own = saved?.own ?? { count: 0 };
    if (saved) this.largest.state = saved.largest;
  }

  get state(): { own: ItemList["own"]; largest: Largest["state"] } {
    return { own: this.own, largest: this.largest.state };
  }

  /** Of all items, listed or not. */
  get count(): number {
    return this.own.count;
  }

  /** The item is asked for only if it is large enough to be listed. It gets its `serial` here. */
  begin(status: Status, isGroup: boolean, readings: Readings, itemOf: () => Item): void {
    this.release();
    const side = mainValueOf(readings[0]) === undefined ? 1 : 0;
    const value = mainValueOf(readings[side]);
    // A yen is not weighed against a euro.
    const kind = status + (value?.amount?.currency ?? "") + (readings[side]?.codes ?? "");
    const isWeighedWhole = status === "matched" || isGroup;
    const weight = value === undefined ? 0 : gapIn(value.slot, isWeighedWhole ? [readings[side]] : readings);
    this.own.count++;
    if (!this.largest.wants(kind, weight)) return;
    this.own.latest = { kind, weight, item: itemOf() };
    this.own.latest.item.serial = this.own.count;
  }

  /** Adds one more record to the group that was begun last. */
  extend(recordOf: () => ItemRecord): void {
    const item = this.own.latest?.item;
    if (item === undefined) return;
    const [{ records }, record] = [item, recordOf()];
    item.results++;
    if (records.length < MOST_RECORDS_OF_GROUP) return void records.push(record);
    const rest = records[MOST_RECORDS_OF_GROUP] ??= {
      side: record.side,
      json: "{}",
      amounts: [],
      standsFor: 0,
    };
    rest.standsFor!++;
    for (const amount of record.amounts) {
      const total = rest.amounts.find(({ currencyKey }) => currencyKey === amount.currencyKey);
      if (total === undefined) rest.amounts.push(amount);
      else total.value = formatDecimal(add(decimalOf(total.value), decimalOf(amount.value)));
    }
  }

  items(): Item[] {
    this.release();
    return this.largest.items();
  }

  private release(): void {
    const { latest } = this.own;
    if (latest !== undefined) this.largest.add(latest.kind, latest.weight, latest.item);
    this.own.latest = undefined;
  }
}
