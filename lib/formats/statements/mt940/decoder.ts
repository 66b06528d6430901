// The mt940 format: SWIFT's MT940 and MT942, with a record for each `:61:` and the `:86:` after it.

import type { InputSpec } from "../../../job.ts";
import { exactText, roughText, withoutByteOrderMark } from "../../bytes.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions, Header, RowSink } from "../../decoder.ts";
import { tooLong } from "../../faults.ts";
import { LineDecoder } from "../../line_decoder.ts";
import {
  differenceOf,
  imbalanceOf,
  type Imbalances,
  noteImbalance,
  sumOf,
  warnOfOtherImbalances,
} from "../balances.ts";
import { entryJson, GET_A_WHOLE_COPY, HEADER, NOT_BOOKED, warnOfEncoding } from "../entry.ts";
import { balanceOf, statementLineOf, totalOf } from "./fields.ts";
import { informationOf } from "./information.ts";

/** An entry that further lines may continue. Its last field is the one that they go to. */
type OpenEntry = { line: number; length: number; fields: { tag: string; lines: string[] }[] };

type Statement = {
  line: number;
  account?: string;
  currency?: string;
  /** Set from an opening balance to its closing one. */
  opening?: string;
  /** Of the entries since the opening balance. */
  sum: string;
  /** Of the debits and credits that an MT942 states. */
  statedSum?: string;
  /** Whether a closing balance, a total or the message's end has shown that no entry is missing. */
  isWhole: boolean;
};

type State = {
  statement: Statement | null;
  entry: OpenEntry | null;
  imbalances: Imbalances;
  hasWarned: boolean;
};

/** Before the tag there may be a transmission's control characters, or the blocks of SWIFT's header. */
const FIELD = /^(?:[\0- ]*|.*\{4:\s*):(\d\d[A-Z]?|NS):(.*)$/s;
const END_OF_MESSAGE = /^-(?:\}.*|XXX)?[\0- ]*$/;
/** Old German software ends lines with this. */
const LINE_END = /@@(?=:\d\d[A-Z]?:|-)/;
/** Those that may follow an entry. Anything else there that looks like a tag is wrapped text. */
const AFTER_ENTRY = /^(?:20|6[0-245][FM]?|86|90[CD]|NS)$/;

export const open: DecoderFactory = (spec, options) => new Mt940Decoder(spec, options);

class Mt940Decoder extends LineDecoder {
  readonly #name: string;
  readonly #maxRecord: number;
  readonly #state: State;

  constructor({ name }: InputSpec, options: DecoderOptions) {
    super(options);
    this.#name = name;
    this.#maxRecord = options.maxRecord;
    this.#state = structuredClone(options.memo?.state as State | undefined) ??
      { statement: null, entry: null, imbalances: { count: 0, lastLine: 0 }, hasWarned: false };
  }

  override end(rows: RowSink): void {
    super.end(rows);
    this.#endEntry(rows);
    this.#endStatement(rows);
    warnOfOtherImbalances(this.#state.imbalances, this.#name, rows);
  }

  heldRows(): number {
    return Number(this.#state.entry !== null);
  }

  header(): Header {
    return HEADER;
  }

  protected override memo(): DecoderMemo {
    return { state: structuredClone(this.#state) };
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    const exact = exactText(bytes);
    if (exact === undefined && !this.#state.hasWarned) {
      this.#state.hasWarned = true;
      warnOfEncoding(this.#name, rows, line);
    }
    for (const text of withoutByteOrderMark(exact ?? roughText(bytes)).split(LINE_END)) {
      this.#take(text, line, rows);
    }
  }

  #take(text: string, line: number, rows: RowSink): void {
    const { entry, statement } = this.#state;
    const [, tag, value] = FIELD.exec(text) ?? [];
    if (tag !== undefined && !(entry && isWrappedText(tag, text, entry))) {
      return this.#readField(tag, value!, line, rows);
    }
    // Before a closing balance that is due, a dash is text.
    if (END_OF_MESSAGE.test(text) && statement?.opening === undefined) {
      this.#endEntry(rows);
      if (statement) statement.isWhole = true;
    } else if (entry) this.#continueEntry(entry, text, rows);
    else if (text.trim() !== "") rows.skip("outside an entry", text, line);
  }

  #readField(tag: string, value: string, line: number, rows: RowSink): void {
    const state = this.#state;
    if (state.entry && (tag === "86" || tag === "NS")) {
      state.entry.fields.push({ tag, lines: [] });
      return this.#continueEntry(state.entry, value, rows);
    }
    this.#endEntry(rows);
    if (tag === "20") this.#endStatement(rows);
    const statement = state.statement ??= { line, sum: "0", isWhole: false };
    if (tag === "61") {
      state.entry = { line, length: value.length, fields: [{ tag, lines: [value] }] };
      statement.isWhole = false;
    } else if (tag.startsWith("25")) statement.account = value;
    else if (tag === "34F") statement.currency = /[A-Z]{3}/.exec(value)?.[0];
    else if (/^6[02]/.test(tag)) this.#readBalance(tag, value, statement, line, rows);
    else if (tag.startsWith("90")) {
      statement.statedSum = sumOf(statement.statedSum ?? "0", totalOf(value, tag === "90D") ?? "0");
      statement.isWhole = true;
    }
  }

  #readBalance(tag: string, value: string, statement: Statement, line: number, rows: RowSink): void {
    const { opening, sum } = statement;
    const balance = balanceOf(value);
    const isClosing = tag.startsWith("62");
    if (!isClosing && opening !== undefined) this.#reportCut(statement, rows);
    const fault = balance === undefined
      ? "this balance cannot be read, so the entries are not checked"
      : isClosing && opening !== undefined && imbalanceOf(opening, sum, balance.amount);
    if (fault) noteImbalance(this.#state.imbalances, fault, this.#name, line, rows);
    statement.currency = balance?.currency ?? statement.currency;
    statement.opening = isClosing ? undefined : balance?.amount;
    statement.sum = "0";
    statement.isWhole = isClosing;
  }

  #continueEntry(entry: OpenEntry, text: string, rows: RowSink): void {
    entry.fields.at(-1)!.lines.push(text);
    if ((entry.length += text.length + 1) <= this.#maxRecord) return;
    rows.bad(tooLong(this.#maxRecord), `:61:${entry.fields[0]!.lines[0]}`, entry.line);
    this.#state.entry = null;
  }

  #endEntry(rows: RowSink): void {
    const { entry: open, statement } = this.#state;
    if (open === null || statement === null) return;
    this.#state.entry = null;
    const linesOf = (wanted: string): string[] =>
      open.fields.flatMap(({ tag, lines }) => tag === wanted ? lines : []);
    const written = (): string =>
      open.fields.map(({ tag, lines }) => `:${tag}:${lines.join("\n")}`).join("\n").trim();
    const { entry, isBooked } = statementLineOf(linesOf("61")) ?? {};
    if (entry === undefined) {
      return rows.bad("this :61: does not start with a date, C or D, and an amount", written(), open.line);
    }
    if (!isBooked) return rows.skip(NOT_BOOKED, written(), open.line);
    const { reference, name, text } = informationOf(linesOf("86"));
    statement.sum = sumOf(statement.sum, entry.amount!);
    rows.row(
      entryJson({
        ...entry,
        currency: statement.currency,
        account: statement.account,
        reference: reference ?? entry.reference,
        name: name || entry.name,
        // Each line of the non-SWIFT field starts with a code of two digits.
        text: text || linesOf("NS").map((line) => line.slice(2)).join(" ") || entry.text,
      }),
      open.line,
    );
  }

  #endStatement(rows: RowSink): void {
    const { statement, imbalances } = this.#state;
    if (statement === null) return;
    this.#state.statement = null;
    const { line, opening, sum, statedSum, isWhole } = statement;
    if (opening !== undefined) this.#reportCut(statement, rows);
    else if (!isWhole) {
      rows.warn(
        `${this.#name}:${line}: the statement has no balance, total or last line, so it may be cut off`,
      );
    } else if (statedSum !== undefined && differenceOf(statedSum, sum) !== "0") {
      const fault = `the entries give ${sum}, which does not balance the stated totals of ${statedSum}`;
      noteImbalance(imbalances, fault, this.#name, line, rows);
    }
  }

  #reportCut({ line }: Statement, rows: RowSink): void {
    rows.bad(`the statement is cut off before its closing balance; ${GET_A_WHOLE_COPY}`, "", line);
  }
}

/** A text may also be wrapped within a time of day, as in `T16` and `:20:37`. */
function isWrappedText(tag: string, text: string, { fields }: OpenEntry): boolean {
  return !AFTER_ENTRY.test(tag) ||
    (/^:20:[0-5]\d(?!\d)/.test(text) && /\d\d$/.test(fields.at(-1)!.lines.at(-1)!));
}
