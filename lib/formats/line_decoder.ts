// What the formats share whose records are lines: cutting the text, the limit on a line's length, and resuming.

import type { Decoder, DecoderMemo, DecoderOptions, RowSink } from "./decoder.ts";
import { excerpt, tooLong } from "./faults.ts";
import { HeldText, type LinePosition } from "./held_text.ts";
import { type FramerMemo, RowFramer } from "./row_framer.ts";

export abstract class LineDecoder implements Decoder {
  readonly #maxRecord: number;
  readonly #held: HeldText;
  readonly #framer: RowFramer;

  constructor({ maxRecord, memo }: DecoderOptions) {
    const saved = memo as (LinePosition & FramerMemo) | undefined;
    this.#maxRecord = maxRecord;
    this.#held = new HeldText(saved);
    this.#framer = new RowFramer(this.#held, maxRecord, undefined, saved);
  }

  push(text: Uint8Array, rows: RowSink): void {
    this.#held.append(text);
    this.#readLines(false, rows);
  }

  end(rows: RowSink): void {
    this.#readLines(true, rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const { pending, position } = this.#held.resumePoint();
    return { pending, memo: { ...position, ...this.#framer.memo(), ...this.memo() } };
  }

  /** `bytes` has no line break, and is only lent. */
  protected abstract readLine(bytes: Uint8Array, line: number, rows: RowSink): void;

  /** What the format knows between two lines. */
  protected memo(): DecoderMemo {
    return {};
  }

  protected refuseLine(error: string, text: string, line: number, rows: RowSink): void {
    rows.bad(error, text, line);
  }

  #readLines(ended: boolean, rows: RowSink): void {
    for (let row; (row = this.#framer.next(ended));) {
      if (row.fault) this.refuseLine(tooLong(this.#maxRecord), excerpt(row.bytes), row.line, rows);
      else this.readLine(row.bytes, row.line, rows);
    }
  }
}
