// The fields that a run of reconcile reads, and how it reads the compared ones. All its passes share them.

import { currencyCodeIn, soundsLikeCurrency } from "../../../lib/money/currency_field.ts";
import type { MemberReader } from "../../../lib/record/member_reader.ts";
import { type Amount, isMissing } from "../../../lib/record/amounts.ts";
import { looseName } from "../../../lib/record/field.ts";
import { unquote } from "../../../lib/record/members.ts";
import { LEFT, type Records, RIGHT } from "../../../lib/state/backend.ts";
import { type AmountRules, Column, type FieldAccess, type RecordCheck } from "../../shared/fields.ts";
import type { DateOrders } from "./date_orders.ts";
import type { OtherMembers } from "./other_members.ts";
import type { ComparedValue, Slot } from "../results.ts";
import type { Comparison, ReconcileSpec } from "../spec.ts";

/** A field that is read for something other than comparing. */
interface ExtraField<T> {
  column: Column<T>;
  /** Whether its decimal mark matters, as that of a loose key does. */
  hasAmounts: boolean;
}

interface Helpers<T> {
  /** Present if every other member is compared too. */
  others: OtherMembers<T> | undefined;
  /** Present if any pass is loose. */
  dateOrders: DateOrders<T> | undefined;
  /** By input. */
  readers: readonly MemberReader<T>[];
}

export class ComparedFields<T> implements RecordCheck<T> {
  /** Those of `pairs` come first, as checkpoints expect. */
  readonly columns: Column<T>[];
  /** The named comparisons, by slot and then by input. */
  readonly pairs: (readonly [Column<T>, Column<T>])[];
  readonly compare: readonly Comparison[];
  readonly others: OtherMembers<T> | undefined;
  readonly dateOrders: DateOrders<T> | undefined;
  private readonly readers: readonly MemberReader<T>[];
  /** By input, for the records with these names: the members that are named like a currency. */
  private readonly currencyPlaces: { names: readonly string[]; indexes: number[] }[] = [];
  /** Whether the user has named a field with the records' currency. */
  readonly hasCurrencyField: boolean;
  private readonly currencies: (Column<T> | undefined)[];
  private readonly extras: ExtraField<T>[][] = [[], []];
  private readonly textSlots: Set<Slot>;

  constructor(
    { compare, exact = [], currency = [] }: ReconcileSpec,
    helpers: Helpers<T>,
    private readonly records: Records<T>,
    private readonly access: FieldAccess<T>,
  ) {
    ({ others: this.others, dateOrders: this.dateOrders, readers: this.readers } = helpers);
    this.compare = compare;
    this.pairs = compare.map(({ left, right }) =>
      [new Column(left, LEFT, access, records), new Column(right, RIGHT, access, records)] as const
    );
    this.columns = this.pairs.flat();
    this.textSlots = new Set(exact.flatMap((field) => slotsNamed(field, compare)));
    this.currencies = currency.map((field, input) => field === "" ? undefined : this.extra(field, input));
    this.hasCurrencyField = currency.length > 0;
  }

  /** A further field to read, which must be asked for before the run starts. */
  extra(field: string, input: number, { hasAmounts = false } = {}): Column<T> {
    const column = new Column(field, input, this.access, this.records);
    this.columns.push(column);
    this.extras[input]!.push({ column, hasAmounts });
    return column;
  }

  get comparesAny(): boolean {
    return this.pairs.length > 0 || this.others !== undefined;
  }

  get comparesSeveral(): boolean {
    return this.pairs.length > 1 || this.others !== undefined;
  }

  /** A date has the form of any other text. */
  get looksPastColumns(): boolean {
    return this.others !== undefined || this.dateOrders !== undefined;
  }

  follow(input: number, rules: AmountRules): void {
    this.dateOrders?.follow(input, rules);
    this.others?.follow(input, rules);
  }

  check(record: T): string | undefined {
    const input = this.records.input(record);
    for (let slot = 0; slot < this.pairs.length; slot++) {
      const column = this.pairs[slot]![input]!;
      if (this.isText(slot)) column.noteIfPresent(record);
      else if (this.hasOpenDate(record, slot)) this.dateOrders!.ask(record, slot, column.field);
      else {
        const fault = column.learnScanned(record) ? undefined : column.learn(record, column.json(record));
        if (fault !== undefined) return fault;
      }
    }
    for (const { column, hasAmounts } of this.extras[input]!) {
      if (hasAmounts) column.learn(record, column.json(record));
      else column.noteIfPresent(record);
    }
    if (this.others !== undefined && this.dateOrders?.examinesWhole(record)) this.askForOtherDates(record);
    this.others?.learn(record);
    return undefined;
  }

  passesAsScanned(record: T): boolean {
    const input = this.records.input(record);
    for (let slot = 0; slot < this.pairs.length; slot++) {
      const column = this.pairs[slot]![input]!;
      if (this.isText(slot)) column.noteIfPresent(record);
      else if (!column.learnScanned(record) || this.hasOpenDate(record, slot)) return false;
    }
    for (const { column, hasAmounts } of this.extras[input]!) {
      if (!hasAmounts) column.noteIfPresent(record);
      else if (!column.learnScanned(record)) return false;
    }
    return this.others === undefined ||
      !(this.others.mayLearnFrom(record) || this.dateOrders?.examinesWhole(record));
  }

  /** Whether the user has said that it holds no amounts. */
  isText(slot: Slot): boolean {
    return this.textSlots.size > 0 && this.textSlots.has(slot);
  }

  /** A compared value's amount, in its record's currency if it has none of its own. */
  amount(record: T, slot: Slot, column: Column<T>, json: string): Amount | undefined {
    const amount = this.isText(slot) ? undefined : column.amount(record, json);
    const currency = amount && amount.currency === undefined ? this.namedCurrencyOf(record) : undefined;
    return currency === undefined ? amount : { ...amount!, currency };
  }

  /** Whether what the column's `readUnits` gives is all that `amount` would. */
  canReadUnits(slot: number): boolean {
    return !this.hasCurrencyField && !this.isText(slot);
  }

  /** The value in a named comparison, if the record has one. */
  valueAt(record: T, slot: number): ComparedValue | undefined {
    const column = this.pairs[slot]![this.records.input(record)]!;
    const json = column.json(record);
    return json === undefined ? undefined : this.valueOf(record, slot, column, json);
  }

  /** The values that only `compareAll` compares. */
  otherValuesOf(record: T): ComparedValue[] {
    const values: ComparedValue[] = [];
    this.others?.forEach(
      record,
      ({ slot, column }, json) => values.push(this.valueOf(record, slot, column, json)),
    );
    return values;
  }

  /** The same for a result, slot by slot. */
  forEachOtherPair(
    left: T | undefined,
    right: T | undefined,
    visit: (slot: Slot, left: ComparedValue | undefined, right: ComparedValue | undefined) => void,
  ): void {
    const lefts = left === undefined ? undefined : this.others!.read(left);
    const rights = right === undefined ? undefined : this.others!.read(right);
    const [ourReader, theirReader] = this.readers as [MemberReader<T>, MemberReader<T>];
    const isSpellingEnough = lefts && rights && !ourReader.mayNeedMark() && !this.hasCurrencyField;
    for (const { slot, column, index } of lefts?.members ?? []) {
      const ours = this.valueOf(left!, slot, column, ourReader.json(index));
      const theirs = rights?.bySlot.get(slot);
      if (theirs === undefined) visit(slot, ours, undefined);
      else if (isSpellingEnough && ourReader.isSpeltAs(index, theirReader, theirs.index)) {
        visit(slot, ours, ours);
      } else visit(slot, ours, this.valueOf(right!, slot, theirs.column, theirReader.json(theirs.index)));
    }
    for (const { slot, column, index } of rights?.members ?? []) {
      if (!lefts?.bySlot.has(slot)) {
        visit(slot, undefined, this.valueOf(right!, slot, column, theirReader.json(index)));
      }
    }
  }

  valuesOf(record: T): ComparedValue[] {
    return [
      ...this.pairs.flatMap((_, slot) => this.valueAt(record, slot) ?? []),
      ...this.otherValuesOf(record),
    ];
  }

  /** Whether all its compared values are missing. */
  isBlank(record: T): boolean {
    const first = this.pairs[0]?.[this.records.input(record)];
    return !first?.readUnits(record) && this.valuesOf(record).every(({ json }) => isMissing(json));
  }

  /** The code in a member that is named like a currency. Unlike a field of any name, that needs no other record to show. */
  likelyCurrencyOf(record: T): string | undefined {
    const input = this.records.input(record);
    if (this.currencies[input] !== undefined) return undefined;
    const reader = this.readers[input]!;
    const names = reader.read(record);
    if (this.currencyPlaces[input]?.names !== names) {
      const indexes = names.flatMap((name, index) => soundsLikeCurrency(name) ? index : []);
      this.currencyPlaces[input] = { names, indexes };
    }
    const { indexes } = this.currencyPlaces[input]!;
    return indexes.length === 1 && currencyCodeIn(reader.json(indexes[0]!), names[indexes[0]!]!) || undefined;
  }

  /** A named comparison whose field no record of either input has had, so that it has compared nothing. */
  get unseen(): Comparison | undefined {
    const pair = this.pairs.find((columns) => columns.every(({ state }) => !state.seen));
    return pair && { left: pair[LEFT].field, right: pair[RIGHT].field };
  }

  private valueOf(record: T, slot: Slot, column: Column<T>, json: string): ComparedValue {
    return { slot, field: column.field, json, amount: this.amount(record, slot, column, json) };
  }

  private namedCurrencyOf(record: T): string | undefined {
    const json = this.hasCurrencyField
      ? this.currencies[this.records.input(record)]?.json(record)
      : undefined;
    if (json === undefined || json === "null") return undefined;
    const name = (json[0] === '"' ? unquote(json) : json).trim();
    return (/^[a-z]{3,4}$/i.test(name) ? name.toUpperCase() : name) || undefined;
  }

  private askForOtherDates(record: T): void {
    const dateOrders = this.dateOrders!;
    this.others!.forEach(record, ({ slot, column }, json) => {
      if (dateOrders.isOpen(record, slot, json)) dateOrders.ask(record, slot, column.field);
    });
  }

  private hasOpenDate(record: T, slot: number): boolean {
    if (this.dateOrders === undefined) return false;
    const column = this.pairs[slot]![this.records.input(record)]!;
    return !column.readUnits(record) && this.dateOrders.isOpen(record, slot, column.json(record));
  }
}

/** The slots of the named comparisons that have the field on either side, or else its slot among the other members. */
export function slotsNamed(field: string, compare: readonly Comparison[]): Slot[] {
  const name = looseName(field);
  const slots = compare.flatMap(({ left, right }, slot) =>
    [left, right].map(looseName).includes(name) ? slot : []
  );
  return slots.length > 0 ? slots : [name];
}
