// The table of accumulators: a row for each group, which is the records of one key in one window or pane.
//
// No measure mixes two currencies, so beside its accumulator a row has the currency of each field of amounts.

import { currenciesConflict, narrowerCurrency } from "../../lib/money/currency.ts";
import type { Records } from "../../lib/state/backend.ts";
import type { Context } from "../shared/definition.ts";
import type { Column, RecordCheck } from "../shared/fields.ts";
import type { Accumulator, RecordAccess, ValueWriter } from "./accumulator.ts";
import { type FieldUse, MeasuredField } from "./measured_field.ts";
import { type Row, Table } from "./table.ts";

/** A group as plain data. Its names are part of the format of checkpoints. */
export interface SavedGroup {
  id: string;
  /** The key's JSON. This and the next two are those of the group's first record. */
  key: string;
  line: number;
  ordinal: number;
  /** The times of its first and its latest record, or the numbers of its first and its last window. */
  from: number;
  to: number;
  /** One for each accumulator. */
  measures: unknown[];
  /** One for each field of amounts, if any has had a currency. */
  currencies?: (string | undefined)[];
}

export class Totals<T> implements RecordCheck<T> {
  readonly table: Table;
  readonly records: Records<T>;
  readonly columns: Column<T>[] = [];
  // The places of the cells that every row has. They are explained in `SavedGroup`.
  readonly ordinalAt: number;
  readonly lineAt: number;
  readonly fromAt: number;
  readonly toAt: number;
  /** While this is set, every row is going to be cleared before any is made. */
  isEmptying = false;
  private readonly accumulators: Accumulator<T>[] = [];
  private readonly fields: MeasuredField<T>[] = [];
  /** Each field of amounts, with the cell that has the index of its currency in `currencies`. */
  private readonly amounts: { field: MeasuredField<T>; at: number }[] = [];
  private readonly currencies: (string | undefined)[] = [undefined];

  constructor(readonly context: Context<T>, readonly access: RecordAccess<T>, readonly expectedBytes = 0) {
    this.records = context.store.records;
    const table = this.table = new Table(expectedBytes);
    this.ordinalAt = table.reserve(1);
    this.lineAt = table.reserve(1);
    this.fromAt = table.reserve(1);
    this.toAt = table.reserve(1);
  }

  /** The members of a result, after its key and its times. */
  get names(): string[] {
    return this.accumulators.flatMap(({ names }) => names);
  }

  get bytes(): number {
    return this.accumulators.reduce((sum, { bytes = 0 }) => sum + bytes, this.table.bytes);
  }

  /** For an accumulator that is being made. */
  field(name: string, purpose: string, use: FieldUse): MeasuredField<T> {
    const field = new MeasuredField(name, purpose, use, this.context);
    this.fields.push(field);
    this.columns.push(field.column);
    if (use !== "values") this.amounts.push({ field, at: this.table.reserve(1) });
    return field;
  }

  include(accumulator: Accumulator<T>): void {
    this.accumulators.push(accumulator);
  }

  check(record: T): string | undefined {
    for (const field of this.fields) {
      const fault = field.check(record);
      if (fault !== undefined) return fault;
    }
    return undefined;
  }

  passesAsScanned(record: T): boolean {
    for (const field of this.fields) if (!field.passesAsScanned(record)) return false;
    return true;
  }

  /** Until this is so, no record can be refused. */
  get hasTwoCurrencies(): boolean {
    return this.amounts.some(({ field }) => field.column.state.currencies?.[1] !== undefined);
  }

  /** Why the record cannot join the group, if it cannot. */
  refusal(row: Row, record: T): string | undefined {
    for (const { field, at } of this.amounts) {
      const kept = this.currencyIn(row + at);
      if (kept === undefined || !field.read(record) || !currenciesConflict(kept, field.currency)) continue;
      const remedy = "make the currency part of the key, or convert the amounts";
      return field.fault(field.column.json(record)!, `so far is in ${kept}; ${remedy}`);
    }
    return undefined;
  }

  /** Makes the row of the record's key, without adding the record. */
  open(scope: number, first: T): Row {
    const { table, access } = this;
    const row = table.add(scope, access.keyOf(first), access.labelOf(first));
    table.cells[row + this.ordinalAt] = this.records.ordinal(first);
    table.cells[row + this.lineAt] = access.lineOf(first);
    return row;
  }

  add(row: Row, record: T): void {
    const { accumulators } = this;
    for (let index = 0; index < accumulators.length; index++) accumulators[index]!.add(row, record);
  }

  /** Follows `add` once some field has had a currency. */
  noteCurrencies(row: Row, record: T): void {
    for (const { field, at } of this.amounts) {
      if (field.column.state.currencies === undefined || !field.read(record)) continue;
      this.setCurrency(row + at, narrowerCurrency(this.currencyIn(row + at), field.currency));
    }
  }

  get hasCurrencies(): boolean {
    return this.amounts.some(({ field }) => field.column.state.currencies !== undefined);
  }

  /** The accumulators that can subtract, or the others. */
  accumulatorsThat(canSubtract: boolean): Accumulator<T>[] {
    return this.accumulators.filter(({ subtract }) => (subtract !== undefined) === canSubtract);
  }

  resultCount(row: Row): number {
    return this.accumulators[0]!.resultCount?.(row) ?? 1;
  }

  /** In a sliding window, the accumulators that can subtract have their values in another row. */
  result(row: Row, subtractingRow: Row, writer: ValueWriter, nth: number): void {
    const { accumulators } = this;
    for (let index = 0; index < accumulators.length; index++) {
      const accumulator = accumulators[index]!;
      accumulator.result(accumulator.subtract === undefined ? row : subtractingRow, writer, nth);
    }
  }

  /** Frees what the row's accumulators hold. */
  clear(row: Row): void {
    const { accumulators } = this;
    for (let index = 0; index < accumulators.length; index++) accumulators[index]!.clear(row);
  }

  remove(row: Row): void {
    this.clear(row);
    this.table.remove(row);
  }

  save(row: Row): SavedGroup {
    const { table, table: { cells } } = this;
    return {
      id: table.idOf(row).text,
      key: table.labelOf(row).text,
      line: cells[row + this.lineAt]!,
      ordinal: cells[row + this.ordinalAt]!,
      from: cells[row + this.fromAt]!,
      to: cells[row + this.toAt]!,
      measures: this.accumulators.map((accumulator) => accumulator.save(row)),
      currencies: this.currencies.length > 1
        ? this.amounts.map(({ at }) => this.currencyIn(row + at))
        : undefined,
    };
  }

  load(scope: number, saved: SavedGroup): Row {
    const { table, access } = this;
    const row = table.add(scope, access.idFrom(saved.id), access.labelFrom(saved.key));
    table.cells[row + this.lineAt] = saved.line;
    table.cells[row + this.ordinalAt] = saved.ordinal;
    table.cells[row + this.fromAt] = saved.from;
    table.cells[row + this.toAt] = saved.to;
    saved.measures.forEach((measure, index) => this.accumulators[index]!.load(row, measure));
    saved.currencies?.forEach((currency, index) => this.setCurrency(row + this.amounts[index]!.at, currency));
    return row;
  }

  private currencyIn(cell: number): string | undefined {
    return this.currencies[this.table.cells[cell]!];
  }

  private setCurrency(cell: number, currency: string | undefined): void {
    const index = this.currencies.indexOf(currency);
    this.table.cells[cell] = index < 0 ? this.currencies.push(currency) - 1 : index;
  }
}
