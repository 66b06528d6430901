// What aggregate keeps for each key, and the figures that it gives.
//
// Sums are exact. Missing, null and empty values are passed over, and a figure without any value is null.
// Distinct values are told apart as keys are. No figure mixes two currencies.

import { currenciesConflict, narrowerCurrency } from "../../lib/money/currency.ts";
import { isMissingAmount } from "../../lib/record/amounts.ts";
import { addId, type IdSet, idSetOf } from "../../lib/record/id_set.ts";
import type { Records } from "../../lib/state/backend.ts";
import type { Context } from "../shared/definition.ts";
import { Column, type RecordCheck } from "../shared/fields.ts";
import type { ResultSink, Window } from "../shared/operator.ts";
import {
  emptyFigure,
  type Figure,
  type FigureKind,
  formatFigure,
  mergeFigures,
  takeAmount,
  takeUnits,
} from "./figure.ts";

export const FIELD_MEASURES = ["sum", "min", "max", "mean", "distinct"] as const;

export type Measure = { kind: "count" } | { kind: typeof FIELD_MEASURES[number]; field: string };

/** The ids of a field's values: a `Set` while they are few. */
export type Distinct = Set<string> | IdSet;

/** Plain data. */
export interface Totals<K = unknown> {
  /** What a result needs of the key, taken from its first record. */
  key: K;
  count: number;
  /** One for each measure of a field, from its first value on. */
  parts: (Figure | Distinct | Map<string, unknown> | undefined)[];
}

export interface AggregateSink<T> extends ResultSink {
  /** `ts` is `NaN` without time. */
  aggregated(ts: number, totals: Totals, window?: Window): void;
  /** A record that is bad in the company of the others. */
  refused(record: T, cause: string): void;
}

const SHOWN_LENGTH = 40;
const FEW_IDS = 128;

export class Measures<T> implements RecordCheck<T> {
  /** Of the figures, in their order. */
  readonly names: string[];
  readonly columns: Column<T>[];
  readonly kinds: (FigureKind | "distinct")[];
  readonly records: Records<T>;
  /** How many distinct values it has put into totals. */
  idsAdded = 0;
  /** Whether the first figure is the count. */
  readonly counts: boolean;

  constructor(
    measures: readonly Measure[],
    context: Context<T>,
    private readonly keyOf: (record: T) => unknown,
  ) {
    const ofFields = measures.filter((measure) => measure.kind !== "count");
    this.records = context.store.records;
    this.counts = ofFields.length < measures.length;
    this.kinds = ofFields.map(({ kind }) => kind);
    this.columns = ofFields.map(({ field }) => new Column(field, 0, context.field, this.records));
    this.names = [...this.counts ? ["count"] : [], ...ofFields.map(({ kind, field }) => `${kind}_${field}`)];
  }

  check(record: T): string | undefined {
    for (let index = 0; index < this.columns.length; index++) {
      const column = this.columns[index]!;
      const kind = this.kinds[index]!;
      if (kind === "distinct") column.noteIfPresent(record);
      else if (!learnScannedAmount(column, record)) {
        const fault = this.checkAmount(kind, column, record);
        if (fault !== undefined) return fault;
      }
    }
    return undefined;
  }

  passesAsScanned(record: T): boolean {
    for (let index = 0; index < this.columns.length; index++) {
      const column = this.columns[index]!;
      if (this.kinds[index] === "distinct") column.noteIfPresent(record);
      else if (!learnScannedAmount(column, record) && !column.learnScannedAbsence(record)) return false;
    }
    return true;
  }

  /** Until this is so, no record can be refused. */
  get hasTwoCurrencies(): boolean {
    for (let index = 0; index < this.columns.length; index++) {
      if (this.columns[index]!.state.currencies?.[1] !== undefined) return true;
    }
    return false;
  }

  /** Why the record cannot be added to these totals, if it cannot. */
  refusal({ parts }: Totals, record: T): string | undefined {
    for (const [index, column] of this.columns.entries()) {
      const kept = (parts[index] as Figure | undefined)?.currency;
      const json = kept === undefined ? undefined : column.json(record);
      if (json === undefined || !currenciesConflict(kept, column.amount(record, json)?.currency)) continue;
      return `field ${JSON.stringify(column.field)} is ${json.slice(0, SHOWN_LENGTH)}, but the ${
        this.kinds[index]
      } ` +
        `so far is in ${kept}; make the currency part of the key, or convert the amounts`;
    }
    return undefined;
  }

  create(first: T): Totals {
    return { key: this.keyOf(first), count: 0, parts: this.kinds.map(() => undefined) };
  }

  add(totals: Totals, record: T): void {
    totals.count++;
    for (let index = 0; index < this.kinds.length; index++) this.addTo(totals, index, record);
  }

  /** For one of the measures of fields. */
  addTo(totals: Totals, index: number, record: T): void {
    const { parts } = totals;
    const kind = this.kinds[index]!;
    const column = this.columns[index]!;
    if (kind === "distinct") this.addIdTo(totals, index, column.reader.id(record));
    else if (column.readUnits(record)) {
      const figure = (parts[index] ??= emptyFigure()) as Figure;
      takeUnits(kind, figure, column.units, column.scale);
      figure.currency = narrowerCurrency(figure.currency, column.currency);
    } else {
      const json = column.json(record);
      if (!isMissingAmount(json)) {
        takeAmount(kind, (parts[index] ??= emptyFigure()) as Figure, column.amount(record, json)!);
      }
    }
  }

  /** For one of the measures of distinct values. */
  addIdTo({ parts }: Totals, index: number, id: string): void {
    const ids = (parts[index] ??= new Set()) as Distinct;
    const { size } = ids;
    if (id.trim() === "") return;
    if (ids instanceof Set) ids.add(id);
    else addId(ids, id);
    this.idsAdded += ids.size - size;
    if (ids instanceof Set && ids.size > FEW_IDS) parts[index] = idSetOf(ids);
  }

  /** The totals of the records of both, under the key of the first. Distinct values are left out. */
  merge(a: Totals, b: Totals): Totals {
    const parts = this.kinds.map((kind, index) => {
      const [ours, theirs] = [a.parts[index] as Figure | undefined, b.parts[index] as Figure | undefined];
      return kind === "distinct"
        ? undefined
        : ours && theirs
        ? mergeFigures(kind, ours, theirs)
        : ours ?? theirs;
    });
    return { key: a.key, count: a.count + b.count, parts };
  }

  /** Each figure spelled as JSON, in the order of `names`. */
  figures(totals: Totals): string[] {
    const figures = this.kinds.map((_, index) => this.figure(totals, index));
    return this.counts ? [String(totals.count), ...figures] : figures;
  }

  /** For one of the measures of fields. */
  figure({ parts }: Totals, index: number): string {
    const kind = this.kinds[index]!;
    const part = parts[index];
    if (kind === "distinct") return String((part as Distinct | undefined)?.size ?? 0);
    return part === undefined ? "null" : formatFigure(kind, part as Figure);
  }

  private checkAmount(kind: FigureKind, column: Column<T>, record: T): string | undefined {
    const json = column.json(record);
    const fault = column.learn(record, json);
    if (isMissingAmount(json)) return undefined;
    if (fault !== undefined) return fault;
    const amount = column.amount(record, json);
    if (amount === undefined) {
      return `field ${JSON.stringify(column.field)} is ${
        json.slice(0, SHOWN_LENGTH)
      }, but the ${kind} needs a ` +
        "number of ordinary size; mend it, or make it null";
    }
    noteCurrency(column, amount.currency);
    return undefined;
  }
}

function learnScannedAmount<T>(column: Column<T>, record: T): boolean {
  if (!column.learnScannedAmount(record)) return false;
  noteCurrency(column, column.currency);
  return true;
}

function noteCurrency<T>({ state }: Column<T>, currency: string | undefined): void {
  if (currency === undefined) return;
  const currencies = state.currencies ??= [];
  if (currencies.length < 2 && !currencies.includes(currency)) currencies.push(currency);
}
