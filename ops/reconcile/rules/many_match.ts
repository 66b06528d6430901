// The rule `many`: several records of one side settle one of the other, by the sum of the first compared field.
//
// The single records take their turns in time order, each once all records within its bounds have come. Under `first`
// it takes all of its key. Under `best` it takes a set that agrees, if one stands out: see open_sums.ts. A group has
// the time of its single record.
//
// Bounds never move back, so the many pass through three buffers: not yet within the bounds of the record whose turn it
// is, within them, and behind them, where they wait only to be written in their place.

import { currenciesConflict, narrowerCurrency } from "../../../lib/money/currency.ts";
import { type Amount, isMissingAmount } from "../../../lib/record/amounts.ts";
import { add } from "../../../lib/record/decimal.ts";
import { type Buffer, LEFT, RIGHT } from "../../../lib/state/backend.ts";
import { Days } from "../../../lib/time/days.ts";
import { zoneNamed } from "../../../lib/time/zone.ts";
import type { Side } from "../../shared/interval_sides.ts";
import type { Comparer } from "../compare/comparer.ts";
import { type Item, MOST_SEARCHED, OpenSums, TOO_MANY } from "../search/open_sums.ts";
import { LookingAhead } from "./looking_ahead.ts";
import type { PairingOptions } from "./pairing.ts";

export class ManyMatch<T> extends LookingAhead<T> {
  declare protected readonly comparer: Comparer<T>;
  private readonly manyInput: number;
  private readonly manySide: Side<T>;
  private readonly coming: Buffer<T>;
  private readonly open: Buffer<T>;
  private readonly keyed: boolean;
  private readonly isBounded: boolean;
  private readonly mustAgree: boolean;
  /** Whether records are kept apart by their further compared values, in which a set must agree with its single. */
  private readonly isBucketed: boolean;
  private readonly days: Days | undefined;
  /** By `keyOf`, for the keys that have too many open records to add them up at each turn. */
  private readonly keptSums = new Map<string, OpenSums>();

  constructor(options: PairingOptions<T>, zone: string | undefined) {
    super(options);
    const { pass, buffer, timed } = options;
    this.manyInput = pass.many === "left" ? LEFT : RIGHT;
    this.manySide = this.sides[pass.many!];
    this.coming = buffer("coming");
    this.open = buffer("open");
    this.buffers.push(this.coming, this.open);
    this.keyed = pass.keys !== undefined;
    this.isBounded = pass.bounds !== undefined;
    this.mustAgree = pass.match === "best";
    this.isBucketed = this.mustAgree && this.comparer.fields.comparesSeveral;
    this.days = timed ? new Days(zoneNamed(zone)) : undefined;
  }

  protected arrive(records: T[]): void {
    for (const record of records) this.queue(record);
  }

  private queue(record: T): void {
    const { records, comparer } = this;
    const held = this.isBucketed && this.canMatch(record)
      ? this.copies.bucketed(record, comparer.bucketOf(record, 1))
      : record;
    if (records.input(held) !== this.manyInput) this.ahead.add(held);
    else (this.isBounded ? this.coming : this.open).add(held);
  }

  protected decide(single: T, watermark: number): boolean {
    const { records, coming } = this;
    const latest = this.sideOf(single).reach.latest(records.ts(single));
    if (watermark < latest) return false;
    const next = coming.oldest();
    if (next !== undefined && records.ts(next) <= latest) {
      coming.remove(next);
      this.open.add(next);
      this.count(next, 1);
      return true;
    }
    const many = !this.canMatch(single) ? [] : this.mustAgree ? this.setFor(single) : this.openFor(single);
    if (many.length === 0) return this.wait(single);
    this.ahead.remove(single);
    for (const record of many) this.close(record);
    const differs = this.mustAgree ? undefined : this.differences(single, many);
    // One record with the right key and amount is no guess.
    const isGuess = this.mustAgree && (!this.keyed || many.length > 1);
    this.sink.group(records.ts(single), single, many, differs, isGuess);
    return true;
  }

  protected override expireOne(): boolean {
    const { open, coming, manySide } = this;
    const isOpen = open.size > 0;
    const oldest = (isOpen ? open : coming).oldest();
    if (oldest === undefined || manySide.reach.latest(this.records.ts(oldest)) > this.done.watermark) {
      return super.expireOne();
    }
    if (isOpen) this.close(oldest);
    else coming.remove(oldest);
    this.sides.wait(manySide, oldest);
    return true;
  }

  override differences(single: T, many: readonly T[]): string[] | undefined {
    const { comparer } = this;
    if (many.length === 1 && comparer.addendOf(single) === undefined) return super.differences(single, many);
    const others = many.flatMap((record) =>
      (this.manyInput === LEFT
        ? comparer.differences(record, single, 1)
        : comparer.differences(single, record, 1)) ?? []
    );
    const [own, sum] = [comparer.addendOf(single), this.sumOf(many)];
    const agrees = own && sum &&
      (this.manyInput === LEFT
        ? comparer.toleranceOf(0).allows(sum, own)
        : comparer.toleranceOf(0).allows(own, sum));
    const differs = [...agrees ? [] : [comparer.fields.pairs[0]![LEFT].field], ...new Set(others)];
    return differs.length > 0 ? differs : undefined;
  }

  /** `undefined` if they have none, because of a value that is no amount or a second currency. */
  private sumOf(many: readonly T[]): Amount | undefined {
    const { comparer } = this;
    let sum: Amount = { units: 0n, scale: 0 };
    for (const record of many) {
      const amount = comparer.addendOf(record);
      if (amount === undefined && isMissingAmount(comparer.fields.valueAt(record, 0)?.json)) continue;
      if (amount === undefined || currenciesConflict(sum.currency, amount.currency)) return undefined;
      sum = { ...add(sum, amount), currency: narrowerCurrency(sum.currency, amount.currency) };
    }
    return sum;
  }

  private canMatch(record: T): boolean {
    return !this.keyed || this.records.hasKey(record);
  }

  private openFor(single: T): T[] {
    const { open } = this;
    const many: T[] = [];
    for (let record = open.firstOfKey(single); record !== undefined; record = open.nextOfKey(record)) {
      many.push(record);
    }
    return many;
  }

  private setFor(single: T): T[] {
    const wanted = this.open.firstOfKey(single) === undefined ? undefined : this.itemOf(single);
    if (wanted === undefined) return [];
    let records: T[] | undefined;
    let items: (Item | undefined)[] | undefined;
    const listItems = () => items ??= (records = this.openFor(single)).map((record) => this.itemOf(record));
    let sums = this.keptSums.size > 0 ? this.keptSums.get(this.keyOf(single)) : undefined;
    if (sums === undefined) {
      sums = new OpenSums(this.comparer.toleranceOf(0), this.manyInput);
      for (const item of listItems()) sums.count(item, 1);
      if (sums.size > MOST_SEARCHED) this.keptSums.set(this.keyOf(single), sums);
    }
    const chosen = sums.setFor(wanted, listItems);
    if (chosen === TOO_MANY) this.sink.noteSearchLeftOut();
    return chosen === TOO_MANY ? [] : chosen.map((index) => records![index]!);
  }

  private close(record: T): void {
    this.open.remove(record);
    this.count(record, -1);
  }

  private count(record: T, sign: 1 | -1): void {
    if (this.keptSums.size === 0) return;
    const key = this.keyOf(record);
    const sums = this.keptSums.get(key);
    sums?.count(this.itemOf(record), sign);
    if (sums?.size === 0) this.keptSums.delete(key);
  }

  /** An id is text, and need not keep a bucket's every bit. */
  private keyOf(record: T): string {
    const id = this.records.keyId(record);
    return this.isBucketed ? `${this.comparer.bucketOf(record, 1)} ${id}` : id;
  }

  private itemOf(record: T): Item | undefined {
    const { comparer, days } = this;
    const amount = comparer.addendOf(record);
    return amount &&
      { amount, others: comparer.valuesOf(record, 1), date: days?.dateOf(this.records.ts(record)) ?? 0 };
  }
}
