// Finds what differs in a reconciled pair.
//
// Amounts are exact decimals, equal within the tolerance unless their currencies differ. Other values are equal
// if they would be equal as keys, so a missing value equals null and "".

import { currenciesConflict } from "../../lib/money/currency.ts";
import type { Amount } from "../../lib/record/amounts.ts";
import { type KeyIds, NO_KEY_ID } from "../../lib/record/key.ts";
import { mayNeedMark } from "../../lib/record/mark_question.ts";
import { LEFT, type Records, RIGHT } from "../../lib/state/backend.ts";
import { type AmountRules, Column, type FieldAccess, type RecordCheck } from "../shared/fields.ts";
import type { ComparedValues, RecordComparer, Tolerance } from "./compared_values.ts";
import type { OtherMembers } from "./other_members.ts";

export interface Comparison {
  left: string;
  right: string;
}

export interface ComparerOptions<T> {
  comparisons: readonly Comparison[];
  /** Present if every other member is compared too. */
  others: OtherMembers<T> | undefined;
  tolerance: Tolerance;
  /** For each input, what tells apart the values that are no amounts. */
  ids: readonly KeyIds[];
}

/** `slot` is the same for the two columns that are compared with each other. */
export type ValueVisitor<T> = (
  record: T,
  slot: string | number,
  column: Column<T>,
  json: string,
) => void;

/** For an amount whose `units` the column has just read. */
export type UnitsVisitor<T> = (slot: number, column: Column<T>) => void;

export class Comparer<T> implements RecordCheck<T>, RecordComparer<T> {
  readonly columns: Column<T>[];
  readonly tolerance: Tolerance;
  private readonly pairs: [Column<T>, Column<T>][];
  private readonly others: OtherMembers<T> | undefined;
  private readonly ids: readonly KeyIds[];
  /** That of a record whose compared values are all amounts. */
  private readonly idOfAmounts: string;

  constructor(options: ComparerOptions<T>, private readonly records: Records<T>, access: FieldAccess<T>) {
    this.pairs = options.comparisons.map(({ left, right }) => [
      new Column(left, LEFT, access, records),
      new Column(right, RIGHT, access, records),
    ]);
    this.columns = this.pairs.flat();
    this.idOfAmounts = this.pairs.map((_, slot) => partOf(slot, undefined)).join();
    ({ others: this.others, tolerance: this.tolerance, ids: this.ids } = options);
  }

  get looksPastColumns(): boolean {
    return this.others !== undefined;
  }

  follow(input: number, rules: AmountRules): void {
    this.others?.follow(input, rules);
  }

  check(record: T): string | undefined {
    for (let slot = 0; slot < this.pairs.length; slot++) {
      const column = this.pairs[slot]![this.records.input(record)]!;
      const fault = column.learnScanned(record) ? undefined : column.learn(record, column.json(record));
      if (fault !== undefined) return fault;
    }
    this.others?.learn(record);
    return undefined;
  }

  passesAsScanned(record: T): boolean {
    const input = this.records.input(record);
    for (let slot = 0; slot < this.pairs.length; slot++) {
      if (!this.pairs[slot]![input]!.learnScanned(record)) return false;
    }
    return this.others === undefined || !this.others.mayLearnFrom(record);
  }

  differences(left: T, right: T): string[] | undefined {
    let differs: string[] | undefined;
    for (let slot = 0; slot < this.pairs.length; slot++) {
      const ours = this.pairs[slot]![LEFT];
      const theirs = this.pairs[slot]![RIGHT];
      const agrees = ours.reader.isSameValue(left, theirs.reader, right) ||
        this.agreeIn(left, ours, right, theirs);
      if (!agrees) (differs ??= []).push(ours.field);
    }
    const { others } = this;
    if (others === undefined || others.areIdentical(left, right)) return differs;
    return this.withOtherDifferences(differs, others, left, right);
  }

  /** Whether each value of the right record is sure to read as the left one's in that slot does. */
  areTwins(left: T, right: T): boolean {
    return this.pairs.length === 0 && this.others !== undefined && this.others.areIdentical(left, right);
  }

  valuesOf(record: T): ComparedValues {
    return this.scannedAmountsOf(record) ?? this.readValuesOf(record);
  }

  /** If the scanner has read all of its compared values as amounts. */
  private scannedAmountsOf(record: T): ComparedValues | undefined {
    if (this.others !== undefined) return undefined;
    const input = this.records.input(record);
    const amounts = this.pairs.map((pair) => pair[input]!.scannedAmount(record));
    return amounts.every((amount) => amount !== undefined) ? { id: this.idOfAmounts, amounts } : undefined;
  }

  private readValuesOf(record: T): ComparedValues {
    const parts: string[] = [];
    const amounts: { part: string; amount: Amount }[] = [];
    this.forEachValue(record, (_, slot, column, json) => {
      const amount = column.amount(record, json);
      const id = amount === undefined ? this.ids[column.input]!(json) : undefined;
      if (id === NO_KEY_ID) return;
      const part = partOf(slot, id);
      parts.push(part);
      if (amount !== undefined) amounts.push({ part, amount });
    });
    // Records may have their members in any order.
    if (this.others !== undefined) {
      parts.sort();
      amounts.sort((a, b) => a.part < b.part ? -1 : 1);
    }
    return { id: parts.join(), amounts: amounts.map(({ amount }) => amount) };
  }

  /** Visits each compared value that the record has. `visitUnits` takes those that need no text instead. */
  forEachValue(record: T, visit: ValueVisitor<T>, visitUnits?: UnitsVisitor<T>): void {
    const input = this.records.input(record);
    for (let slot = 0; slot < this.pairs.length; slot++) {
      const column = this.pairs[slot]![input]!;
      if (visitUnits !== undefined && column.readUnits(record)) {
        visitUnits(slot, column);
        continue;
      }
      const json = column.json(record);
      if (json !== undefined) visit(record, slot, column, json);
    }
    if (this.others === undefined) return;
    for (const [slot, { column, json }] of this.others.of(record)) visit(record, slot, column, json);
  }

  /** A named comparison whose field no record of either input has had, so that it has compared nothing. */
  get unseen(): Comparison | undefined {
    const pair = this.pairs.find((columns) => columns.every(({ state }) => !state.seen));
    return pair && { left: pair[LEFT].field, right: pair[RIGHT].field };
  }

  /** The name by which results call the field in a slot, if the slot is that of a named comparison. */
  nameOf(slot: string | number): string | undefined {
    return typeof slot === "number" ? this.pairs[slot]![LEFT].field : undefined;
  }

  private withOtherDifferences(
    named: string[] | undefined,
    others: OtherMembers<T>,
    left: T,
    right: T,
  ): string[] | undefined {
    const differs = new Set(named);
    const lefts = others.of(left);
    const rights = others.of(right);
    for (const [slot, ours] of lefts) {
      const theirs = rights.get(slot);
      if (!this.agree(left, ours.column, ours.json, right, theirs?.column, theirs?.json)) {
        differs.add(ours.column.field);
      }
    }
    for (const [slot, { column, json }] of rights) {
      if (!lefts.has(slot) && this.ids[RIGHT]!(json) !== NO_KEY_ID) differs.add(column.field);
    }
    return differs.size === 0 ? undefined : [...differs];
  }

  private agreeIn(left: T, ours: Column<T>, right: T, theirs: Column<T>): boolean {
    return this.agreeAsScanned(left, ours, right, theirs) ??
      this.agree(left, ours, ours.json(left), right, theirs, theirs.json(right));
  }

  /** `undefined` if what the scanner has read does not tell. */
  private agreeAsScanned(left: T, ours: Column<T>, right: T, theirs: Column<T>): boolean | undefined {
    if (!ours.readUnits(left) || !theirs.readUnits(right)) return undefined;
    if (currenciesConflict(ours.currency, theirs.currency)) return false;
    return this.tolerance.allowsUnits(ours.units, ours.scale, theirs.units, theirs.scale);
  }

  private agree(
    left: T,
    ours: Column<T>,
    leftJson = "null",
    right: T,
    theirs: Column<T> | undefined,
    rightJson = "null",
  ): boolean {
    // Equal strings may still be different amounts, if the inputs have different decimal marks.
    if (leftJson === rightJson && (leftJson[0] !== '"' || !mayNeedMark(leftJson))) return true;
    const a = ours.amount(left, leftJson);
    const b = a && theirs?.amount(right, rightJson);
    return a && b ? this.tolerance.allows(a, b) : this.ids[LEFT]!(leftJson) === this.ids[RIGHT]!(rightJson);
  }
}

/** One value's share of an id, which no other slot or value has. An amount has no `id`. */
function partOf(slot: string | number, id: string | undefined): string {
  const name = typeof slot === "number" ? String(slot) : JSON.stringify(slot);
  return id === undefined ? name : `${name}=${id.length}:${id}`;
}
