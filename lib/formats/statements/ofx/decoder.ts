// The ofx format: OFX and QFX, with a record for each `STMTTRN`. It states no opening balance, so none is checked.

import { RunError } from "../../../errors.ts";
import type { InputSpec } from "../../../job.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions, RowSink } from "../../decoder.ts";
import { example } from "../../faults.ts";
import { DECLARES_ENTITIES, MOST_NESTED, TOO_DEEP } from "../../xml_limits.ts";
import {
  amountOf,
  dayOf,
  type Entry,
  entryJson,
  GET_A_WHOLE_COPY,
  NOT_BOOKED,
  referenceOf,
} from "../entry.ts";
import { lineBreaksIn, MarkupDecoder } from "../markup_decoder.ts";
import { type Token, tokenize } from "./tags.ts";

/** An element whose values are gathered, by their names, until it ends. */
type Item = { name: string; line: number; written: string; values: Record<string, string | undefined> };

type State = {
  line: number;
  /** The start of a comment or a CDATA section. */
  unfinished: string;
  /** The open elements. An empty value without a closing tag stays among them until its parent ends. */
  path: string[];
  /** The text after the last tag, if that was an opening one. */
  value: string | null;
  item: Item | null;
  account?: string;
  currency?: string;
  hasRoot: boolean;
  hasNegativeAmounts: boolean;
  /** The line of the first. */
  unsignedDebit?: number;
};

/** A transaction, a pending one, a trade in securities or a loan's payment, and a server's verdict. */
const ITEMS = ["STMTTRN", "STMTTRNP", "INVTRAN", "LOANSTMTTRN", "STATUS"];
const STATEMENT = /^(?:CC|INV|LOAN)?STMTRS$/;

export const open: DecoderFactory = (spec, options) => new OfxDecoder(spec, options);

class OfxDecoder extends MarkupDecoder {
  readonly #state: State;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    this.#state = structuredClone(options.memo?.state as State | undefined) ??
      {
        line: 1,
        unfinished: "",
        path: [],
        value: null,
        item: null,
        hasRoot: false,
        hasNegativeAmounts: false,
      };
  }

  protected get line(): number {
    return this.#state.line;
  }

  protected memo(): DecoderMemo {
    return { state: structuredClone(this.#state) };
  }

  protected read(text: string, rows: RowSink): void {
    const state = this.#state;
    state.unfinished = tokenize(
      state.unfinished + text,
      (token, written) => this.#take(token, written, rows),
    );
    this.checkLength(state.unfinished.length);
  }

  protected finish(rest: string, rows: RowSink): void {
    const { name } = this;
    const { path, item, line, hasRoot, hasNegativeAmounts, unsignedDebit } = this.#state;
    if (unsignedDebit !== undefined && !hasNegativeAmounts) {
      rows.warn(
        `${name}:${unsignedDebit}: no amount is negative, though this transaction is a DEBIT; ` +
          "the bank may leave signs out, so ask it for another format",
      );
    }
    if (path.includes("OFX")) {
      const text = (item?.written ?? "") + rest;
      rows.bad(
        `the statement is cut off before </OFX>; ${GET_A_WHOLE_COPY}`,
        text.trim(),
        item?.line ?? line,
      );
    } else if (!hasRoot && (line > 1 || rest.trim() !== "" || path.length > 0)) {
      throw new RunError(`${name}: it has no <OFX>; ${GET_A_WHOLE_COPY}, or give another --format`);
    }
  }

  #take(token: Token, written: string, rows: RowSink): void {
    const state = this.#state;
    if (token.kind === "other" && /^<!ENTITY/i.test(written)) throw this.#refusal(DECLARES_ENTITIES);
    if (token.kind === "text" && state.value !== null) this.checkLength((state.value += token.text).length);
    if (token.kind === "open") this.#open(token.name, rows);
    if (state.item) this.checkLength((state.item.written += written).length);
    if (token.kind === "close") this.#close(token.name, rows);
    state.line += lineBreaksIn(written);
  }

  #open(name: string, rows: RowSink): void {
    const state = this.#state;
    this.#endValue();
    if (name === "OFX" && state.path.includes(name)) {
      rows.bad(
        `the statement before this one is cut off; ${GET_A_WHOLE_COPY}`,
        state.item?.written ?? "",
        state.line,
      );
      state.item = null;
      state.path = [];
    }
    state.hasRoot ||= name === "OFX";
    if (STATEMENT.test(name)) state.account = state.currency = undefined;
    if (ITEMS.includes(name)) {
      // Some banks do not close a transaction.
      if (state.item) this.#close(state.item.name, rows);
      state.item = { name, line: state.line, written: "", values: {} };
    }
    if (state.path.push(name) > MOST_NESTED) throw this.#refusal(TOO_DEEP);
    state.value = "";
  }

  #close(name: string, rows: RowSink): void {
    const state = this.#state;
    this.#endValue();
    const depth = state.path.lastIndexOf(name);
    if (depth === -1) return;
    state.path.length = depth;
    const { item } = state;
    if (item === null || state.path.includes(item.name)) return;
    state.item = null;
    this.#readItem(item, rows);
  }

  /** A value ends at the next tag, whatever that is. */
  #endValue(): void {
    const state = this.#state;
    const { path, item } = state;
    const value = state.value?.trim();
    state.value = null;
    if (!value || ITEMS.includes(path.at(-1)!) || path.at(-1) === "OFX") return;
    const name = path.pop()!;
    // With ORIGCURRENCY in place of CURRENCY, the amount has been converted to the account's already.
    if (item && !path.includes("ORIGCURRENCY")) item.values[name] ??= value;
    if (name === "CURDEF") state.currency = value;
    if (name === "ACCTID" && !item) state.account = value;
  }

  #readItem({ name, line, written, values }: Item, rows: RowSink): void {
    const state = this.#state;
    const place = `${this.name}:${line}`;
    if (name === "STMTTRNP") return rows.skip(NOT_BOOKED, written, line);
    if (name === "STATUS") {
      if (values.SEVERITY !== "ERROR") return;
      const error = example(values.MESSAGE ?? values.CODE ?? "");
      return rows.warn(`${place}: the bank sent the error ${error} in place of data; ${GET_A_WHOLE_COPY}`);
    }
    if (name !== "STMTTRN") {
      rows.warn(
        `${this.name}: its trades in securities and payments on loans are skipped; export those as CSV`,
      );
      return rows.skip("investment or loan", written, line);
    }
    const entry = entryOf(values);
    if (typeof entry === "string") return rows.bad(entry, written.trim(), line);
    if (values.CORRECTFITID !== undefined) {
      rows.warn(
        `${place}: this corrects the transaction ${example(values.CORRECTFITID)}; drop one with --filter`,
      );
    }
    if (entry.amount![0] === "-") state.hasNegativeAmounts = true;
    else if (values.TRNTYPE?.toUpperCase() === "DEBIT" && /[1-9]/.test(entry.amount!)) {
      state.unsignedDebit ??= line;
    }
    rows.row(
      entryJson({ ...entry, account: state.account, currency: values.CURSYM ?? state.currency }),
      line,
    );
  }

  #refusal(cause: string): RunError {
    return new RunError(`${this.name}:${this.line}: it cannot be read (${cause}); ${GET_A_WHOLE_COPY}`);
  }
}

/** Gives the cause if it is a bad record. */
function entryOf(values: Item["values"]): Entry | string {
  const { TRNAMT = "", DTPOSTED = "" } = values;
  const amount = amountOf(withoutGrouping(TRNAMT.replace(/^[+-]\s*/, "")), TRNAMT[0] === "-");
  if (amount === undefined) return `the transaction's TRNAMT ${example(TRNAMT)} is no amount`;
  const date = dayOf(DTPOSTED);
  if (date === undefined) return `the transaction's DTPOSTED ${example(DTPOSTED)} is no date`;
  return {
    date,
    value_date: dayOf(values.DTAVAIL),
    amount,
    id: values.FITID,
    reference: referenceOf(values.REFNUM) ?? referenceOf(values.CHECKNUM),
    name: values.NAME ?? values.EXTDNAME,
    text: values.MEMO,
  };
}

/** OFX forbids groups of thousands, yet banks write them. A lone point or comma is always the decimal mark. */
function withoutGrouping(written: string): string {
  const [, whole, separator, fraction] =
    /^(\d{1,3}([ \u00a0'.,])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d*)$/.exec(written) ?? [];
  return whole === undefined ? written : whole.replaceAll(separator!, "") + fraction;
}
