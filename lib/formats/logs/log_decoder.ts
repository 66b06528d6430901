// What the log formats share: a line is a record of strings, and with --multiline a line that is none
// continues the record before it.

import type { InputSpec } from "../../job.ts";
import type { DecoderFactory, DecoderMemo, DecoderOptions, RowSink } from "../decoder.ts";
import { excerpt, tooLong } from "../faults.ts";
import { LineDecoder } from "../line_decoder.ts";
import { isWatermarkLine } from "../watermark_line.ts";
import { GIVE_UNWRAP, hasContainerPrefix } from "./container_line.ts";
import { type Member, writeMembers } from "./member_writer.ts";

export interface LogFormat {
  open: DecoderFactory;
  /** Whether a line is a sign of this format. It is stricter than what the decoder reads. */
  recognizes(line: string): boolean;
  /** The line that it recognizes names the fields, and so is proof enough. */
  hasHeader?: true;
}

/** A record, a line that a rule passes over, the header, or why the line is none of these. */
export type ParsedLine = Member[] | { skip: string } | "header" | { misfit: string };

/** A record that further lines may still continue. */
interface OpenRecord {
  members: Member[];
  line: number;
  length: number;
  /** Blank lines count only once another line follows them. */
  gap: string;
}

const TOO_INTRICATE = "the line has too many parts to be matched; read it whole with --format text";
const ESCAPE = "\x1b";
const COLOUR_CODE = new RegExp(`${ESCAPE}\\[[\\d;]*[mK]`, "g");

export abstract class LogDecoder extends LineDecoder {
  /** Absent under --multiline, where a line depends on the one before. */
  readonly plainLines?: () => string | undefined;
  protected readonly isMultiline: boolean;
  readonly #maxRecord: number;
  /** A record that was too long has been reported, and its further lines go with it. */
  #open: OpenRecord | "too long" | null;

  constructor(spec: InputSpec, options: DecoderOptions) {
    super(options);
    this.isMultiline = spec.multiline === true;
    if (!this.isMultiline) this.plainLines = () => this.memoBetweenLines;
    this.#maxRecord = options.maxRecord;
    this.#open = structuredClone(options.memo?.open as OpenRecord | "too long" | undefined) ?? null;
  }

  override end(rows: RowSink): void {
    super.end(rows);
    this.#closeRecord(rows);
  }

  heldRows(): number {
    return Number(this.#open !== null && this.#open !== "too long");
  }

  /** For a message that something other than a line break has ended. It counts as one line. */
  readMessage(bytes: Uint8Array, rows: RowSink): void {
    this.readLine(bytes, this.passOver(1), rows);
  }

  refuseMessage(error: string, text: string, rows: RowSink): void {
    this.refuseLine(error, text, this.passOver(1), rows);
  }

  /** `text` is not blank. */
  protected abstract parse(text: string, line: number): ParsedLine;

  protected override memo(): DecoderMemo {
    return { open: structuredClone(this.#open) };
  }

  protected override refuseLine(error: string, text: string, line: number, rows: RowSink): void {
    this.#closeRecord(rows);
    rows.bad(error, text, line);
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    const text = this.textOf(bytes, line, rows);
    if (text === undefined) return;
    if (text.trim() === "") return this.#addBlank(text);
    if (isWatermarkLine(text)) {
      this.#closeRecord(rows);
      return rows.row(text.trim(), line);
    }

    let parsed;
    try {
      parsed = this.parse(withoutColours(text), line);
    } catch (thrown) {
      // A regular expression runs out of stack after some millions of repeats.
      if (!(thrown instanceof RangeError)) throw thrown;
      return this.refuseLine(TOO_INTRICATE, excerpt(bytes), line, rows);
    }
    if (typeof parsed === "object" && "misfit" in parsed) {
      if (this.#open === null) rows.bad(this.#faultOf(parsed.misfit, text), text, line);
      else this.#continueRecord(text, bytes.length, rows);
      return;
    }
    this.#closeRecord(rows);
    if (!Array.isArray(parsed)) this.forgetMemo();
    if (parsed === "header") return;
    if (!Array.isArray(parsed)) rows.skip(parsed.skip, text, line);
    else if (this.isMultiline) this.#open = { members: parsed, line, length: bytes.length, gap: "" };
    else rows.row(writeMembers(parsed), line);
  }

  #faultOf(misfit: string, text: string): string {
    if (hasContainerPrefix(text)) return `the line ${GIVE_UNWRAP}`;
    const remedy = this.isMultiline
      ? "it follows no record that --multiline could add it to"
      : "give --multiline if it continues the record before, or read such lines with --pattern or --format text";
    return `${misfit}; ${remedy}`;
  }

  #addBlank(text: string): void {
    const open = this.#open;
    if (open === null || open === "too long" || open.gap.length > this.#maxRecord) return;
    open.gap += `\n${text}`;
  }

  #continueRecord(text: string, length: number, rows: RowSink): void {
    const open = this.#open!;
    if (open === "too long") return;
    const last = open.members.at(-1)!;
    last[1] = `${last[1] ?? ""}${open.gap}\n${text}`;
    open.length += open.gap.length + 1 + length;
    open.gap = "";
    if (open.length <= this.#maxRecord) return;
    rows.bad(tooLong(this.#maxRecord), excerpt(writeMembers(open.members)), open.line);
    this.#open = "too long";
  }

  #closeRecord(rows: RowSink): void {
    const open = this.#open;
    if (open !== null && open !== "too long") rows.row(writeMembers(open.members), open.line);
    this.#open = null;
  }
}

/** A line that starts with a terminal's colour code was captured from one, and its codes are no part of the log. */
export function withoutColours(line: string): string {
  return line[0] === ESCAPE ? line.replace(COLOUR_CODE, "") : line;
}

/** The named groups that took part in a match, in their order. */
export function membersOf(groups: Record<string, string | undefined>): Member[] {
  const members: Member[] = [];
  for (const name in groups) if (groups[name] !== undefined) members.push([name, groups[name]]);
  return members;
}
