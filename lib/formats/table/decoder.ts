// The csv and tsv formats: each row after the header is an object of strings, exactly as they are written.

import { RunError } from "../../errors.ts";
import { type BodyMemo, BodyReader } from "./body.ts";
import { type HeadMemo, HeadReader } from "./head_reader.ts";
import type { Decoder, DecoderFactory, DecoderMemo, Header, RowSink } from "../decoder.ts";
import { HeldText, type LinePosition } from "../held_text.ts";
import type { TableReadOptions } from "./head.ts";
import type { PlainTable } from "./plain.ts";

type Memo = LinePosition & (HeadMemo | BodyMemo);

export const open: DecoderFactory = (spec, { memo, ...options }) =>
  new CsvDecoder({ spec, usual: ",", ...options }, memo);

export const openTsv: DecoderFactory = (spec, { memo, ...options }) =>
  new CsvDecoder({ spec, usual: "\t", ...options }, memo);

export class CsvDecoder implements Decoder {
  readonly #options: TableReadOptions;
  readonly #held: HeldText;
  #reader: HeadReader | BodyReader;

  constructor(options: TableReadOptions, memo?: DecoderMemo) {
    const { name, delimiter } = options.spec;
    if (delimiter !== undefined && !/^[^"\r\n\uFEFF]+$/.test(delimiter)) {
      const given = JSON.stringify(delimiter);
      throw new RunError(`${name}: ${given} cannot part the cells of a table; give another --delimiter`);
    }
    const saved = memo as Memo | undefined;
    this.#options = options;
    this.#held = new HeldText(saved);
    this.#reader = saved?.header
      ? new BodyReader(this.#held, options, saved)
      : new HeadReader(this.#held, options, saved);
  }

  push(text: Uint8Array, rows: RowSink): void {
    this.#held.append(text);
    this.#read(false, rows);
  }

  end(rows: RowSink): void {
    this.#read(true, rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const { pending, position } = this.#held.resumePoint();
    return { pending, memo: { ...position, ...this.#reader.memo() } };
  }

  heldRows(): number {
    return this.#reader.heldRows;
  }

  header(): Header | undefined {
    return this.#body?.header();
  }

  plainRows(): PlainTable | undefined {
    return this.#held.length === 0 && !this.#held.afterCr ? this.#body?.plainRows() : undefined;
  }

  passOver(lines: number): number {
    const first = this.#held.line;
    this.#held.line += lines;
    if (lines > 0) this.#body!.passOver();
    return first;
  }

  get #body(): BodyReader | undefined {
    return this.#reader instanceof BodyReader ? this.#reader : undefined;
  }

  #read(ended: boolean, rows: RowSink): void {
    if (this.#reader instanceof HeadReader) {
      const head = this.#reader.read(ended, rows);
      if (!head) return;
      this.#reader = new BodyReader(this.#held, this.#options, head);
    }
    this.#reader.read(ended, rows);
  }
}
