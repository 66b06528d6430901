// What the first records of a table have in common: a date or an id, which totals and footers lack.

import { parseAmount } from "../../record/amounts.ts";
import { formatDecimal } from "../../record/decimal.ts";
import { countFilled, isBlank } from "../columns.ts";
import { hasDate, kindOf, startsWithDigit } from "./cell_kinds.ts";
import { isBareTotal, isUnmistakableTotal, mentionsTotal, namesDate, namesId } from "./words.ts";

/** For one column, how many of the records have each property, and the sum of their figures. */
type Tally = {
  filled: number;
  dates: number;
  digitFirst: number;
  withDigit: number;
  amounts: number;
  sum: number;
};

/** Plain data, which checkpoints keep. `fewest` is the least number of filled cells in a record with a date. */
export type ProfileMemo = { records: number; fewest: number; columns: Tally[] };

const SAMPLED_RECORDS = 30;
/** Dates and ids stand further left than this, and a very wide table keeps its checkpoints small. */
const SAMPLED_COLUMNS = 64;

export class TableProfile {
  readonly #names: string[];
  readonly #seen: ProfileMemo;
  #dateColumn = -1;
  #idColumn = -1;
  /** The column of dates or ids, if they start with a digit, or -1. */
  digitColumn = -1;

  constructor(names: string[], memo?: ProfileMemo) {
    this.#names = names;
    const columns = names.slice(0, SAMPLED_COLUMNS)
      .map(() => ({ filled: 0, dates: 0, digitFirst: 0, withDigit: 0, amounts: 0, sum: 0 }));
    this.#seen = memo ? structuredClone(memo) : { records: 0, fewest: names.length, columns };
    this.#chooseColumns();
  }

  /** No further record changes it. */
  get isComplete(): boolean {
    return this.#seen.records >= SAMPLED_RECORDS;
  }

  get records(): number {
    return this.#seen.records;
  }

  get isDated(): boolean {
    return this.#dateColumn !== -1;
  }

  memo(): ProfileMemo {
    return this.isComplete ? this.#seen : structuredClone(this.#seen);
  }

  learn(cells: string[]): void {
    if (this.isComplete) return;
    const seen = this.#seen;
    const kinds = cells.map((cell) => kindOf(cell));
    seen.records++;
    if (kinds.includes("date")) seen.fewest = Math.min(seen.fewest, countFilled(cells));
    seen.columns.forEach((tally, at) => {
      const cell = cells[at] ?? "";
      if (!isBlank(cell)) tally.filled++;
      if (kinds[at] === "date") tally.dates++;
      if (kinds[at] === "amount") tally.amounts++;
      if (kinds[at] !== "date") tally.sum += roughValue(cell);
      if (startsWithDigit(cell)) tally.digitFirst++;
      if (/\d/.test(cell)) tally.withDigit++;
    });
    this.#chooseColumns();
  }

  /** Whether a row is without the date that the records have or, if they have none, without their id. */
  lacksIdentity(cells: string[]): boolean {
    if (startsWithDigit(cells[this.digitColumn])) return false;
    if (this.isDated) {
      return this.#seen.columns.every(({ dates }, at) => dates === 0 || kindOf(cells[at]) !== "date");
    }
    const at = this.#idColumn;
    // The rows so far may have been an opening balance, and the dates start here.
    if (at === -1 || hasDate(cells)) return false;
    const id = cells[at] ?? "";
    if (this.#seen.columns[at]!.withDigit === this.records) return !/\d/.test(id);
    return isBlank(id) || (namesId(this.#names[at]!) && isBareTotal(id));
  }

  /** Whether a row has its date where the records do, and is not labelled as a total. */
  isDatedAsRecords(cells: string[]): boolean {
    return kindOf(cells[this.#dateColumn]) === "date" && !cells.some(mentionsTotal);
  }

  /** Whether a row says that it is a total, and is not a payment to some `Total Wine` that has no date yet. */
  isLabelledTotal(cells: string[]): boolean {
    if (!this.isDated || this.isSparse(cells)) return cells.some(mentionsTotal);
    const date = cells[this.#dateColumn] ?? "";
    return mentionsTotal(date) ||
      (isBlank(date) && cells.some((cell) => isBareTotal(cell) || isUnmistakableTotal(cell)));
  }

  /** Whether a row has no digit, and words where the records have amounts, as a header or a row of units has. */
  hasWordsForAmounts(cells: string[]): boolean {
    return !cells.some((cell) => /\d/.test(cell)) &&
      this.#seen.columns.some(({ amounts }, at) => amounts > 0 && kindOf(cells[at]) === "text");
  }

  /** Whether a row has fewer filled cells than any record with a date. */
  isSparse(cells: string[]): boolean {
    return this.isDated && countFilled(cells) < this.#seen.fewest;
  }

  /** Whether a figure of the latest record is the sum of those above it. Undefined if there are too many to tell. */
  addsUp(latest: string[]): boolean | undefined {
    if (this.isComplete) return undefined;
    return this.records > 2 && this.#seen.columns.some(({ sum }, at) => {
      const value = roughValue(latest[at]);
      return value !== 0 && Math.abs(sum - 2 * value) < 0.005;
    });
  }

  #chooseColumns(): void {
    const { records, columns } = this.#seen;
    if (records === 0) return;
    const most = Math.max(...columns.map(({ dates }) => dates));
    this.#dateColumn = most * 2 >= records ? columns.findIndex(({ dates }) => dates === most) : -1;
    const full = [...columns.keys()].filter((at) =>
      columns[at]!.filled === records && columns[at]!.amounts === 0
    );
    const numbered = full.filter((at) => columns[at]!.withDigit === records);
    // A time in another spelling, such as epoch seconds, serves as an id.
    this.#idColumn = full.find((at) => namesId(this.#names[at]!)) ??
      numbered.find((at) => namesDate(this.#names[at])) ?? (full[0] === 0 ? 0 : numbered[0] ?? -1);
    const column = this.isDated ? this.#dateColumn : this.#idColumn;
    this.digitColumn = (columns[column]?.digitFirst ?? 0) >= (this.isDated ? most : records) ? column : -1;
  }
}

/** Good enough to see that a row adds up. 0 for a cell that is no amount. */
function roughValue(cell = ""): number {
  const amount = parseAmount(cell);
  return amount ? Number(formatDecimal(amount)) : 0;
}
