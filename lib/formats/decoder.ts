// Every format is turned into lines of JSON, so that one scanner serves them all.

import type { Format, InputSpec } from "../job.ts";
import type { PlainTable } from "./table/plain.ts";

/** Each line that is not blank goes to one of these, or is the header. `line` is counted from 1. */
export interface RowSink {
  /** One JSON value on one line. Bytes are only lent for the call, and the scanner still validates them. */
  row(json: string | Uint8Array, line: number): void;
  /** `count` whole lines of NDJSON at once, which are only lent. A sink that must see each row lacks it. */
  lines?(text: Uint8Array, firstLine: number, count: number): void;
  bad(error: string, text: string, line: number): void;
  /** A line that is no record. `rule` is one of a few fixed words, such as "title" or "repeated header". */
  skip(rule: string, text: string, line: number): void;
  /** Whether `--filter` would drop this record. If the decoder then leaves it out, it tells `filtered`. */
  wouldDrop?(json: string): boolean;
  filtered(): void;
  /** The whole message, with the input's name. One that has been given before is not shown again. */
  warn(message: string): void;
}

/** `rows`, for a decoder whose lines stand elsewhere in the input than it counts. */
export function renumbered(rows: RowSink, inInput: (line: number) => number): RowSink {
  return {
    row: (json, line) => rows.row(json, inInput(line)),
    bad: (error, text, line) => rows.bad(error, text, inInput(line)),
    skip: (rule, text, line) => rows.skip(rule, text, inInput(line)),
    wouldDrop: rows.wouldDrop,
    filtered: () => rows.filtered(),
    warn: (message) => rows.warn(message),
  };
}

/** What a decoder knows between two records. It is plain data, because checkpoints keep it. */
export type DecoderMemo = Record<string, unknown>;

export interface Header {
  /** 0 if the names do not come from the input. */
  line: number;
  /** As they are named in the records. */
  columns: string[];
  delimiter?: string;
}

/** Rows do not depend on how the text is cut into chunks, and each is given as soon as it is whole. */
export interface Decoder {
  /** Takes UTF-8 that it may keep. */
  push(text: Uint8Array, rows: RowSink): void;
  end(rows: RowSink): void;
  /**
   * A decoder made from `memo`, and given the last `pending` bytes pushed so far and then the rest, gives
   * exactly the rows that this one has not given yet.
   */
  resumePoint(): { pending: number; memo: DecoderMemo };
  /** How many whole rows wait for later ones to show what they are, as under `--multiline`. */
  heldRows?(): number;
  /** For a format with columns, once they are known. */
  header?(): Header | undefined;
  /** For a decoder that finds the format out itself. */
  format?(): Format | undefined;
  /**
   * For a table whose ordinary rows another reader can take. Defined only between two rows below the header, while
   * nothing is held back. It is the same object for as long as the layout is the same.
   */
  plainRows?(): PlainTable | undefined;
  /** The same for a log whose records are single lines: the JSON of a memo from which a decoder reads them alike. */
  plainLines?(): string | undefined;
  /** That many lines were read elsewhere, while one of those two was defined. Gives the number of the first. */
  passOver?(lines: number): number;
}

export interface DecoderOptions {
  maxRecord: number;
  /** The input is all there, so reading ahead to guess its layout holds up nothing. */
  stored: boolean;
  /** Options or the input's name have chosen the format, and not its text. */
  isDeclared?: boolean;
  memo?: DecoderMemo;
  /** For NDJSON that the scanner also reads as it is, and to which CR is a blank. */
  onlyLfEndsLines?: boolean;
}

/** Each format's module exports one, as `open`. */
export type DecoderFactory = (spec: InputSpec, options: DecoderOptions) => Decoder;
