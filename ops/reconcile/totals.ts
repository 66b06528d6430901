// Adds up each compared field's amounts, by currency, status and side.
//
// An amount's currency may stand beside its digits or in a field of its record, or be its partner's. Which fields
// count is known only in the end, so until then sums are kept apart by all those clues.

import { commonNameOf, currenciesConflict, narrowerCurrency } from "../../lib/money/currency.ts";
import { isMissingAmount } from "../../lib/record/amounts.ts";
import { add, type Decimal, formatDecimal } from "../../lib/record/decimal.ts";
import { addDecimal, addUnits, type DecimalSum, totalOf } from "../../lib/record/decimal_sum.ts";
import { LEFT, type Records, RIGHT } from "../../lib/state/backend.ts";
import type { ComparedFields } from "./compare/compared_fields.ts";
import { type CurrencyFields, IN_DOUBT } from "./currency_fields.ts";
import type { ComparedValue, ReadRecord, ResultReader, Slot } from "./results.ts";
import { byStatus, type FieldTotals, NO_CURRENCY, type Status } from "./tally.ts";

/** The running sums of each compared field, as plain data that a checkpoint keeps. */
export type Sums = Map<Slot, FieldSums>;

interface FieldSums {
  field: string;
  /** How many of its values were amounts, and how many were something else. */
  amounts: number;
  unread: number;
  /** The most decimal places that an amount has had. */
  places: number;
  /** By their clues. */
  parts: Map<string, Part>;
  /** The one that was added to last. */
  recent?: Part;
}

/** What the two records of a result say of a field's currency. */
interface Clues {
  /** By input: what `CurrencyFields` has noted, and the currency in the value itself. */
  codes: string[];
  own: (string | undefined)[];
}

interface Part extends Clues {
  /** By input. */
  sums: Record<Status, DecimalSum[]>;
}

/** What checkpoints of formats 1 and 2 have of a field. */
export interface OldFieldSums extends Pick<FieldSums, "field" | "amounts" | "unread"> {
  sums: Part["sums"];
  currencies: Clues["own"];
  mixesCurrencies: boolean;
}

const MOST_FIELDS = 4096;
const NOTHING: ReadRecord = { values: [], codes: "" };

export class Totals<T> implements ResultReader<T> {
  sums: Sums = new Map();
  /** Of the result that is being added. They are kept here so that nothing is made for each. */
  private status: Status = "matched";
  private readonly clues: Clues = { codes: ["", ""], own: [undefined, undefined] };
  /** By input: for a later result of a group, the single record that it lacks. */
  private readonly partners: ReadRecord[] = [NOTHING, NOTHING];

  /** `currencyFields` are by input, and absent where the user has named the field. */
  constructor(
    private readonly fields: ComparedFields<T>,
    private readonly currencyFields: readonly (CurrencyFields<T> | undefined)[],
    private readonly records: Records<T>,
  ) {}

  /** `single` is the record that the result's group settles, if the result itself lacks it. */
  add(status: Status, left: T | undefined, right: T | undefined, single: ReadRecord = NOTHING): void {
    const { fields, clues: { codes } } = this;
    this.status = status;
    this.partners[LEFT] = left === undefined ? single : NOTHING;
    this.partners[RIGHT] = right === undefined ? single : NOTHING;
    codes[LEFT] = left === undefined ? single.codes : this.codesOf(left);
    codes[RIGHT] = right === undefined ? single.codes : this.codesOf(right);
    for (let slot = 0; slot < fields.pairs.length; slot++) {
      if (single === NOTHING && this.addScanned(slot, left, right)) continue;
      const ours = left === undefined ? undefined : fields.valueAt(left, slot);
      this.addValues(slot, ours, right === undefined ? undefined : fields.valueAt(right, slot));
    }
    if (fields.others !== undefined) fields.forEachOtherPair(left, right, this.addValues);
  }

  read(record: T): ReadRecord {
    return { values: this.fields.valuesOf(record), codes: this.codesOf(record) };
  }

  currenciesOf(slot: Slot, left: ReadRecord = NOTHING, right: ReadRecord = NOTHING): (string | undefined)[] {
    const field = this.sums.get(slot);
    const own = [left, right].map((record) => ownCurrencyIn(record, slot));
    return field ? this.namerOf(field)({ codes: [left.codes, right.codes], own }) : [undefined, undefined];
  }

  /** The fields that are mostly amounts, in the order of their comparison, and then by currency. */
  list(): FieldTotals[] {
    return [...this.sums]
      .filter(([, field]) => field.amounts > 0 && field.amounts >= field.unread)
      .sort(([a], [b]) => rankOf(a) - rankOf(b))
      .flatMap(([slot, field]) => this.totalsOf(slot, field));
  }

  /** The first input with an amount whose currency is in doubt, and the fields that contradict each other there. */
  doubt(): { input: number; fields: string[] } | undefined {
    const parts = [...this.sums.values()].flatMap(({ parts }) => [...parts.values()]);
    const input = this.currencyFields.findIndex((fields, input) =>
      parts.some(({ codes, own }) =>
        own[input] === undefined && fields?.currencyOf(codes[input]!) === IN_DOUBT
      )
    );
    return input < 0 ? undefined : { input, fields: this.currencyFields[input]!.fieldNames };
  }

  /** The two currencies of amounts that have matched in spite of them, if there are any. */
  matchedAcrossCurrencies(): string[] | undefined {
    const parts = [...this.sums.values()].flatMap(({ parts }) => [...parts.values()]);
    return parts.filter(({ sums }) => sums.matched.some((sum) => totalOf(sum).units !== 0n))
      .map((part) => this.writtenCurrencies(part))
      .find((both): both is string[] =>
        !both.includes(IN_DOUBT) && currenciesConflict(both[LEFT], both[RIGHT])
      );
  }

  restoreOld(saved: Map<Slot, OldFieldSums>): void {
    for (const [slot, { field, amounts, unread, sums, currencies, mixesCurrencies }] of saved) {
      // Sums that have mixed currencies cannot be parted again.
      const part = { codes: ["", ""], own: mixesCurrencies ? [IN_DOUBT, IN_DOUBT] : currencies, sums };
      const scales = Object.values(sums).flat().map((sum) => totalOf(sum).scale);
      const parts = new Map([[idOf(part), part]]);
      this.sums.set(slot, { field, amounts, unread, places: Math.max(...scales), parts });
    }
  }

  private codesOf(record: T): string {
    return this.currencyFields[this.records.input(record)]?.codesOf(record) ?? "";
  }

  /** Says whether the scanner had read the values as amounts. */
  private addScanned(slot: number, left: T | undefined, right: T | undefined): boolean {
    const { fields, clues: { own } } = this;
    const ours = fields.pairs[slot]![LEFT];
    const theirs = fields.pairs[slot]![RIGHT];
    if (!fields.canReadUnits(slot) || (left !== undefined && !ours.readUnits(left))) return false;
    if (right !== undefined && !theirs.readUnits(right)) return false;
    own[LEFT] = left === undefined ? undefined : ours.currency;
    own[RIGHT] = right === undefined ? undefined : theirs.currency;
    const field = this.fieldOf(slot, ours.field)!;
    const sums = this.partOf(field).sums[this.status];
    if (left !== undefined) addUnits(sums[LEFT]!, ours.units, count(field, ours.scale));
    if (right !== undefined) addUnits(sums[RIGHT]!, theirs.units, count(field, theirs.scale));
    return true;
  }

  private readonly addValues = (
    slot: Slot,
    left: ComparedValue | undefined,
    right: ComparedValue | undefined,
  ): void => {
    const name = typeof slot === "number" ? this.fields.pairs[slot]![LEFT].field : (left ?? right!).field;
    const field = this.fieldOf(slot, name);
    if (field === undefined) return;
    if (left !== undefined) field.field = name;
    const { partners, clues: { own } } = this;
    own[LEFT] = left?.amount?.currency ?? ownCurrencyIn(partners[LEFT]!, slot);
    own[RIGHT] = right?.amount?.currency ?? ownCurrencyIn(partners[RIGHT]!, slot);
    if (left !== undefined) this.addValue(field, LEFT, left);
    if (right !== undefined) this.addValue(field, RIGHT, right);
  };

  private addValue(field: FieldSums, input: number, { amount, json }: ComparedValue): void {
    if (amount !== undefined) {
      count(field, amount.scale);
      addDecimal(this.partOf(field).sums[this.status][input]!, amount);
    } else if (!isMissingAmount(json)) field.unread++;
  }

  private fieldOf(slot: Slot, field: string): FieldSums | undefined {
    const { sums } = this;
    const known = sums.get(slot);
    if (known !== undefined || (typeof slot === "string" && sums.size >= MOST_FIELDS)) return known;
    return sums.set(slot, { field, amounts: 0, unread: 0, places: 0, parts: new Map() }).get(slot);
  }

  private partOf(field: FieldSums): Part {
    const { parts, recent } = field;
    if (recent !== undefined && areSame(recent, this.clues)) return recent;
    const { codes, own } = this.clues;
    const id = idOf(this.clues);
    return field.recent = parts.get(id) ??
      parts.set(id, { codes: [...codes], own: [...own], sums: byStatus(() => [emptySum(), emptySum()]) }).get(
        id,
      )!;
  }

  private totalsOf(slot: Slot, sums: FieldSums): FieldTotals[] {
    const { field, unread, places, parts } = sums;
    const namesOf = this.namerOf(sums);
    const addends = [...parts.values()].flatMap((part) =>
      namesOf(part).map((currency, input) => ({ currency, input, sums: part.sums }))
    );
    if (addends.some(({ currency }) => currency === IN_DOUBT)) return [];
    const looksLikeMoney = typeof slot === "number" || places > 0 ||
      [...parts.values()].some(({ own }) => own.some(Boolean));
    return [...Map.groupBy(addends, ({ currency }) => currency)].map(([currency, addends]) => {
      const total = (status: Status, side: number): string =>
        formatDecimal(
          addends.filter(({ input }) => input === side).map(({ sums }) => totalOf(sums[status][side]!))
            .reduce(add, ZERO),
        );
      const sums = byStatus((status) => ({ left: total(status, LEFT), right: total(status, RIGHT) }));
      return { field, slot, ...currency && { currency }, looksLikeMoney, places, sums, unread };
    }).sort((a, b) => a.currency! < b.currency! ? -1 : 1);
  }

  /** Makes a function that gives each side's `FieldTotals.currency`. */
  private namerOf({ parts }: FieldSums): (clues: Clues) => (string | undefined)[] {
    const written = [...parts.values()].flatMap((part) => this.writtenCurrencies(part));
    const present = [...new Set(written.filter((currency) => currency !== undefined))];
    const names = new Set(present.map((currency) => commonNameOf(currency, present)));
    if (names.size <= 1 && !names.has(IN_DOUBT)) return () => [undefined, undefined];
    return (clues) =>
      this.writtenCurrencies(clues).map((currency) =>
        currency ? commonNameOf(currency, present) : NO_CURRENCY
      );
  }

  /** By input. A side that says less than the other, and does not contradict it, shares its currency. */
  private writtenCurrencies({ codes, own }: Clues): (string | undefined)[] {
    const [left, right] = [LEFT, RIGHT].map((input) => {
      const named = this.currencyFields[input]?.currencyOf(codes[input]!);
      return currenciesConflict(own[input], named) ? own[input] : narrowerCurrency(own[input], named);
    });
    return currenciesConflict(left, right) ? [left, right] : Array(2).fill(narrowerCurrency(left, right));
  }
}

const ZERO: Decimal = { units: 0n, scale: 0 };

/** Counts an amount of this scale, and gives the scale. */
function count(field: FieldSums, scale: number): number {
  field.amounts++;
  if (scale > field.places) field.places = scale;
  return scale;
}

function ownCurrencyIn({ values }: ReadRecord, slot: Slot): string | undefined {
  return values.find((value) => value.slot === slot)?.amount?.currency;
}

function areSame(a: Clues, b: Clues): boolean {
  return a.codes[LEFT] === b.codes[LEFT] && a.codes[RIGHT] === b.codes[RIGHT] &&
    a.own[LEFT] === b.own[LEFT] &&
    a.own[RIGHT] === b.own[RIGHT];
}

function idOf({ codes, own }: Clues): string {
  return `${codes[LEFT]}\n${codes[RIGHT]}\n${own[LEFT] ?? ""}\n${own[RIGHT] ?? ""}`;
}

function emptySum(): DecimalSum {
  return { units: 0, scale: 0, value: undefined };
}

/** Named comparisons come first, in their order. */
function rankOf(slot: Slot): number {
  return typeof slot === "number" ? slot : MOST_FIELDS;
}
