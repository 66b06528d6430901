// The camt format: ISO 20022 camt.052, .053 and .054. Each child of a statement is read as a small tree, and dropped.

import { RunError } from "../../../errors.ts";
import type { InputSpec } from "../../../job.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions, RowSink } from "../../decoder.ts";
import { XmlError, type XmlParser, xmlParser } from "../../xml.ts";
import { imbalanceOf, type Imbalances, noteImbalance, sumOf, warnOfOtherImbalances } from "../balances.ts";
import { entryJson, GET_A_WHOLE_COPY, NOT_BOOKED } from "../entry.ts";
import { lineBreaksIn, MarkupDecoder } from "../markup_decoder.ts";
import { type Element, textOf } from "./element.ts";
import { entryOf, signedAmountOf, statusOf } from "./entry.ts";

type Statement = {
  account?: string;
  currency?: string;
  /** Of its booked entries so far. */
  sum: string;
  /** The first and the last of each type. */
  balances: Record<string, { first: string; last: string }>;
};

/** It is all that is known after the last tag outside a statement's children. */
type State = {
  /** The open elements, as they are written. */
  path: string[];
  line: number;
  /** The text since that tag. */
  unfinished: string;
  statement: Statement | null;
  hasMessage: boolean;
  imbalances: Imbalances;
};

const MESSAGE = /^BkToCstmr(?:AcctRpt|Stmt|DbtCdtNtfctn)/;
const STATEMENTS = ["Rpt", "Stmt", "Ntfctn"];
/** Booked: at the opening, at the close before, in between, and at the close. */
const BALANCE_TYPES = ["OPBD", "PRCD", "ITBD", "CLBD"];
/** Thrown to stop a parser, as the next of several joined files needs a new one. */
const END_OF_DOCUMENT = Symbol("end of document");

export const open: DecoderFactory = (spec, options) => new CamtDecoder(spec, options);

class CamtDecoder extends MarkupDecoder {
  readonly #state: State;
  #parser: XmlParser | undefined;
  /** What is to be added to the parser's line, and its position at the start of `unfinished`. */
  #linesBefore = 0;
  #position = 0;
  /** The open elements below the statement, and the line of the first. */
  readonly #elements: Element[] = [];
  #elementLine = 0;
  #rows!: RowSink;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(spec, options);
    this.#state = structuredClone(options.memo?.state as State | undefined) ??
      {
        path: [],
        line: 1,
        unfinished: "",
        statement: null,
        hasMessage: false,
        imbalances: { count: 0, lastLine: 0 },
      };
  }

  protected get line(): number {
    return this.#parser ? this.#linesBefore + this.#parser.line : this.#state.line;
  }

  protected memo(): DecoderMemo {
    // A string need not be copied, and this one may be long.
    const { unfinished, ...rest } = this.#state;
    return { state: { ...structuredClone(rest), unfinished } };
  }

  protected read(text: string, rows: RowSink): void {
    const state = this.#state;
    this.#rows = rows;
    state.unfinished += text;
    while (state.unfinished !== "") {
      try {
        if (this.#parser) this.#parser.write(text);
        else this.#startParser();
        return this.checkLength(state.unfinished.length);
      } catch (thrown) {
        if (thrown instanceof XmlError) {
          throw new RunError(
            `${this.name}:${this.line}: its XML cannot be read (${thrown.message}); ${GET_A_WHOLE_COPY}`,
          );
        }
        if (thrown !== END_OF_DOCUMENT) throw thrown;
        this.#parser = undefined;
      }
    }
  }

  protected finish(rest: string, rows: RowSink): void {
    const { path, unfinished, line, hasMessage, imbalances } = this.#state;
    warnOfOtherImbalances(imbalances, this.name, rows);
    if (path.length > 0 || rest.includes("<")) {
      const text = unfinished + rest;
      rows.bad(`the statement is cut off; ${GET_A_WHOLE_COPY}`, text.trim(), line + leadingLines(text));
    } else if (!hasMessage && (line > 1 || (unfinished + rest).trim() !== "" || this.#position > 0)) {
      throw new RunError(`${this.name}: it is no camt.052, .053 or .054 statement; give another --format`);
    }
  }

  /** After a checkpoint, the parser is first led into the elements that were open. */
  #startParser(): void {
    const state = this.#state;
    if (state.path.length === 0) {
      state.line += leadingLines(state.unfinished);
      state.unfinished = state.unfinished.trimStart();
    }
    const opening = state.path.map((name) => `<${name}>`).join("");
    let toPass = state.path.length;
    this.#linesBefore = state.line - 1;
    this.#position = opening.length;
    this.#parser = xmlParser({
      open: (name, { Ccy }, written) => toPass > 0 ? toPass-- : this.#open(name, written, Ccy),
      text: (text) => {
        const element = this.#elements.at(-1);
        if (element?.children.length === 0) element.text += text;
      },
      close: () => this.#close(),
    });
    this.#parser.write(opening + state.unfinished);
  }

  #open(name: string, written: string, currency: string | undefined): void {
    const state = this.#state;
    if (state.statement) {
      const element: Element = { name, text: "", currency, children: [] };
      this.#elements.at(-1)?.children.push(element);
      if (this.#elements.push(element) === 1) this.#elementLine = this.line;
      return;
    }
    state.hasMessage ||= MESSAGE.test(name);
    if (state.hasMessage && STATEMENTS.includes(name)) state.statement = { sum: "0", balances: {} };
    state.path.push(written);
    this.#takeText();
  }

  #close(): void {
    const state = this.#state;
    const element = this.#elements.pop();
    if (this.#elements.length > 0) return;
    const text = this.#takeText();
    if (element) return this.#readChild(element, state.statement!, text);
    if (state.statement) this.#checkBalances(state.statement);
    state.statement = null;
    state.path.pop();
    if (state.path.length === 0) throw END_OF_DOCUMENT;
  }

  /** Gives the text up to the parser's place, which is then done with. */
  #takeText(): string {
    const state = this.#state;
    const length = this.#parser!.position - this.#position;
    this.checkLength(length);
    const text = state.unfinished.slice(0, length);
    state.unfinished = state.unfinished.slice(length);
    state.line = this.line;
    this.#position += length;
    return text;
  }

  #readChild(element: Element, statement: Statement, text: string): void {
    if (element.name === "Ntry") this.#readEntry(element, statement, text.trim());
    if (element.name === "Acct") {
      statement.account = textOf(element, "Id", "IBAN") ?? textOf(element, "Id", "Othr", "Id") ??
        textOf(element, "Id", "BBAN") ?? textOf(element, "Id", "PrtryAcct", "Id");
      statement.currency = textOf(element, "Ccy");
    }
    if (element.name !== "Bal") return;
    const type = textOf(element, "Tp", "CdOrPrtry", "Cd") ?? textOf(element, "Tp", "Cd") ?? "";
    const amount = signedAmountOf(element);
    if (amount === undefined || !BALANCE_TYPES.includes(type)) return;
    statement.balances[type] = { first: statement.balances[type]?.first ?? amount, last: amount };
  }

  #readEntry(element: Element, statement: Statement, text: string): void {
    const [rows, line] = [this.#rows, this.#elementLine];
    if (statusOf(element).toUpperCase() !== "BOOK") return rows.skip(NOT_BOOKED, text, line);
    const entry = entryOf(element);
    if (typeof entry === "string") return rows.bad(entry, text, line);
    entry.account = statement.account;
    entry.currency ??= statement.currency;
    statement.sum = sumOf(statement.sum, entry.amount!);
    rows.row(entryJson(entry), line);
  }

  /** Each page of a long statement opens or closes with an interim balance. */
  #checkBalances({ sum, balances: { OPBD, PRCD, ITBD, CLBD } }: Statement): void {
    const opened = OPBD ?? PRCD;
    const opening = (opened ?? ITBD)?.first;
    const closing = (CLBD ?? (opened || ITBD?.first !== ITBD?.last ? ITBD : undefined))?.last;
    const fault = opening && closing && imbalanceOf(opening, sum, closing);
    if (fault) noteImbalance(this.#state.imbalances, fault, this.name, this.line, this.#rows);
  }
}

function leadingLines(text: string): number {
  return lineBreaksIn(text.slice(0, text.length - text.trimStart().length));
}
