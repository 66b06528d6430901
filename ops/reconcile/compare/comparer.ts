// Finds what differs in a pair, by the rules of one pass.
//
// Amounts are exact decimals, equal within the tolerance unless their currencies differ. Other values are equal
// if they would be equal as keys, so a missing value equals null and "".

import { currenciesConflict, isAlsoWord } from "../../../lib/money/currency.ts";
import type { Amount } from "../../../lib/record/amounts.ts";
import { looseName } from "../../../lib/record/field.ts";
import { NO_KEY_ID } from "../../../lib/record/key.ts";
import { mayNeedMark } from "../../../lib/record/mark_question.ts";
import { LEFT, type Records, RIGHT } from "../../../lib/state/backend.ts";
import type { Source } from "../../shared/definition.ts";
import type { Column } from "../../shared/fields.ts";
import type { Notice } from "../../shared/notices.ts";
import { type ComparedFields, slotsNamed } from "./compared_fields.ts";
import { type ComparedValues, firstCoordinateIn, NO_VALUES } from "./compared_values.ts";
import { counterpartsIn, type OtherMembers } from "./other_members.ts";
import type { ComparedValue, Slot } from "../results.ts";
import type { Pass } from "../spec.ts";
import { coordinateOf, coordinateOfUnits, Tolerance } from "./tolerance.ts";
import { ValueIds } from "./value_ids.ts";

export interface ComparerOptions<T> {
  fields: ComparedFields<T>;
  pass: Pass;
  sources: readonly Source[];
  records: Records<T>;
  notice: ((notice: Notice) => void) | undefined;
}

const PADDED_DIGITS = /^"\s*0\d+\s*"$/;

export class Comparer<T> {
  readonly fields: ComparedFields<T>;
  private readonly records: Records<T>;
  private readonly ids: ValueIds<T>;
  private readonly usualTolerance: Tolerance;
  private readonly ownTolerances: Map<Slot, Tolerance>;
  /** Those of the named comparisons. */
  private readonly tolerances: Tolerance[];
  private readonly hasTolerance: boolean;
  /** The slots of the pass's key, which `compareAll` passes over. */
  private readonly keySlots: Set<Slot>;
  /** That of a record whose compared values are all amounts. */
  private readonly idOfAmounts: string;
  /** It is dropped once it has been told. */
  private notice: ComparerOptions<T>["notice"];

  constructor({ fields, pass, sources, records, notice }: ComparerOptions<T>) {
    const { compare } = fields;
    this.fields = fields;
    this.records = records;
    this.notice = notice;
    this.ids = new ValueIds(fields, pass.loose ? sources : undefined);
    this.usualTolerance = new Tolerance(pass.tolerance);
    this.ownTolerances = new Map(
      pass.tolerances?.flatMap(({ field, tolerance }) =>
        slotsNamed(field, compare).map((slot) => [slot, new Tolerance(tolerance)] as const)
      ),
    );
    this.tolerances = compare.map((_, slot) => this.toleranceOf(slot));
    this.hasTolerance = !this.usualTolerance.isZero || this.ownTolerances.size > 0;
    this.keySlots = new Set(pass.keys?.flat().map(looseName));
    this.idOfAmounts = compare.map((_, slot) => partOf(slot, undefined)).join();
  }

  toleranceOf(slot: Slot): Tolerance {
    return this.ownTolerances.get(slot) ?? this.usualTolerance;
  }

  /** By the fields' names on the left, or `undefined` if nothing differs. It starts at the comparison `firstSlot`. */
  differences(left: T, right: T, firstSlot = 0): string[] | undefined {
    const { pairs, others } = this.fields;
    let differs: string[] | undefined;
    for (let slot = firstSlot; slot < pairs.length; slot++) {
      const ours = pairs[slot]![LEFT];
      const theirs = pairs[slot]![RIGHT];
      const agrees = this.agreeAsScanned(slot, left, ours, right, theirs) ??
        this.agree(slot, left, ours, ours.json(left), right, theirs, theirs.json(right));
      if (!agrees) (differs ??= []).push(ours.field);
    }
    return others === undefined ? differs : this.withOtherDifferences(differs, others, left, right);
  }

  /** For two records that agree: whether their first compared amounts differ all the same. */
  areApart(a: T, b: T): boolean {
    return this.hasTolerance && this.firstCoordinateOf(a) !== this.firstCoordinateOf(b);
  }

  /** Its first compared value, as an amount to add up. */
  addendOf(record: T): Amount | undefined {
    const { fields } = this;
    const scanned = fields.canReadUnits(0) &&
      fields.pairs[0]![this.records.input(record)]!.scannedAmount(record);
    const amount = scanned || fields.valueAt(record, 0)?.amount;
    if (amount === undefined || amount.currency !== undefined) return amount;
    const currency = fields.likelyCurrencyOf(record);
    return currency === undefined ? amount : { ...amount, currency };
  }

  /** A whole number that is equal for all records that agree from the comparison `firstSlot` on, and seldom for others. */
  bucketOf(record: T, firstSlot = 0): number {
    let bucket = 0;
    if (firstSlot === 0 && this.readAllUnits(record)) {
      const input = this.records.input(record);
      for (let slot = 0; slot < this.tolerances.length; slot++) {
        const { units, scale } = this.fields.pairs[slot]![input]!;
        if (this.tolerances[slot]!.isZero) bucket = mixed(bucket, coordinateOfUnits(units, scale));
      }
      return bucket;
    }
    const { id, amounts, tolerances } = this.valuesOf(record, firstSlot);
    for (const [at, amount] of amounts.entries()) {
      if (tolerances[at]!.isZero) bucket = mixed(bucket, coordinateOf(amount));
    }
    if (id !== this.idOfAmounts) {
      for (let at = 0; at < id.length; at++) bucket = mixed(bucket, id.charCodeAt(at));
    }
    return bucket;
  }

  /** From the comparison `firstSlot` on. */
  valuesOf(record: T, firstSlot = 0): ComparedValues {
    const { fields, tolerances } = this;
    const input = this.records.input(record);
    if (firstSlot > 0 && !fields.comparesSeveral) return NO_VALUES;
    if (firstSlot === 0 && this.readAllUnits(record)) {
      const amounts: Amount[] = [];
      for (const pair of fields.pairs) amounts.push(pair[input]!.scannedAmount(record)!);
      return { id: this.idOfAmounts, amounts, tolerances };
    }
    const values: ComparedValue[] = [];
    for (let slot = firstSlot; slot < fields.pairs.length; slot++) {
      const value = fields.valueAt(record, slot);
      if (value !== undefined) values.push(value);
    }
    // Records may have their members in any order.
    const others = fields.otherValuesOf(record).filter(({ slot }) => !this.keySlots.has(slot));
    return this.condensed(record, values.concat(others.sort((a, b) => a.slot < b.slot ? -1 : 1)));
  }

  private condensed(record: T, values: readonly ComparedValue[]): ComparedValues {
    const input = this.records.input(record);
    const parts: string[] = [];
    const amounts: Amount[] = [];
    const tolerances: Tolerance[] = [];
    for (const { slot, json, amount } of values) {
      const id = amount === undefined
        ? this.ids.of(input, record, slot, json)
        : this.dateIdOf(input, slot, amount);
      if (id === NO_KEY_ID) continue;
      parts.push(partOf(slot, id));
      if (id !== undefined) continue;
      amounts.push(amount!);
      tolerances.push(this.toleranceOf(slot));
    }
    return { id: parts.join(), amounts, tolerances };
  }

  private firstCoordinateOf(record: T): number {
    if (!this.readAllUnits(record)) return firstCoordinateIn(this.valuesOf(record));
    const { units, scale } = this.fields.pairs[0]![this.records.input(record)]!;
    return coordinateOfUnits(units, scale);
  }

  /** Says whether the scanner has read all of its compared values as amounts, which their columns then have. */
  private readAllUnits(record: T): boolean {
    const { fields, fields: { pairs } } = this;
    if (fields.others !== undefined) return false;
    const input = this.records.input(record);
    for (let slot = 0; slot < pairs.length; slot++) {
      const column = pairs[slot]![input]!;
      if (!fields.canReadUnits(slot) || !column.readUnits(record)) return false;
      if (this.ids.mayBeDate(column.units, column.scale)) return false;
    }
    return true;
  }

  private withOtherDifferences(
    differs: string[] | undefined,
    others: OtherMembers<T>,
    left: T,
    right: T,
  ): string[] | undefined {
    const { keySlots } = this;
    const lefts = others.read(left);
    const rights = others.read(right);
    const ourReader = others.readers[LEFT]!;
    const theirReader = others.readers[RIGHT]!;
    // Equal strings may still be different amounts, if the inputs have different decimal marks or currencies.
    const isSpellingEnough = !ourReader.mayNeedMark() && !this.fields.hasCurrencyField;
    let shared = 0;
    const counterparts = counterpartsIn(lefts, rights);
    for (let at = 0; at < counterparts.length; at++) {
      const { slot, column, index } = lefts.members[at]!;
      const theirs = counterparts[at];
      if (theirs !== undefined) shared++;
      if (theirs !== undefined && isSpellingEnough && ourReader.isSpeltAs(index, theirReader, theirs.index)) {
        continue;
      }
      const theirJson = theirs && theirReader.json(theirs.index);
      if (keySlots.has(slot)) continue;
      if (this.agree(slot, left, column, ourReader.json(index), right, theirs?.column, theirJson)) continue;
      differs = withName(differs, column.field);
    }
    if (shared === rights.members.length) return differs;
    for (const { slot, column, index } of rights.members) {
      if (lefts.bySlot.has(slot) || keySlots.has(slot)) continue;
      if (this.ids.of(RIGHT, right, slot, theirReader.json(index)) !== NO_KEY_ID) {
        differs = withName(differs, column.field);
      }
    }
    return differs;
  }

  /** `undefined` if what the scanner has read does not tell, or if the values are worth a closer look. */
  private agreeAsScanned(
    slot: number,
    left: T,
    ours: Column<T>,
    right: T,
    theirs: Column<T>,
  ): boolean | undefined {
    if (!this.fields.canReadUnits(slot)) return undefined;
    if (ours.reader.isSameValue(left, theirs.reader, right)) return true;
    if (!ours.readUnits(left) || !theirs.readUnits(right)) return undefined;
    if (currenciesConflict(ours.currency, theirs.currency)) return false;
    const hasLoneCurrency = (ours.currency === undefined) !== (theirs.currency === undefined);
    if (hasLoneCurrency && ours.scale === 0 && theirs.scale === 0) return undefined;
    return this.tolerances[slot]!.allowsUnits(ours.units, ours.scale, theirs.units, theirs.scale);
  }

  private agree(
    slot: Slot,
    left: T,
    ours: Column<T>,
    leftJson = "null",
    right: T,
    theirs: Column<T> | undefined,
    rightJson = "null",
  ): boolean {
    const { fields, ids } = this;
    const isSpellingEnough = (leftJson[0] !== '"' || !mayNeedMark(leftJson)) && !fields.hasCurrencyField;
    if (leftJson === rightJson && isSpellingEnough) return true;
    const a = fields.amount(left, slot, ours, leftJson);
    const b = theirs && fields.amount(right, slot, theirs, rightJson);
    if (a === undefined || b === undefined) {
      const leftId = (a && this.dateIdOf(LEFT, slot, a)) ?? ids.of(LEFT, left, slot, leftJson);
      return leftId === ((b && this.dateIdOf(RIGHT, slot, b)) ?? ids.of(RIGHT, right, slot, rightJson));
    }
    const agrees = this.toleranceOf(slot).allows(a, b);
    if (agrees && this.notice !== undefined && mayBeDifferentTexts(a, leftJson, b, rightJson)) {
      this.notice({ kind: "text as amount", field: ours.field, left: leftJson, right: rightJson });
      this.notice = undefined;
    }
    return agrees;
  }

  /** A number with a tolerance is surely no date. */
  private dateIdOf(input: number, slot: Slot, amount: Amount): string | undefined {
    return this.toleranceOf(slot).isZero ? this.ids.ofCompactDate(input, amount) : undefined;
  }
}

/** Whether two whole numbers are equal only once leading zeros, or a word that is also a currency, are dropped. */
function mayBeDifferentTexts(a: Amount, leftJson: string, b: Amount, rightJson: string): boolean {
  if (a.scale > 0 || b.scale > 0 || a.units !== b.units) return false;
  if (PADDED_DIGITS.test(leftJson) !== PADDED_DIGITS.test(rightJson)) return true;
  return a.currency !== b.currency && isAlsoWord(a.currency ?? b.currency!) &&
    leftJson.includes(a.currency ?? b.currency!) !== rightJson.includes(a.currency ?? b.currency!);
}

function withName(names: string[] = [], name: string): string[] {
  if (!names.includes(name)) names.push(name);
  return names;
}

/** One value's share of an id, which no other slot or value has. An amount has no `id`. */
function partOf(slot: Slot, id: string | undefined): string {
  const name = typeof slot === "number" ? String(slot) : JSON.stringify(slot);
  return id === undefined ? name : `${name}=${id.length}:${id}`;
}

/** Stays a whole number of up to 52 bits. */
function mixed(bucket: number, value: number): number {
  return (bucket % 2 ** 45 * 31 + Math.trunc(value) % 2 ** 50) + 0;
}
