// Turns a log's lines into JSON on a scanning thread: by wasm/log_lines.ts where that can, and otherwise by a copy of
// the log's decoder. A line that does not simply give one record becomes an empty one, which the scanner declines.

import { encodeInto, NEWLINE } from "../../bytes.ts";
import type { InputSpec } from "../../job.ts";
import { JSON_BYTES, MOST_LINES, ROW_BYTES, ROW_END } from "../../record/scan/layout.ts";
import type { Wasm } from "../../record/wasm.ts";
import type { Decoder, DecoderMemo, RowSink } from "../decoder.ts";
import { LOGS } from "./formats.ts";
import * as pattern from "./pattern.ts";
import * as text from "./text.ts";

export interface LogSpec {
  format: string;
  input: InputSpec;
  maxRecord: number;
  memo: DecoderMemo;
  /** The address of the texts that `accessLogJson` needs. */
  labels: number;
}

/** No line's JSON from the WebAssembly is longer than this many times the line, and that many bytes more. */
const MOST_GROWTH = 4;
const SPARE_BYTES = 1024;

export class LineTranscoder {
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  /** Where each line of the latest block ends in the task's text. */
  private readonly lineEnds = new Int32Array(MOST_LINES);
  private textStart = 0;
  private textEnd = 0;
  /** Text is decoded much faster from memory that is not shared. */
  private copyOfText: Uint8Array | undefined = undefined;
  private decoder: Decoder | undefined = undefined;
  /** What the decoder has made of the latest line. */
  private json: string | Uint8Array | undefined = undefined;
  private isUsual = true;
  private readonly sink: RowSink;

  constructor(private readonly spec: LogSpec, memory: ArrayBufferLike, private readonly wasm: Wasm) {
    this.bytes = new Uint8Array(memory);
    this.words = new Int32Array(memory);
    const unusual = (): void => void (this.isUsual = false);
    this.sink = {
      row: (json) => this.json = json,
      bad: unusual,
      skip: unusual,
      filtered: unusual,
      warn: unusual,
    };
  }

  begin(textStart: number, textEnd: number): void {
    this.textStart = textStart;
    this.textEnd = textEnd;
    this.copyOfText = undefined;
  }

  /** Writes a line from `json` on for each of the next lines from `at` on, and gives their end. */
  transcodeBlock(at: number, json: number): number {
    const { bytes, wasm, lineEnds, textEnd, spec: { maxRecord } } = this;
    const limit = json + JSON_BYTES - SPARE_BYTES;
    let to = json;
    for (let line = 0; line < MOST_LINES && at < textEnd; line++) {
      const newline = wasm.findNewline(at);
      const fits = to + MOST_GROWTH * (newline - at) + SPARE_BYTES < limit;
      if (!fits && line > 0) break;
      if (fits && newline - at <= maxRecord) {
        to = this.quickly(at, to, limit) || this.byDecoder(at, newline, to, limit);
      }
      bytes[to++] = NEWLINE;
      lineEnds[line] = newline - this.textStart;
      at = newline + 1;
    }
    return to;
  }

  /** The scanner has given the rows the ends of the JSON lines. */
  restoreLineEnds(rows: number, count: number): void {
    const { words, lineEnds } = this;
    for (let line = 0; line < count; line++) words[rows + line * ROW_BYTES + ROW_END >> 2] = lineEnds[line]!;
  }

  private quickly(at: number, to: number, scratch: number): number {
    const { wasm, spec: { format, labels } } = this;
    if (format === "clf") return wasm.accessLogJson(at, to, labels);
    return format === "logfmt" ? wasm.logfmtJson(at, to, scratch) : 0;
  }

  private byDecoder(at: number, newline: number, to: number, limit: number): number {
    const { bytes, textStart } = this;
    const text = this.copyOfText ??= bytes.slice(textStart, this.textEnd);
    const decoder = this.decoder ??= this.openDecoder();
    const line = decoder.passOver!(0);
    this.json = undefined;
    this.isUsual = true;
    decoder.push(text.subarray(at - textStart, newline + 1 - textStart), this.sink);
    const json = this.json as string | Uint8Array | undefined;
    if (json === undefined || !this.isUsual || decoder.passOver!(0) !== line + 1) {
      // The line may have been a directive, and have changed the decoder.
      this.decoder = undefined;
      return to;
    }
    if (to + 3 * json.length > limit) return to;
    if (typeof json === "string") return to + encodeInto(json, bytes.subarray(to, limit));
    bytes.set(json, to);
    return to + json.length;
  }

  private openDecoder(): Decoder {
    const { format, input, maxRecord, memo } = this.spec;
    const { open } = LOGS[format] ?? (input.pattern === undefined ? text : pattern);
    return open(input, { maxRecord, stored: true, memo });
  }
}
