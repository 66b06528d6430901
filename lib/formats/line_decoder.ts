// What the formats share whose records are lines: cutting the text, the limit on a line's length, and resuming.
// A line ends with LF, CRLF or a lone CR.

import { concat, NEWLINE, RETURN } from "../bytes.ts";
import { exactText, roughText, withoutByteOrderMark } from "./bytes.ts";
import type { Decoder, DecoderMemo, DecoderOptions, RowSink } from "./decoder.ts";
import { excerpt, NOT_UTF8, tooLong } from "./faults.ts";

type State = {
  line: number;
  /** An LF that comes next starts no new line. */
  afterCr: boolean;
  /** Truthy inside a line that is past the limit, has been reported, and is being passed over. */
  skipping: boolean | string | null;
  /** The start of the input has decided this, which a resumed run does not see again. */
  onlyLfEndsLines?: true;
};

export abstract class LineDecoder implements Decoder {
  readonly #maxRecord: number;
  readonly #state: State;
  /** The start of a line whose end has not come. */
  #parts: Uint8Array[] = [];
  #pending = 0;
  #memoJson: string | undefined;

  constructor({ maxRecord, memo, onlyLfEndsLines }: DecoderOptions) {
    const { line = 1, afterCr = false, skipping = false } = (memo ?? {}) as Partial<State>;
    this.#maxRecord = maxRecord;
    this.#state = { line, afterCr, skipping };
    if (onlyLfEndsLines || memo?.onlyLfEndsLines) this.#state.onlyLfEndsLines = true;
  }

  push(text: Uint8Array, rows: RowSink): void {
    const state = this.#state;
    const find = (byte: number, from: number): number =>
      (text.indexOf(byte, from) + 1 || text.length + 1) - 1;
    let [nextLf, nextCr] = [-1, state.onlyLfEndsLines ? text.length : -1];
    for (let start = 0; start < text.length;) {
      if (state.afterCr && text[start] === NEWLINE) start++;
      if (nextLf < start) nextLf = find(NEWLINE, start);
      if (nextCr < start) nextCr = find(RETURN, start);
      const end = Math.min(nextLf, nextCr);
      state.afterCr = text[end] === RETURN;
      if (end === text.length) return this.#hold(text.subarray(start), rows);
      this.#endLine(text.subarray(start, end), rows);
      start = end + 1;
    }
  }

  end(rows: RowSink): void {
    if (this.#pending > 0) this.#endLine(new Uint8Array(0), rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    return { pending: this.#pending, memo: { ...this.#state, ...this.memo() } };
  }

  /** That many lines were read elsewhere. Only between two lines. Gives the number of the first. */
  passOver(lines: number): number {
    return (this.#state.line += lines) - lines;
  }

  /** For `plainLines`. The first line may earn a warning, so the memo is that of a later one. */
  protected get memoBetweenLines(): string | undefined {
    const { line, skipping, afterCr } = this.#state;
    if (line === 1 || this.#pending > 0 || skipping || afterCr) return undefined;
    return this.#memoJson ??= JSON.stringify({ ...this.memo(), line: 2 });
  }

  /** To be called when `memo` may have changed. */
  protected forgetMemo(): void {
    this.#memoJson = undefined;
  }

  /** `bytes` has no line break, and is only lent. */
  protected abstract readLine(bytes: Uint8Array, line: number, rows: RowSink): void;

  /** What the format knows between two lines. */
  protected memo(): DecoderMemo {
    return {};
  }

  /** Refuses a line that is not UTF-8. */
  protected textOf(bytes: Uint8Array, line: number, rows: RowSink): string | undefined {
    const text = exactText(bytes);
    if (text !== undefined) return withoutByteOrderMark(text);
    this.refuseLine(NOT_UTF8, roughText(bytes), line, rows);
    return undefined;
  }

  protected refuseLine(error: string, text: string, line: number, rows: RowSink): void {
    rows.bad(error, text, line);
  }

  #hold(part: Uint8Array, rows: RowSink): void {
    if (this.#state.skipping || part.length === 0) return;
    this.#parts.push(part);
    this.#pending += part.length;
    if (this.#pending - Number(part.at(-1) === RETURN) <= this.#maxRecord) return;
    this.#refuseLong(this.#takeParts(), rows);
    this.#state.skipping = true;
  }

  #endLine(last: Uint8Array, rows: RowSink): void {
    const state = this.#state;
    if (this.#pending > 0) this.#parts.push(last);
    let bytes = this.#pending > 0 ? this.#takeParts() : last;
    if (state.onlyLfEndsLines && bytes.at(-1) === RETURN) bytes = bytes.subarray(0, -1);
    if (state.skipping) state.skipping = false;
    else if (bytes.length > this.#maxRecord) this.#refuseLong(bytes, rows);
    else this.readLine(bytes, state.line, rows);
    state.line++;
  }

  #takeParts(): Uint8Array {
    this.#pending = 0;
    return concat(this.#parts.splice(0));
  }

  /** Only so much is shown as is there however the text is cut. */
  #refuseLong(bytes: Uint8Array, rows: RowSink): void {
    const start = excerpt(bytes.subarray(0, this.#maxRecord + 1));
    this.refuseLine(tooLong(this.#maxRecord), start, this.#state.line, rows);
  }
}
