// Tells the end of a table from its records: a total there is a bad record, and a footer gets a warning.
//
// A row that may be a total is held back, with all that follows it, until a record shows that it was not the last.

import type { RowSink } from "../decoder.ts";
import { counted, example } from "../faults.ts";
import { adviceIn, footerAdvice } from "./footer_advice.ts";
import { hasDate } from "./cell_kinds.ts";
import { LAST_ROWS } from "./plain.ts";
import type { TableProfile } from "./profile.ts";
import { isBareTotal, isUnmistakableTotal, mentionsTotal } from "./words.ts";

/** A record or a watermark line has `json`, and a bad row has `error`. */
type HeldRow = { text: string; line: number; json?: string; error?: string; role?: "total" | "footer" };

/** The rows since the last record that is like the others. `text` and `line` are those of the first. */
type Tail = {
  text: string;
  line: number;
  rows: number;
  /** Those that fit the header. */
  fitting: number;
  /** It is one bad row, whose own message says enough. */
  isExplained: boolean;
};

/** Plain data, which checkpoints keep. */
export type EndingMemo = {
  held: HeldRow[];
  tail: Tail | null;
  /** The record before the tail. */
  last: { text: string; line: number; cells: string[]; isDatedTotal: boolean } | null;
  /** The dated totals that stand right before `last`, which is one too. `text` and `line` are those of the first. */
  totalsBefore?: { text: string; line: number; rows: number };
  /** The warning about a row of the tail that is no record, should more records follow. */
  stray: string | null;
  hasWarned: boolean;
};

/** A total is the last row only if no more than this many notes follow it. */
const MAX_HELD_ROWS = 100;
const DROP_IT = "but is read as a record; drop such rows with --filter";
const OTHER_TABLE =
  "and the rows below it are named by the first header; put each table in a file of its own";

export class TableEnding {
  readonly #name: string;
  readonly #profile: TableProfile;
  readonly #skipFooter?: number;
  readonly #state: EndingMemo;

  constructor(input: { name: string; skipFooter?: number }, profile: TableProfile, memo?: EndingMemo) {
    this.#name = input.name;
    this.#skipFooter = input.skipFooter;
    this.#profile = profile;
    this.#state = memo
      ? structuredClone(memo)
      : { held: [], tail: null, last: null, stray: null, hasWarned: false };
  }

  /** The next record would have no effect but to be written. */
  get isIdle(): boolean {
    const { held, stray, last } = this.#state;
    return held.length === 0 && stray === null && !last?.isDatedTotal;
  }

  get heldRows(): number {
    return this.#state.held.filter(({ role, error }) => role ?? error).length;
  }

  memo(): EndingMemo {
    const { held, tail } = this.#state;
    return { ...this.#state, held: [...held], tail: tail && { ...tail } };
  }

  /** A row that fits the header. */
  record(cells: string[], json: string, text: string, line: number, rows: RowSink): void {
    // Messages here advise --filter, so a row that it drops must cause none.
    if (rows.wouldDrop && this.#isOdd(cells) && rows.wouldDrop(json)) {
      if (this.#state.tail) this.#state.tail.rows++;
      return rows.filtered();
    }
    const role = this.#roleOf(cells, text, line);
    if (role) {
      this.#extendTail(text, line, 1);
      return this.#pass({ text, line, json, role }, rows);
    }
    const { last, tail, totalsBefore } = this.#state;
    const isDatedTotal = this.#skipFooter !== 0 && cells.some(isUnmistakableTotal) && hasDate(cells);
    if (isDatedTotal && last?.isDatedTotal && tail === null) {
      this.#state.totalsBefore = {
        ...totalsBefore ?? { text: last.text, line: last.line },
        rows: (totalsBefore?.rows ?? 0) + 1,
      };
    } else if (!this.isIdle) this.#resume(rows);
    this.#profile.learn(cells);
    if (this.#profile.records === 2 && last) this.#judgeFirstRow(rows);
    this.#state.tail = null;
    this.#state.last = { text, line, cells, isDatedTotal };
    rows.row(json, line);
  }

  /** A bad row that is surely a record. It is no part of a footer, and nor is anything above it. */
  damaged(error: string, text: string, line: number, rows: RowSink): void {
    if (!this.isIdle) this.#resume(rows);
    this.passOver();
    rows.bad(error, text, line);
  }

  /** A bad row that may be part of a footer. */
  bad(error: string, text: string, line: number, rows: RowSink): void {
    const isFirst = this.#state.tail === null;
    this.#extendTail(text, line, 0).isExplained = isFirst && adviceIn(error) !== undefined;
    this.#pass({ text, line, error }, rows);
  }

  watermark(json: string, line: number, rows: RowSink): void {
    this.#pass({ text: json, line, json }, rows);
  }

  /** Records were read elsewhere. */
  passOver(): void {
    this.#state.tail = this.#state.last = null;
  }

  /** The header comes again, so one of several joined files ends here. */
  endSection(rows: RowSink): void {
    // Without that column, a faster reader has not shown all the totals.
    if (this.#profile.digitColumn !== -1) {
      this.#release(rows, "drop it with --filter, or read each file by itself");
    }
    if (this.#state.tail) this.#state.tail.rows++;
  }

  end(rows: RowSink): void {
    const { tail, last, totalsBefore } = this.#state;
    // A faster reader may have taken the start of a longer tail.
    const isCounted = this.#profile.digitColumn !== -1 || (tail?.fitting ?? 0) < LAST_ROWS;
    const remedy = (count: number) => footerAdvice(isCounted ? count + (this.#skipFooter ?? 0) : undefined);
    const totals = this.#release(rows, remedy(tail?.rows ?? 0));
    if (this.#skipFooter === 0 || !last) return;
    if (this.#looksLikeTotal(last.cells)) {
      const fix = remedy((totalsBefore?.rows ?? 0) + 1 + (tail?.rows ?? 0));
      const doubt = totalsBefore
        ? `lines ${totalsBefore.line} (${
          example(totalsBefore.text)
        }) to ${last.line} are read as records; if they are totals`
        : `line ${last.line} (${example(last.text)}) is read as a record; if it is a total`;
      this.#warn(`${doubt}, ${fix}`, rows);
    } else if (tail && tail.rows > totals && !tail.isExplained) {
      const start = `line ${tail.line} (${example(tail.text)})`;
      const subject = tail.rows === 1
        ? `the last row, ${start}, is`
        : `the last ${tail.rows} rows, from ${start}, are`;
      const kept = tail.fitting > totals ? `, yet read as ${counted(tail.fitting - totals, "record")}` : "";
      this.#warn(`${subject} unlike the rows above${kept}; for a footer, ${remedy(tail.rows)}`, rows);
    }
  }

  /** Whether a row may get a message that advises --filter. */
  #isOdd(cells: string[]): boolean {
    const profile = this.#profile;
    if (profile.lacksIdentity(cells) || cells.some(isUnmistakableTotal)) return true;
    if (profile.isComplete) return false;
    return cells.some(mentionsTotal) || (profile.records === 0 && !cells.some((cell) => /\d/.test(cell)));
  }

  #roleOf(cells: string[], text: string, line: number): HeldRow["role"] {
    const profile = this.#profile;
    if (this.#skipFooter === 0 || !profile.lacksIdentity(cells)) return undefined;
    const isTotal = profile.isLabelledTotal(cells);
    const isHeader = profile.isDated && !profile.isSparse(cells) && profile.hasWordsForAmounts(cells);
    if ((isTotal || isHeader) && profile.digitColumn !== -1) {
      const what = isHeader
        ? `the header of another table, but is read as a record, ${OTHER_TABLE}`
        : `a total or a balance, ${DROP_IT}`;
      this.#state.stray ??= `line ${line} (${example(text)}) looks like ${what}`;
    }
    if (isHeader) return "footer";
    if (isTotal) return "total";
    // A payment that is still pending has no date either, but has all its other cells.
    return profile.isSparse(cells) ? "footer" : undefined;
  }

  /** Only the second record shows whether the first was like the others. */
  #judgeFirstRow(rows: RowSink): void {
    const profile = this.#profile;
    const { cells, text, line } = this.#state.last!;
    if (this.#skipFooter === 0 || !profile.isDated || hasDate(cells)) return;
    const what = profile.isLabelledTotal(cells)
      ? "a balance"
      : profile.hasWordsForAmounts(cells) && "a part of the header";
    if (what) this.#warn(`line ${line} (${example(text)}) looks like ${what}, ${DROP_IT}`, rows);
  }

  /** For a last row that has passed for a record. */
  #looksLikeTotal(cells: string[]): boolean {
    const profile = this.#profile;
    if (cells.some(isUnmistakableTotal)) return true;
    if (!profile.isDated) return isBareTotal(cells[0]!) && (profile.addsUp(cells) ?? true);
    // `12 payments` starts as a date does.
    return !hasDate(cells) && (profile.isSparse(cells) || cells.some(isBareTotal));
  }

  #extendTail(text: string, line: number, fitting: 0 | 1): Tail {
    const tail = this.#state.tail ??= { text, line, rows: 0, fitting: 0, isExplained: false };
    tail.rows++;
    tail.fitting += fitting;
    tail.isExplained = false;
    return tail;
  }

  #pass(row: HeldRow, rows: RowSink): void {
    const { held } = this.#state;
    if (held.length === 0 && row.role !== "total") return give(row, rows);
    held.push(row);
    if (held.length > MAX_HELD_ROWS) give(held.shift()!, rows);
  }

  /** A record follows, so what is held stood in the middle of the table. */
  #resume(rows: RowSink): void {
    const state = this.#state;
    for (const row of state.held.splice(0)) give(row, rows);
    if (state.last?.isDatedTotal) {
      const { line, text } = state.totalsBefore ?? state.last;
      state.stray ??= `line ${line} (${example(text)}) looks like a total or a balance, ${DROP_IT}`;
    }
    delete state.totalsBefore;
    if (state.stray !== null && !state.hasWarned) {
      this.#warn(state.stray, rows);
      state.hasWarned = true;
    }
    state.stray = null;
  }

  /** Gives what is held as the end of a table, and the number of totals in it. */
  #release(rows: RowSink, remedy: string): number {
    const held = this.#state.held.splice(0);
    const fitting = held.filter(({ role }) => role);
    const last = this.#profile.digitColumn === -1 ? fitting.slice(-LAST_ROWS) : fitting;
    const totals = last.filter(({ role }) => role === "total");
    const lacking = this.#profile.isDated ? "date" : "id";
    const error = `the row is a total, without the ${lacking} that the records have; ${remedy}`;
    for (const row of held) give(totals.includes(row) ? { ...row, error } : row, rows);
    this.#state.stray = null;
    return totals.length;
  }

  #warn(message: string, rows: RowSink): void {
    rows.warn(`${this.#name}: ${message}`);
  }
}

function give({ text, line, json, error }: HeldRow, rows: RowSink): void {
  if (error === undefined) rows.row(json!, line);
  else rows.bad(error, text, line);
}
