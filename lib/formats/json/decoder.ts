// The json format: values one after another, in any layout. An array that starts with an object is not a
// record but holds records. `[]` holds none if it is the whole input or stands beside such arrays. With
// --records, each value is an envelope, and only the array of that name in it holds records.

import { CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../../bytes.ts";
import type { InputSpec } from "../../job.ts";
import { MAX_NESTING } from "../../limits.ts";
import { isLineBreak, isOpener, isWhitespace, roughText } from "../bytes.ts";
import type { Decoder, DecoderFactory, DecoderMemo, DecoderOptions, RowSink } from "../decoder.ts";
import { excerpt, tooLong } from "../faults.ts";
import { HeldText, type LinePosition } from "../held_text.ts";
import { Envelope, type EnvelopeMemo } from "./envelope.ts";
import { findRecordEnd, findSwallowedRecord, type Recovery, startRecovery } from "./recovery.ts";
import { compact, JsonValueScanner } from "./value.ts";
import { recordsAdvice, recordsField, WrapperWatch } from "./wrapper.ts";

/** What the decoder knows of the text around the records. */
type Surroundings = {
  place: "top" | "before first" | "before element" | "after element" | "after damage";
  /** What the latest value at the top was. */
  latest: "nothing" | "record" | "array of records";
  /** The line of a `[]` that starts the input, until what follows shows its meaning. Otherwise 0. */
  emptyArrayLine: number;
  /** The line on which the latest element of an array started. */
  elementLine: number;
  /** The indentation of the current line, which is still growing if `inIndent`. */
  indent: number;
  inIndent: boolean;
};

/** `recovery` is present inside a record that has been reported and is being passed over. */
type Memo = LinePosition & Surroundings & { recovery?: string; envelope?: EnvelopeMemo };

const WORD = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const TOO_DEEP = `the record is nested deeper than the limit of ${MAX_NESTING}; flatten it`;
const CUT_OFF = "the input ends inside this JSON value; check that it was written to the end";
const ARRAY_CUT_OFF = "the array of records has no closing ]; check that it was written to the end";

export const open: DecoderFactory = (spec, options) => new JsonDecoder(spec, options);

class JsonDecoder implements Decoder {
  readonly #maxRecord: number;
  readonly #held: HeldText;
  readonly #around: Surroundings;
  readonly #value = new JsonValueScanner();
  /** Whether the first held byte is known to start a record, and whether that has been scanned to its end. */
  #record: "none" | "open" | "whole" = "none";
  /** The whitespace seen so far after a `[` at the top. */
  #gap = 0;
  /** A bad record is held, so that it can be reported whole, until `error` is gone. */
  #bad?: { recovery: Recovery; scanned: number; error?: string };
  #ended = false;
  readonly #recordsField?: string;
  /** With `--records`, the value that is being read. Its own text is read while the place is the top. */
  #envelope?: Envelope;
  readonly #wrapper: WrapperWatch;

  constructor({ name, records }: InputSpec, { maxRecord, memo }: DecoderOptions) {
    const saved = memo as Memo | undefined;
    const { place = "top", latest = "nothing", emptyArrayLine = 0, indent = 0, inIndent = true } = saved ??
      {};
    this.#maxRecord = maxRecord;
    this.#held = new HeldText(saved);
    this.#around = { place, latest, emptyArrayLine, elementLine: saved?.elementLine ?? 0, indent, inIndent };
    this.#recordsField = records;
    this.#envelope = saved?.envelope && new Envelope(records!, saved.envelope);
    this.#wrapper = new WrapperWatch(name, latest === "nothing");
    if (saved?.recovery) this.#bad = { recovery: JSON.parse(saved.recovery), scanned: 0 };
  }

  push(text: Uint8Array, rows: RowSink): void {
    this.#held.append(text);
    while (this.#step(rows));
  }

  end(rows: RowSink): void {
    this.#ended = true;
    while (this.#step(rows));
    if (this.#around.place !== "top") rows.bad(ARRAY_CUT_OFF, "", this.#held.line);
    else this.#envelope?.cutOff(CUT_OFF, rows);
    this.#leaveValue();
    this.#wrapper.end((message) => rows.warn(message));
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const { pending, position } = this.#held.resumePoint();
    const memo: DecoderMemo = { ...position, ...this.#around };
    if (this.#bad && !this.#bad.error) memo.recovery = JSON.stringify(this.#bad.recovery);
    if (this.#envelope) memo.envelope = this.#envelope.memo();
    return { pending, memo };
  }

  /** Gives false when it needs more text. */
  #step(rows: RowSink): boolean {
    if (this.#bad) return this.#passBadRecord(rows);
    if (this.#record !== "none") return this.#readRecord(rows);
    if (this.#envelope && this.#around.place === "top") return this.#readEnvelope(rows);
    const { bytes, start, end } = this.#held;
    let at = start;
    while (at < end && isWhitespace(bytes[at]!)) at++;
    this.#skip(at - start);
    if (at === end) return false;
    if (this.#around.place !== "top") return this.#readInArray(bytes[at]!, rows);
    if (this.#recordsField === undefined) {
      return bytes[at] === OPEN_BRACKET ? this.#openArray(rows) : this.#startTopRecord(rows);
    }
    this.#envelope = new Envelope(this.#recordsField, { line: this.#held.line, margin: this.#around.indent });
    return true;
  }

  #readEnvelope(rows: RowSink): boolean {
    const envelope = this.#envelope!;
    const stop = envelope.scan(this.#held.peek(this.#held.length), rows);
    this.#skip(envelope.used);
    if (stop === "array") this.#around.place = "before first";
    else if (stop === "end") this.#leaveValue();
    return stop !== "more";
  }

  #leaveValue(): void {
    this.#around.place = "top";
    this.#envelope = undefined;
  }

  #openArray(rows: RowSink): boolean {
    const { bytes, start, length, line } = this.#held;
    const around = this.#around;
    const reach = Math.min(length, this.#maxRecord + 1);
    while (this.#gap + 1 < reach && isWhitespace(bytes[start + this.#gap + 1]!)) this.#gap++;
    const second = this.#gap + 1;
    if (second === length && length <= this.#maxRecord && !this.#ended) return false;
    this.#gap = 0;

    const byte = second < reach ? bytes[start + second] : undefined;
    if (byte === OPEN_BRACE) {
      Object.assign(around, { place: "before element", latest: "array of records", emptyArrayLine: 0 });
      this.#skip(1);
    } else if (byte === CLOSE_BRACKET && around.latest !== "record" && around.emptyArrayLine === 0) {
      if (around.latest === "nothing") around.emptyArrayLine = line;
      this.#skip(second + 1);
    } else {
      this.#startTopRecord(rows);
    }
    return true;
  }

  #startTopRecord(rows: RowSink): true {
    const around = this.#around;
    if (around.emptyArrayLine > 0) rows.row("[]", around.emptyArrayLine);
    around.emptyArrayLine = 0;
    around.latest = "record";
    this.#record = "open";
    return true;
  }

  #readInArray(byte: number, rows: RowSink): true {
    const around = this.#around;
    const { line } = this.#held;
    if (byte === COMMA || byte === CLOSE_BRACKET) {
      if (around.place === "before element" || (around.place === "before first" && byte === COMMA)) {
        rows.bad("invalid JSON: no record follows a comma; remove the comma", ",", line);
      }
      around.place = byte === COMMA ? "before element" : "top";
      if (byte === CLOSE_BRACKET) this.#envelope?.closeArray();
      this.#skip(1);
    } else if (this.#startsNextFile(byte)) {
      rows.bad(ARRAY_CUT_OFF, "", line);
      this.#leaveValue();
    } else {
      if (around.place === "after element") {
        rows.bad("invalid JSON: two records need a comma between them", "", line);
      }
      around.place = "before element";
      around.elementLine = line;
      this.#record = "open";
    }
    return true;
  }

  /** Whether the array was cut off, and the byte starts the value after it. */
  #startsNextFile(byte: number): boolean {
    const { place, inIndent, indent, elementLine } = this.#around;
    const envelope = this.#envelope;
    if (!inIndent || place === "before first") return false;
    if (envelope === undefined) return byte === OPEN_BRACKET && place !== "before element";
    // An envelope on one line has no elements on the next, unless each has a line and a comma of its own.
    return byte === OPEN_BRACE && indent <= envelope.margin && elementLine === envelope.line &&
      place !== "before element";
  }

  #readRecord(rows: RowSink): boolean {
    const { bytes, start, length } = this.#held;
    const value = this.#value;
    if (this.#record === "open") {
      const verdict = value.scan(bytes, start, start + Math.min(length, this.#maxRecord + 1));
      if (value.length > this.#maxRecord) return this.#refuse(this.#describeLength(), rows);
      if (verdict === "too deep") return this.#refuse(TOO_DEEP, rows);
      if (verdict === "damaged") return this.#setAside(this.#describeDamage(), rows);
      if (verdict === "unfinished") {
        if (!this.#ended) return false;
        if (!value.isLoneWord || this.#around.place !== "top") return this.#setAside(CUT_OFF, rows);
      }
      this.#record = "whole";
    }

    if (!isOpener(bytes[start]!)) {
      if (value.length === length && !this.#ended) return false;
      if (!this.#isScalarRecord()) {
        return this.#setAside("not a JSON value; check the text, or --format", rows);
      }
    }
    const { line } = this.#held;
    const json = compact(this.#finishRecord(value.length, "after element"));
    if (this.#around.place === "top") this.#wrapper.see(json);
    rows.row(json, line);
    return true;
  }

  #describeLength(): string {
    const field = this.#around.place === "top"
      ? recordsField(this.#held.peek(this.#value.length))
      : undefined;
    return tooLong(this.#maxRecord) + (field === undefined ? "" : `, or, ${recordsAdvice(field)}`);
  }

  /** A stray word, or a name that has lost its object, must not pass for a record. */
  #isScalarRecord(): boolean {
    const { bytes, start, length } = this.#held;
    const end = this.#value.length;
    if (bytes[start] !== QUOTE && !WORD.test(roughText(this.#held.peek(end)))) return false;
    const next = bytes[start + end]!;
    if (end === length || isWhitespace(next)) return true;
    return this.#around.place === "top"
      ? isOpener(next) || next === QUOTE
      : next === COMMA || next === CLOSE_BRACKET;
  }

  #describeDamage(): string {
    const accepted = new HeldText(this.#held);
    accepted.append(this.#held.peek(this.#value.length));
    accepted.skip(accepted.length);
    return `invalid JSON: expected ${this.#value.wanted} on line ${accepted.line}`;
  }

  #setAside(error: string, rows: RowSink): true {
    const next = findSwallowedRecord(this.#held.peek(this.#value.length), this.#around.indent);
    if (next === -1) this.#bad = { recovery: this.#startRecovery(false), scanned: 0, error };
    else this.#reportDamage("the JSON value is cut off where the next one starts", next, rows);
    return true;
  }

  #refuse(error: string, rows: RowSink): true {
    rows.bad(error, excerpt(this.#held.peek(this.#value.length)), this.#held.line);
    this.#bad = { recovery: this.#startRecovery(true), scanned: 0 };
    return true;
  }

  #startRecovery(isSound: boolean): Recovery {
    const { place, indent } = this.#around;
    const firstByte = this.#held.bytes[this.#held.start]!;
    return startRecovery({ margin: indent, isElement: place !== "top", isSound, firstByte });
  }

  #passBadRecord(rows: RowSink): boolean {
    const bad = this.#bad!;
    const { bytes, start, length, line } = this.#held;
    const reach = bad.error ? Math.min(length, this.#maxRecord + 1) : length;
    const end = findRecordEnd(bad.recovery, bytes, start + bad.scanned, start + reach);
    bad.scanned = reach;

    if (end !== -1 || (this.#ended && reach === length && (!bad.error || length <= this.#maxRecord))) {
      const recordLength = end === -1 ? length : end - start;
      if (bad.error) this.#reportDamage(bad.error, recordLength, rows);
      else this.#finishRecord(recordLength, "after damage");
      // The end of the input has been reported with the record, and need not be with its array too.
      if (end === -1 && bad.error === CUT_OFF) this.#leaveValue();
      return true;
    }
    if (bad.error && reach <= this.#maxRecord) return false;
    if (bad.error) rows.bad(bad.error, excerpt(this.#held.peek(reach)), line);
    this.#bad = { recovery: bad.recovery, scanned: 0 };
    this.#skip(reach);
    return reach < length || this.#ended;
  }

  #reportDamage(error: string, length: number, rows: RowSink): void {
    const { line } = this.#held;
    rows.bad(error, roughText(this.#finishRecord(length, "after damage")).trimEnd(), line);
  }

  #finishRecord(length: number, placeInArray: Surroundings["place"]): Uint8Array {
    const record = this.#held.peek(length);
    this.#skip(length);
    if (this.#around.place !== "top") this.#around.place = placeInArray;
    this.#value.reset();
    this.#record = "none";
    this.#bad = undefined;
    return record;
  }

  /** Uses up bytes, and keeps track of the indentation. */
  #skip(length: number): void {
    const { bytes, start, line, afterCr } = this.#held;
    const around = this.#around;
    const end = start + length;
    this.#held.skip(length);
    let at = start;
    if (this.#held.line > line || (length > 0 && afterCr && isLineBreak(bytes[start]!))) {
      for (at = end; !isLineBreak(bytes[at - 1]!);) at--;
      around.indent = 0;
      around.inIndent = true;
    }
    for (; at < end && around.inIndent; at++) {
      if (isWhitespace(bytes[at]!)) around.indent++;
      else around.inIndent = false;
    }
  }
}
