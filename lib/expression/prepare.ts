// --filter and --set. They wrap an input's decoder, so a first pass, line numbers and checkpoints need not know
// of them. A record is changed as text, and so the rest of it stays as written.

import { concat, decode, encode, encodeAt, isBlank, NEWLINE, OPEN_BRACE } from "../bytes.ts";
import { messageOf } from "../errors.ts";
import { compileExpression, type Expression } from "./compile.ts";
import { analyze } from "./analysis.ts";
import { type Projection, projection } from "./projection.ts";
import { Dec } from "./dec.ts";
import { misspeltField } from "./slips.ts";
import type { InputSpec, Preparation } from "../job.ts";
import { suggestsDecimalComma } from "../record/amounts.ts";
import { JoinedField } from "../record/field.ts";
import { Members, namesIn, unquote, watermarkOf } from "../record/members.ts";
import type { Text } from "../record/outliner.ts";
import { jsonFault } from "../record/validate.ts";
import { parseToKeep, parseToTest, toJson } from "../record/values.ts";
import { mayLackYear } from "../time/missing_years.ts";
import type { Decoder, DecoderMemo, Header, RowSink } from "../formats/decoder.ts";
import type { PlainRowsDecoder, PlainTable } from "../formats/table/plain.ts";

interface Step {
  /** Until the step has met its first record. */
  unchecked: Preparation | undefined;
  evaluate: Expression;
  /** Parses as much of a record as the expression can see. */
  project: Projection;
  /** For `--set`. */
  member?: { name: string; utf8: Uint8Array; label: string };
}

/** Compiles the expressions once, for any number of decoders. */
export function preparing(spec: InputSpec): (decoder: Decoder) => Decoder {
  const preparer = new Preparer(spec);
  return (decoder) => new PreparingDecoder(decoder, preparer);
}

export class PreparingDecoder implements Decoder {
  constructor(
    private readonly inner: Decoder & Partial<PlainRowsDecoder>,
    private readonly preparer: Preparer,
  ) {}

  push(text: Uint8Array, rows: RowSink): void {
    this.inner.push(text, this.preparer.into(rows, this.inner));
  }

  end(rows: RowSink): void {
    this.inner.end(this.preparer.into(rows, this.inner));
  }

  resumePoint(): { pending: number; memo: DecoderMemo } {
    return this.inner.resumePoint();
  }

  heldRows(): number {
    return this.inner.heldRows?.() ?? 0;
  }

  header(): Header | undefined {
    return this.inner.header?.();
  }

  /** Defined while a faster reader may read the next line in the place of the decoder. */
  plainForm(): PlainTable | "ndjson" | undefined {
    return this.inner.takesPlainLines?.() ? "ndjson" : this.inner.plainRows?.();
  }

  /** Takes the record that such a reader has made of that line. */
  pushPlain(text: Text, start: number, end: number, rows: RowSink): void {
    this.preparer.into(rows, this.inner).validRow(text, start, end, this.inner.passOver!(1));
  }
}

class Preparer implements RowSink {
  readonly #name: string;
  readonly #steps: Step[];
  #rows!: RowSink;
  #decoder!: Decoder;
  readonly #time: { field: JoinedField; format: string | undefined } | undefined;
  /** For a record that a decoder gives. */
  readonly #decoded = new TextBuffer();
  /** Each `--set` writes the record into the one that it is not in. */
  readonly #changed = [new TextBuffer(), new TextBuffer()] as const;
  /** Where the record lies as it is so far. */
  #text: Text = this.#decoded;
  #start = 0;
  #end = 0;

  constructor({ name, prepare = [], decimalMark, time, timeFormat }: InputSpec) {
    this.#name = name;
    this.#time = time === undefined ? undefined : { field: new JoinedField(time), format: timeFormat };
    const context = {
      decimalMark,
      commaHint: (hasShownPoint: boolean) =>
        !hasShownPoint && suggestsDecimalComma(this.#decoder.header?.()?.delimiter)
          ? "its table has ; between cells"
          : undefined,
      warn: (message: string) => this.warn(`${name}: ${message}`),
    };
    this.#steps = prepare.map((step) => ({
      unchecked: step,
      evaluate: compileExpression(`--${step.kind}`, step.expression, context),
      project: projection(analyze(step.expression).reads, step.kind === "set" ? parseToKeep : parseToTest),
      member: memberOf(step),
    }));
  }

  into(rows: RowSink, decoder: Decoder): this {
    this.#decoder = decoder;
    this.#rows = rows;
    return this;
  }

  row(json: string | Uint8Array, line: number): void {
    const record = this.#decoded.replace(typeof json === "string" ? json : trimmed(json));
    // Strings come from decoders that write JSON themselves. What is not valid is the scanner's to report.
    const isValid = typeof json === "string" || jsonFault(record.bytes, 0, record.length) === undefined;
    if (isValid && watermarkOf(record.bytes, 0) === undefined) this.validRow(record, 0, record.length, line);
    else this.#rows.row(json, line);
  }

  /** A line break must follow it. */
  validRow(text: Text, start: number, end: number, line: number): void {
    let isKept;
    try {
      isKept = this.#runSteps(text, start, end);
    } catch (thrown) {
      return this.bad(messageOf(thrown), decode(text.bytes, start, end), line);
    }
    if (isKept) this.#rows.row(this.#text.bytes.subarray(this.#start, this.#end), line);
    else this.filtered(this.#timeWithoutYear());
  }

  bad(error: string, text: string, line: number): void {
    this.#rows.bad(error, text, line);
  }

  skip(rule: string, text: string, line: number): void {
    this.#rows.skip(rule, text, line);
  }

  filtered(time?: string): void {
    this.#rows.filtered(time);
  }

  wouldDrop(json: string): boolean {
    const record = this.#decoded.replace(json);
    try {
      return !this.#runSteps(record, 0, record.length);
    } catch {
      return false;
    }
  }

  warn(message: string): void {
    this.#rows.warn(message);
  }

  /** Says whether the record is kept. */
  #runSteps(text: Text, start: number, end: number): boolean {
    this.#moveTo(text, start, end);
    for (const step of this.#steps) {
      if (step.unchecked !== undefined) this.#checkNames(step);
      const { evaluate, project, member } = step;
      if (member !== undefined && !this.#isObject) {
        throw new Error("--set needs a record that is an object; for plain text give --columns or --pattern");
      }
      const value = evaluate(project(this.#text, this.#start, this.#end));
      if (member !== undefined) this.#set(member, jsonOf(value));
      else if (!value) return false;
    }
    return true;
  }

  #checkNames(step: Step): void {
    const { kind, expression } = step.unchecked!;
    step.unchecked = undefined;
    if (!this.#isObject) return;
    const header = this.#decoder.header?.();
    const names = [...header?.columns ?? [], ...namesIn(this.#text.bytes, this.#start)];
    const slip = misspeltField(expression, names, header?.delimiter !== undefined);
    if (slip !== undefined) this.warn(`${this.#name}: --${kind} '${expression}' ${slip}`);
  }

  #set({ name, utf8, label }: NonNullable<Step["member"]>, json: string): void {
    const { bytes, outliner } = this.#text;
    const to = this.#changed[this.#text === this.#changed[0] ? 1 : 0].replace("");
    let copied = this.#start;
    // The outliner is much the quicker to tell that a member is new.
    const mayHaveIt = outliner?.find(copied, utf8) !== false;
    for (const members = new Members(bytes, copied); mayHaveIt && members.next();) {
      if (!members.isNamed(name, utf8)) continue;
      to.add(bytes.subarray(copied, members.start)).add(json);
      copied = members.end;
    }
    if (copied === this.#start) {
      for (copied = this.#end - 1; isBlank(bytes[copied - 1]);) copied--;
      to.add(bytes.subarray(this.#start, copied)).add(copied === this.#start + 1 ? label : `,${label}`).add(
        json,
      );
    }
    to.add(bytes.subarray(copied, this.#end));
    this.#moveTo(to, 0, to.length);
  }

  #timeWithoutYear(): string | undefined {
    const json = this.#time?.field.jsonIn(this.#text, this.#start);
    const time = json?.[0] === '"' ? unquote(json) : undefined;
    return time !== undefined && mayLackYear(time, this.#time!.format) ? time : undefined;
  }

  get #isObject(): boolean {
    return this.#text.bytes[this.#start] === OPEN_BRACE;
  }

  #moveTo(text: Text, start: number, end: number): void {
    this.#text = text;
    this.#start = start;
    this.#end = end;
  }
}

/** Text that grows. A line break always follows it, as the readers of JSON expect. */
class TextBuffer implements Text {
  bytes: Uint8Array = new Uint8Array(1024);
  length = 0;

  replace(text: string | Uint8Array): this {
    this.length = 0;
    return this.add(text);
  }

  add(part: string | Uint8Array): this {
    const needed = this.length + (typeof part === "string" ? 3 : 1) * part.length + 1;
    if (needed > this.bytes.length) this.bytes = concat([this.bytes, new Uint8Array(needed)]);
    if (typeof part === "string") this.length = encodeAt(part, this.bytes, this.length);
    else {
      this.bytes.set(part, this.length);
      this.length += part.length;
    }
    this.bytes[this.length] = NEWLINE;
    return this;
  }
}

function memberOf(step: Preparation): Step["member"] {
  if (step.kind !== "set") return undefined;
  return { name: step.name, utf8: encode(step.name), label: `${JSON.stringify(step.name)}:` };
}

/** What JSON has no form for, such as `undefined`, is `null`. */
function jsonOf(value: unknown): string {
  if (value instanceof Dec) return value.toString();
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
