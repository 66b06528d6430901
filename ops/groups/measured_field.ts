// A field whose values are added up or ranked: which values it takes, and how they are read.

import { MOST_EXACT_DIGITS } from "../../lib/limits.ts";
import { isMissingAmount } from "../../lib/record/amounts.ts";
import type { Decimal } from "../../lib/record/decimal.ts";
import { unquote } from "../../lib/record/members.ts";
import { elapsedMillis } from "../../lib/time/elapsed.ts";
import { nanosOfRfc3339, readRfc3339 } from "../../lib/time/rfc3339.ts";
import { zoneNamed } from "../../lib/time/zone.ts";
import type { Context } from "../shared/definition.ts";
import { Column } from "../shared/fields.ts";
import { type Quantity, quantityOf } from "./quantity.ts";

/** `values` are whatever a key may be. */
export type FieldUse = "amounts" | "amounts or times" | "values";

const SHOWN_LENGTH = 40;
const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:(Z|UTC)|([+-]\d\d):?(\d\d)?)?)?$/i;
const NANOS_PER_MILLISECOND = 1_000_000n;

export class MeasuredField<T> {
  readonly column: Column<T>;
  // What `read` has read: `units` × 10^−`scale`, unless it has set `exact`. A time is in milliseconds.
  units = NaN;
  scale = 0;
  exact: Decimal | undefined = undefined;
  currency: string | undefined = undefined;
  /** A time's JSON. */
  written: string | undefined = undefined;

  /** `purpose` is a noun for messages, such as "sum". */
  constructor(
    field: string,
    readonly purpose: string,
    readonly use: FieldUse,
    private readonly context: Context<T>,
  ) {
    this.column = new Column(field, 0, context.field, context.store.records);
  }

  /** What `read` has read, for comparing. */
  get quantity(): Quantity {
    const { exact } = this;
    return exact === undefined ? quantityOf(this.units, this.scale) : quantityOf(exact.units, exact.scale);
  }

  /** For a record that has passed the check. Says whether it has a value. */
  read(record: T): boolean {
    const { column } = this;
    if (!column.readUnits(record)) return this.readUnscanned(record);
    this.units = column.units;
    this.scale = column.scale;
    this.currency = column.currency;
    this.exact = undefined;
    return true;
  }

  /** These two are the field's share of a `RecordCheck`. */
  passesAsScanned(record: T): boolean {
    const { column } = this;
    if (this.use === "values") column.noteIfPresent(record);
    else if (column.state.holds !== "times" && column.learnScannedAmount(record)) {
      this.noteAmount(column.currency);
    } else return column.learnScannedAbsence(record);
    return true;
  }

  check(record: T): string | undefined {
    if (this.passesAsScanned(record)) return undefined;
    const { column, column: { state } } = this;
    const json = column.json(record);
    const mayBeTime = this.use === "amounts or times" && state.holds !== "amounts" && json !== undefined;
    if (mayBeTime && this.readTime(json)) return void Object.assign(state, { holds: "times", seen: true });
    const fault = state.holds === "times" ? undefined : column.learn(record, json);
    if (isMissingAmount(json)) return undefined;
    if (fault !== undefined) return fault;
    if (state.holds === "times") return this.fault(json, "is of ISO times so far; mend it, or make it null");
    const amount = column.amount(record, json);
    if (amount !== undefined) return void this.noteAmount(amount.currency);
    const remedy = json[0] === '"' && elapsedMillis(unquote(json)) !== undefined
      ? `read such a duration with millis(it[${JSON.stringify(column.field)}])`
      : "mend it, or make it null";
    return this.fault(json, `needs a number of ordinary size; ${remedy}`);
  }

  /** A sentence about a value. `problem` has the measure as its subject. */
  fault(json: string, problem: string): string {
    const shown = json.slice(0, SHOWN_LENGTH);
    return `field ${JSON.stringify(this.column.field)} is ${shown}, but the ${this.purpose} ${problem}`;
  }

  private readUnscanned(record: T): boolean {
    const { column } = this;
    const json = column.json(record);
    if (isMissingAmount(json)) return false;
    if (column.state.holds === "times") return this.readTime(json);
    const { units, scale, currency } = column.amount(record, json)!;
    this.units = Number(units);
    this.scale = scale;
    const isPlain = Number.isSafeInteger(this.units) && scale >= 0 && scale <= MOST_EXACT_DIGITS;
    this.exact = isPlain ? undefined : { units, scale };
    this.currency = currency;
    return true;
  }

  private readTime(json: string): boolean {
    const parts = json[0] === '"' ? ISO_TIME.exec(unquote(json).trim()) : null;
    if (parts === null) return false;
    const [, date, clock = "00:00", seconds = ":00", utc, hours, minutes = "00"] = parts;
    const text = `${date}T${clock}${seconds.replace(",", ".")}${
      utc ? "Z" : hours ? `${hours}:${minutes}` : ""
    }`;
    const { zone, sources } = this.context;
    this.units = readRfc3339(text, zoneNamed(sources[0]!.zone ?? zone));
    if (Number.isNaN(this.units)) return false;
    const nanos = nanosOfRfc3339(text);
    this.scale = 0;
    this.exact = nanos === 0
      ? undefined
      : { units: BigInt(this.units) * NANOS_PER_MILLISECOND + BigInt(nanos), scale: 6 };
    this.written = json;
    return true;
  }

  private noteAmount(currency: string | undefined): void {
    const { state } = this.column;
    state.holds = "amounts";
    if (currency === undefined) return;
    const currencies = state.currencies ??= [];
    if (currencies.length < 2 && !currencies.includes(currency)) currencies.push(currency);
  }
}
