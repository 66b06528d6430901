// --filter and --set. They wrap an input's decoder, so a first pass, line numbers and checkpoints need not know
// of them. A record is changed as text, and so the rest of it stays as written.

import { concat, decode, encode, encodeInto, isBlank, NEWLINE, OPEN_BRACE } from "../bytes.ts";
import { messageOf } from "../errors.ts";
import { compileExpression, type Expression } from "../expression/compile.ts";
import { misspeltField } from "../expression/slips.ts";
import type { InputSpec, Preparation } from "../job.ts";
import { Members } from "../record/members.ts";
import { type Projection, projectionFor } from "../record/projection.ts";
import { jsonFault } from "../record/validate.ts";
import { parseToKeep, parseToTest, toJson } from "../record/values.ts";
import type { Decoder, DecoderMemo, Header, RowSink } from "./decoder.ts";

interface Step {
  /** Until the step has met its first record. */
  unchecked: Preparation | undefined;
  evaluate: Expression;
  /** Parses as much of a record as the expression can see. */
  project: Projection;
  /** For `--set`. */
  member?: { name: string; utf8: Uint8Array; label: string };
}

const WATERMARK = "$watermark";
const WATERMARK_UTF8 = encode(WATERMARK);

/** Compiles the expressions once, for any number of decoders. */
export function preparing(spec: InputSpec): (decoder: Decoder) => Decoder {
  const preparer = new Preparer(spec);
  return (decoder) => new PreparingDecoder(decoder, preparer);
}

class PreparingDecoder implements Decoder {
  constructor(private readonly inner: Decoder, private readonly preparer: Preparer) {}

  push(text: Uint8Array, rows: RowSink): void {
    this.inner.push(text, this.preparer.into(rows, this.inner));
  }

  end(rows: RowSink): void {
    this.inner.end(this.preparer.into(rows, this.inner));
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    return this.inner.resumePoint();
  }

  header(): Header | undefined {
    return this.inner.header?.();
  }
}

class Preparer implements RowSink {
  readonly #name: string;
  readonly #steps: Step[];
  #rows!: RowSink;
  #decoder!: Decoder;
  /** The record as it is so far, with a line break after it, and the space for its next form. */
  #record = new TextBuffer();
  #spare = new TextBuffer();

  constructor({ name, prepare = [], decimalMark }: InputSpec) {
    this.#name = name;
    const context = {
      decimalMark,
      delimiter: () => this.#decoder.header?.()?.delimiter,
      warn: (message: string) => this.warn(`${name}: ${message}`),
    };
    this.#steps = prepare.map((step) => ({
      unchecked: step,
      evaluate: compileExpression(`--${step.kind}`, step.expression, context),
      project: projectionFor([step.expression], step.kind === "set" ? parseToKeep : parseToTest),
      member: memberOf(step),
    }));
  }

  into(rows: RowSink, decoder: Decoder): RowSink {
    this.#decoder = decoder;
    this.#rows = rows;
    return this;
  }

  row(json: string | Uint8Array, line: number): void {
    const record = this.#record;
    record.length = 0;
    record.add(typeof json === "string" ? json : trimmed(json));
    // Strings come from decoders that write JSON themselves. What is not valid is the scanner's to report.
    const isValid = typeof json === "string" || jsonFault(record.bytes, 0, record.length) === undefined;
    if (!isValid || isWatermark(record.bytes)) return this.#rows.row(json, line);
    let isKept;
    try {
      isKept = this.#runSteps();
    } catch (thrown) {
      return this.bad(messageOf(thrown), typeof json === "string" ? json : decode(trimmed(json)), line);
    }
    if (isKept) this.#rows.row(this.#record.bytes.subarray(0, this.#record.length), line);
    else this.filtered();
  }

  bad(error: string, text: string, line: number): void {
    this.#rows.bad(error, text, line);
  }

  skip(rule: string, text: string, line: number): void {
    this.#rows.skip(rule, text, line);
  }

  filtered(): void {
    this.#rows.filtered();
  }

  wouldDrop(json: string): boolean {
    this.#record.length = 0;
    this.#record.add(json);
    try {
      return !this.#runSteps();
    } catch {
      return false;
    }
  }

  warn(message: string): void {
    this.#rows.warn(message);
  }

  /** Says whether the record is kept. */
  #runSteps(): boolean {
    for (const step of this.#steps) {
      if (step.unchecked !== undefined) this.#checkNames(step);
      const { evaluate, project, member } = step;
      const { bytes, length } = this.#record;
      if (member !== undefined && bytes[0] !== OPEN_BRACE) {
        throw new Error("--set needs a record that is an object; for plain text give --columns or --pattern");
      }
      const value = evaluate(project({ bytes }, 0, length));
      if (member !== undefined) this.#set(member, jsonOf(value));
      else if (!value) return false;
    }
    return true;
  }

  #checkNames(step: Step): void {
    const { kind, expression } = step.unchecked!;
    step.unchecked = undefined;
    if (this.#record.bytes[0] !== OPEN_BRACE) return;
    const header = this.#decoder.header?.();
    const names = [...header?.columns ?? []];
    for (const members = new Members(this.#record.bytes, 0); members.next();) names.push(members.name);
    const slip = misspeltField(expression, names, header?.delimiter !== undefined);
    if (slip !== undefined) this.warn(`${this.#name}: --${kind} '${expression}' ${slip}`);
  }

  #set({ name, utf8, label }: NonNullable<Step["member"]>, json: string): void {
    const [from, to] = [this.#record, this.#spare];
    const members = new Members(from.bytes, 0);
    let copied = to.length = 0;
    while (members.next()) {
      if (!members.isNamed(name, utf8)) continue;
      to.add(from.bytes.subarray(copied, members.start));
      to.add(json);
      copied = members.end;
    }
    if (copied === 0) {
      copied = members.end;
      to.add(from.bytes.subarray(0, copied));
      to.add(copied === 1 ? label + json : `,${label}${json}`);
    }
    to.add(from.bytes.subarray(copied, from.length));
    [this.#record, this.#spare] = [to, from];
  }
}

/** Text that grows. A line break always follows it, as the readers of JSON expect. */
class TextBuffer {
  bytes: Uint8Array = new Uint8Array(1024);
  length = 0;

  add(part: string | Uint8Array): void {
    const needed = this.length + (typeof part === "string" ? 3 : 1) * part.length + 1;
    if (needed > this.bytes.length) this.bytes = concat([this.bytes, new Uint8Array(needed)]);
    if (typeof part === "string") this.length += encodeInto(part, this.bytes.subarray(this.length));
    else {
      this.bytes.set(part, this.length);
      this.length += part.length;
    }
    this.bytes[this.length] = NEWLINE;
  }
}

function memberOf(step: Preparation): Step["member"] {
  if (step.kind !== "set") return undefined;
  return { name: step.name, utf8: encode(step.name), label: `${JSON.stringify(step.name)}:` };
}

/** What JSON has no form for, such as `undefined`, is `null`. */
function jsonOf(value: unknown): string {
  try {
    return toJson(value) ?? "null";
  } catch (thrown) {
    throw new Error(`--set gave a value that JSON cannot hold: ${messageOf(thrown).split("\n")[0]}`);
  }
}

function trimmed(bytes: Uint8Array): Uint8Array {
  let [start, end] = [0, bytes.length];
  while (start < end && isBlank(bytes[start])) start++;
  while (end > start && isBlank(bytes[end - 1])) end--;
  return end - start === bytes.length ? bytes : bytes.subarray(start, end);
}

function isWatermark(bytes: Uint8Array): boolean {
  if (bytes[0] !== OPEN_BRACE) return false;
  const members = new Members(bytes, 0);
  return members.next() && members.isNamed(WATERMARK, WATERMARK_UTF8) && !members.next();
}
