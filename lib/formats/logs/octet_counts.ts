// Syslog in which each message follows its length in bytes (RFC 6587), and so may hold line breaks or end in none.

import { concat, isDigit, NO_BYTES, SPACE } from "../../bytes.ts";
import { isLineBreak, roughText } from "../bytes.ts";
import type { Decoder, DecoderMemo, DecoderOptions, RowSink } from "../decoder.ts";
import { excerpt, tooLong } from "../faults.ts";
import type { LogDecoder } from "./log_decoder.ts";

export const COUNTED_MESSAGE = /^([1-9]\d{0,8}) <\d{1,3}>/;
const START_OF_COUNTED_MESSAGE = /^(?:[1-9]\d{0,8}(?: (?:<\d{0,3})?)?)?$/;
const LONGEST_OPENING = "123456789 <123>".length;

/** Absent from the memo of a log of lines. */
type Counts = {
  /** Bytes that are still to be passed over, of a message that is too long. */
  skip: number;
  /** Text without a count has been reported, and the next count is being looked for. */
  isLost: boolean;
};

/** The first bytes decide whether the input has counts. If it has none, `messages` cuts it into lines. */
export class OctetCountingDecoder implements Decoder {
  #counts: Counts | "none" | "unknown";
  #held: Uint8Array[] = [];
  #pending = 0;
  /** Nothing can be read before so many bytes are held. */
  #needed = 0;

  constructor(private readonly messages: LogDecoder, private readonly options: DecoderOptions) {
    this.#counts = options.memo === undefined
      ? "unknown"
      : structuredClone(options.memo.counts as Counts) ?? "none";
  }

  push(text: Uint8Array, rows: RowSink): void {
    if (this.#counts === "none") return this.messages.push(text, rows);
    this.#held.push(text);
    if ((this.#pending += text.length) >= this.#needed) this.#read(false, rows);
  }

  end(rows: RowSink): void {
    this.#read(true, rows);
    this.messages.end(rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    const point = this.messages.resumePoint();
    if (this.#counts === "none") return point;
    return { pending: this.#pending, memo: { ...point.memo, counts: structuredClone(this.#counts) } };
  }

  plainLines(): string | undefined {
    return this.#counts === "none" ? this.messages.plainLines?.() : undefined;
  }

  passOver(lines: number): number {
    return this.messages.passOver(lines);
  }

  heldRows(): number {
    return this.messages.heldRows();
  }

  #read(ended: boolean, rows: RowSink): void {
    let rest = concat(this.#held);
    if (this.#counts === "unknown") {
      const length = lengthAt(rest, ended);
      if (length === "more") return;
      this.#counts = length === undefined ? "none" : { skip: 0, isLost: false };
    }
    this.#needed = 0;
    if (this.#counts === "none") {
      this.messages.push(rest, rows);
      rest = NO_BYTES;
    } else {
      for (let taken; rest.length > 0 && (taken = this.#take(rest, this.#counts, ended, rows));) {
        rest = rest.subarray(taken);
      }
    }
    this.#held = [rest];
    this.#pending = rest.length;
  }

  /** Gives how many bytes it has dealt with, or 0 if that takes more. */
  #take(text: Uint8Array, counts: Counts, ended: boolean, rows: RowSink): number {
    const { messages, options: { maxRecord } } = this;
    if (counts.skip > 0) {
      const skipped = Math.min(counts.skip, text.length);
      counts.skip -= skipped;
      return skipped;
    }
    if (isSeparator(text[0]!)) return 1;
    const length = lengthAt(text, ended);
    if (length === "more") return 0;
    if (length === undefined) {
      if (counts.isLost) return 1;
      const end = text.subarray(0, LONGEST_OPENING).findIndex(isLineBreak);
      if (end < 0 && text.length < LONGEST_OPENING && !ended) return 0;
      counts.isLost = true;
      const error = "a message lacks its length in bytes, or the one before it is longer than it says";
      messages.refuseMessage(error, excerpt(text.subarray(0, end < 0 ? LONGEST_OPENING : end)), rows);
      return 1;
    }
    counts.isLost = false;
    const start = text.indexOf(SPACE) + 1;
    const needed = start + Math.min(length, maxRecord + 1);
    if (text.length < needed && !ended) {
      this.#needed = needed;
      return 0;
    }
    let message = text.subarray(start, needed);
    if (length > maxRecord) {
      messages.refuseMessage(tooLong(maxRecord), excerpt(message), rows);
      counts.skip = length - message.length;
    } else if (message.length < length) {
      messages.refuseMessage(`the message of ${length} bytes is cut off`, roughText(message), rows);
    } else {
      while (message.length > 0 && isSeparator(message.at(-1)!)) message = message.subarray(0, -1);
      messages.readMessage(message, rows);
    }
    return needed;
  }
}

/** Some senders end a message with one of these too, inside its count or outside. */
function isSeparator(byte: number): boolean {
  return isLineBreak(byte) || byte === 0;
}

function lengthAt(text: Uint8Array, ended: boolean): number | "more" | undefined {
  if (text.length > 0 && !isDigit(text[0])) return undefined;
  const opening = String.fromCharCode(...text.subarray(0, LONGEST_OPENING));
  const digits = COUNTED_MESSAGE.exec(opening)?.[1];
  if (digits !== undefined) return Number(digits);
  return !ended && START_OF_COUNTED_MESSAGE.test(opening) ? "more" : undefined;
}
