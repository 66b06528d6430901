// What OFX and CAMT share: their bytes become text in pieces that end with a tag, in the character set that they state.

import { concat } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import type { InputSpec } from "../../job.ts";
import { exactText, roughText } from "../bytes.ts";
import type { Decoder, DecoderMemo, DecoderOptions, Header, RowSink } from "../decoder.ts";
import { tooLong } from "../faults.ts";
import { HEADER, warnOfEncoding } from "./entry.ts";

const TAG_END = 0x3e;
/** V8 enlarges its heap by how much outlives a collection, and the text in hand does. */
const READ_AT_ONCE = 4096;

/** `charset` is absent before the first tag, and null if the text states none but UTF-8. */
type Encoding = { charset?: string | null; hasWarned?: boolean };

export abstract class MarkupDecoder implements Decoder {
  protected readonly name: string;
  readonly #maxRecord: number;
  readonly #encoding: Encoding;
  /** What has come after the last tag. */
  #parts: Uint8Array[] = [];
  #pending = 0;

  constructor({ name }: InputSpec, { maxRecord, memo }: DecoderOptions) {
    this.name = name;
    this.#maxRecord = maxRecord;
    this.#encoding = { ...memo?.encoding as Encoding | undefined };
  }

  push(bytes: Uint8Array, rows: RowSink): void {
    for (let at = 0; at < bytes.length; at += READ_AT_ONCE) {
      this.#take(bytes.subarray(at, at + READ_AT_ONCE), rows);
    }
  }

  #take(bytes: Uint8Array, rows: RowSink): void {
    const end = bytes.lastIndexOf(TAG_END) + 1;
    if (end > 0) {
      this.#readTags(concat([...this.#parts.splice(0), bytes.subarray(0, end)]), rows);
      this.#pending = 0;
    }
    this.#parts.push(bytes.subarray(end));
    this.checkLength(this.#pending += bytes.length - end);
  }

  end(rows: RowSink): void {
    this.finish(roughText(concat(this.#parts)), rows);
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    return { pending: this.#pending, memo: { encoding: { ...this.#encoding }, ...this.memo() } };
  }

  header(): Header {
    return HEADER;
  }

  /** That on which the text read so far ends. */
  protected abstract get line(): number;

  /** `text` ends with `>`. */
  protected abstract read(text: string, rows: RowSink): void;

  /** `rest` is what follows the last `>`. */
  protected abstract finish(rest: string, rows: RowSink): void;

  protected abstract memo(): DecoderMemo;

  /** No entry after one that is too long could be trusted, so the run fails. */
  protected checkLength(length: number): void {
    if (length > this.#maxRecord) {
      throw new RunError(`${this.name}:${this.line}: ${tooLong(this.#maxRecord)}`);
    }
  }

  /** Banks often state another character set for what is UTF-8, as does text that `--encoding` has converted. */
  #readTags(bytes: Uint8Array, rows: RowSink): void {
    const encoding = this.#encoding;
    if (encoding.charset === undefined) encoding.charset = statedCharset(bytes);
    const whole = exactText(bytes);
    if (whole !== undefined) return this.read(whole, rows);
    // Tag by tag, so that the outcome does not depend on how the input comes in chunks.
    const stated = new TextDecoder(encoding.charset ?? "utf-8");
    for (let start = 0, end; start < bytes.length; start = end) {
      const piece = bytes.subarray(start, end = bytes.indexOf(TAG_END, start) + 1);
      const exact = exactText(piece);
      this.read(exact ?? stated.decode(piece), rows);
      if (exact !== undefined || encoding.charset !== null || encoding.hasWarned) continue;
      encoding.hasWarned = true;
      warnOfEncoding(this.name, rows, this.line);
    }
  }
}

/** By XML's declaration or OFX's header, either of which ends with the first `>`. */
function statedCharset(bytes: Uint8Array): string | null {
  const head = roughText(bytes.subarray(0, bytes.indexOf(TAG_END)));
  const [, label = ""] = /(?:encoding\s*=\s*["']|CHARSET: *)([\w-]+)/.exec(head) ?? [];
  try {
    const { encoding } = new TextDecoder(label.replace(/^(?=8859)/, "iso-").replace(/^(?=\d)/, "windows-"));
    return encoding.startsWith("utf-") ? null : encoding;
  } catch {
    return null;
  }
}

export function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
