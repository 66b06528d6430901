// How the two operators that do look at values, aggregate and reconcile, get at them.

import {
  type Amount,
  type DecimalMark,
  learnMark,
  learnNotation,
  markShownBy,
  needsMark,
  type Notation,
  parseAmount,
  readAmount,
} from "../../lib/record/amounts.ts";
import { unquote } from "../../lib/record/members.ts";
import type { Records } from "../../lib/state/backend.ts";
import { type Question, Unsettled } from "../../lib/unsettled.ts";

/** Makes a function that gives a record's field spelled as JSON, or `undefined` if the record lacks it. */
export type FieldAccess<T> = (field: string) => (record: T) => string | undefined;

/** How the amounts of one input are read. */
export interface AmountRules {
  /** As the user has stated it. */
  mark?: DecimalMark;
  /** Whether a column may throw `Unsettled` at its first value that needs a mark. */
  mayAsk?: boolean;
}

/** One field of one input. */
export class Column<T> {
  /** Plain data, which a checkpoint keeps. */
  state: { notation: Notation; seen: boolean; hasAsked?: true } = { notation: {}, seen: false };
  readonly json: (record: T) => string | undefined;
  private mayAsk = false;

  constructor(
    readonly field: string,
    readonly input: number,
    access: FieldAccess<T>,
    private readonly records: Records<T>,
  ) {
    this.json = access(field);
  }

  /** The decimal mark, once it is settled. It never changes after that. */
  get mark(): DecimalMark | undefined {
    return this.state.notation.mark;
  }

  /** Before the first value of a run, and after `state` has been restored. */
  follow({ mark, mayAsk = false }: AmountRules): void {
    this.mayAsk = mayAsk;
    if (mark !== undefined) this.state.notation = { mark, since: 0 };
  }

  /** Takes each value in input order, and gives the reason if it is a number that cannot be read safely. */
  learn(record: T, json: string | undefined): string | undefined {
    if (json === undefined) return undefined;
    const { state } = this;
    state.seen = true;
    if (this.wouldAsk && json[0] === '"' && needsMark(unquote(json))) throw new Unsettled(this.ask(json));
    const fault = learnNotation(state.notation, json, this.records.ordinal(record));
    return fault && `field ${JSON.stringify(this.field)}: ${fault}`;
  }

  /**
   * In the place of `learn`, for a value that the scanner has read and that needs no mark. False if the value
   * must go to `learn` all the same.
   */
  learnScanned(shown: DecimalMark | undefined, ordinal: number): boolean {
    this.state.seen = true;
    return shown === undefined || learnMark(this.state.notation, shown, ordinal);
  }

  amount(record: T, json: string): Amount | undefined {
    return readAmount(this.state.notation, json, this.records.ordinal(record));
  }

  private get wouldAsk(): boolean {
    const { notation: { mark, assumed }, hasAsked } = this.state;
    return mark === undefined && this.mayAsk && assumed === undefined && !hasAsked;
  }

  private ask(json: string): Question {
    const { field, state } = this;
    state.hasAsked = true;
    return {
      field,
      consider(text) {
        const mark = markShownBy(text);
        return mark !== undefined && learnMark(state.notation, mark, 0);
      },
      leaveOpen({ delimiter }) {
        // Semicolons are the delimiter where the comma is taken by the decimals.
        if (delimiter?.trim() !== ";" || parseAmount(unquote(json)) === undefined) return undefined;
        return `${json} in ${JSON.stringify(field)} is read with a decimal point, but files with ; between ` +
          "cells often have a decimal comma; give --decimal-mark , or confirm with --decimal-mark .";
      },
    };
  }
}

/** Looks at every record in input order, before it is admitted. */
export interface RecordCheck<T> {
  readonly columns: readonly Column<T>[];
  /** Why the record is bad, if it is. */
  check(record: T): string | undefined;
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
