// How the two operators that do look at values, aggregate and reconcile, get at them.

import type { Naming } from "../../lib/naming.ts";
import {
  type Amount,
  type DecimalMark,
  learnMark,
  learnNotation,
  needsMark,
  type Notation,
  readAmount,
} from "../../lib/record/amounts.ts";
import type { FieldReader } from "../../lib/record/field_reader.ts";
import {
  COMMA,
  EMPTY,
  MAYBE_COMMA,
  MAYBE_POINT,
  MISSING,
  POINT,
  UNMARKED,
  WORD,
} from "../../lib/record/layout.ts";
import { markQuestion } from "../../lib/record/mark_question.ts";
import { unquote } from "../../lib/record/members.ts";
import type { Records } from "../../lib/state/backend.ts";
import { type Question, Unsettled } from "../../lib/unsettled.ts";

/** With `input`, it is to be read from most records of that input, which a scanner may prepare for. */
export type FieldAccess<T> = (field: string, input?: number) => FieldReader<T>;

/** How the amounts of one input are read. */
export interface AmountRules {
  /** As the user has stated it. */
  mark?: DecimalMark;
  /** Whether a column may throw `Unsettled` at its first value that needs a mark. */
  mayAsk?: boolean;
  /** For an input of several parts, each of which has its own mark: how many ordinals a part has. */
  partRange?: number;
  naming?: Naming;
}

interface MarkState {
  notation: Notation;
  hasAsked?: true;
}

interface ColumnState extends MarkState {
  /** By the index of the part, for an input that has several. */
  parts?: MarkState[];
  seen: boolean;
  /** The first two that its amounts have had, where that is of interest. */
  currencies?: string[];
  /** For a measure that takes either, what its first value was. */
  holds?: "amounts" | "times";
}

/** One field of one input. */
export class Column<T> {
  /** Plain data, which a checkpoint keeps. */
  state: ColumnState = { notation: {}, seen: false };
  readonly reader: FieldReader<T>;
  /** What `readUnits` has read. */
  units = NaN;
  scale = 0;
  /** Of the amount that `readUnits` or `learnScannedAmount` was given last. */
  currency: string | undefined = undefined;
  private isNegated = false;
  private mayAsk = false;
  private naming: Naming | undefined = undefined;
  private partRange: number | undefined = undefined;
  readonly field: string;
  readonly input: number;
  private readonly records: Records<T>;

  constructor(field: string, input: number, access: FieldAccess<T>, records: Records<T>) {
    this.field = field;
    this.input = input;
    this.records = records;
    this.reader = access(field, input);
  }

  json(record: T): string | undefined {
    return this.reader.json(record);
  }

  /** Before the first value of a run, and after `state` has been restored. */
  follow({ mark, mayAsk = false, partRange, naming }: AmountRules): void {
    this.naming = naming;
    this.partRange = mark === undefined ? partRange : undefined;
    this.mayAsk = mayAsk;
    if (mark !== undefined) this.state.notation = { mark, since: 0 };
  }

  /** Takes each value in input order, and gives the reason if it is a number that cannot be read safely. */
  learn(record: T, json: string | undefined): string | undefined {
    if (json === undefined) return undefined;
    const state = this.markStateOf(record);
    this.state.seen = true;
    if (this.wouldAsk(state) && json[0] === '"' && needsMark(unquote(json))) {
      throw new Unsettled(this.ask(state, json));
    }
    const fault = learnNotation(state.notation, json, this.records.ordinal(record), this.naming);
    return fault && `field ${JSON.stringify(this.field)}: ${fault}`;
  }

  /** In the place of `learn`, for a value whose amount does not matter. */
  noteIfPresent(record: T): void {
    this.state.seen ||= this.json(record) !== undefined;
  }

  /** Does what `learn` would if the scanner has read the value as an amount, and says whether that was all. */
  learnScannedAmount(record: T): boolean {
    const { state } = this;
    const { notation } = this.markStateOf(record);
    const form = this.formOfAmount(record);
    if (form < UNMARKED) return false;
    state.seen = true;
    if (form === UNMARKED || (notation.mark !== undefined && notation.assumed === undefined)) return true;
    return (form === POINT || form === COMMA) &&
      learnMark(notation, form === POINT ? "." : ",", this.records.ordinal(record));
  }

  /** The same if the scanner has found that there is no value. */
  learnScannedAbsence(record: T): boolean {
    const form = this.reader.form(record);
    if (form === EMPTY) this.state.seen = true;
    return form === EMPTY || form === MISSING;
  }

  /** The same for any value of which the scanner has seen enough. */
  learnScanned(record: T): boolean {
    if (this.reader.form(record) === WORD) return this.state.seen = true;
    return this.learnScannedAmount(record) || this.learnScannedAbsence(record);
  }

  /** Like `amount` but with no object, if the scanner has read the value. Says whether it has set `units`. */
  readUnits(record: T): boolean {
    const { reader } = this;
    const form = this.formOfAmount(record);
    if (form < UNMARKED) return false;
    this.units = this.isNegated ? 0 - reader.units(record) : reader.units(record);
    this.scale = reader.scale(record);
    if (form !== MAYBE_POINT && form !== MAYBE_COMMA) return true;
    const { mark, since = Infinity } = this.markStateOf(record).notation;
    if (mark !== (form === MAYBE_POINT ? "." : ",")) this.scale = 0;
    return this.records.ordinal(record) > since;
  }

  /** The decimal mark, if that was known by this record. */
  markFor(record: T): DecimalMark | undefined {
    const { mark, since = Infinity } = this.markStateOf(record).notation;
    return this.records.ordinal(record) > since ? mark : undefined;
  }

  scannedAmount(record: T): Amount | undefined {
    if (!this.readUnits(record)) return undefined;
    return { units: BigInt(this.units), scale: this.scale, currency: this.currency };
  }

  amount(record: T, json: string): Amount | undefined {
    return this.scannedAmount(record) ??
      readAmount(this.markStateOf(record).notation, json, this.records.ordinal(record));
  }

  /** It looks past a sign and a currency, which it notes. */
  private formOfAmount(record: T): number {
    const { reader } = this;
    const form = reader.form(record);
    const affixes = form >= UNMARKED || reader.innerForm(record) === 0 ? undefined : reader.affixes(record);
    this.currency = affixes?.currency;
    this.isNegated = affixes?.isNegative === true;
    return affixes === undefined ? form : reader.innerForm(record);
  }

  private markStateOf(record: T): MarkState {
    const { state, partRange } = this;
    if (partRange === undefined) return state;
    return (state.parts ??= [])[Math.floor(this.records.ordinal(record) / partRange)] ??= { notation: {} };
  }

  private wouldAsk({ notation: { mark, assumed }, hasAsked }: MarkState): boolean {
    return mark === undefined && this.mayAsk && assumed === undefined && !hasAsked;
  }

  private ask(state: MarkState, json: string): Question {
    const { field } = this;
    state.hasAsked = true;
    return markQuestion(field, json, (mark) => learnMark(state.notation, mark, 0));
  }
}

/** Looks at every record in input order, before it is admitted. */
export interface RecordCheck<T> {
  readonly columns: readonly Column<T>[];
  /** Why the record is bad, if it is. */
  check(record: T): string | undefined;
  /**
   * Does what `check` would, if what a scanner has read shows the record to be good. Says whether it did. It need not
   * be shown a record whose values all have forms that it has passed before, and no inner ones, unless it
   * `looksPastColumns`.
   */
  passesAsScanned(record: T): boolean;
  readonly looksPastColumns?: boolean;
  /** For a check that makes further columns as it goes, which must `follow` these rules too. */
  follow?(input: number, rules: AmountRules): void;
}

/** Call it before the input's first record is checked. */
export function setAmountRules<T>(
  check: RecordCheck<T>,
  input: number,
  rules: AmountRules,
): void {
  for (const column of check.columns) if (column.input === input) column.follow(rules);
  check.follow?.(input, rules);
}
