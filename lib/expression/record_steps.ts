// Runs --filter and --set on the JSON of one record, on the main thread. This is the definition of what they mean.
// A member is set in the text, and so the rest of the record stays as written.

import { encode, isBlank, NEWLINE, OPEN_BRACE } from "../bytes.ts";
import type { Header } from "../formats/decoder.ts";
import { ByteBuffer } from "../formats/output/byte_buffer.ts";
import type { InputSpec } from "../job.ts";
import { suggestsDecimalComma } from "../record/amounts.ts";
import { JoinedField } from "../record/field.ts";
import { Members, namesIn, unquote } from "../record/members.ts";
import type { Text } from "../record/outliner.ts";
import { mayLackYear } from "../time/missing_years.ts";
import { misspeltField } from "./slips.ts";
import { type AnalyzedStep, type CompiledStep, compileStep, jsonToSet } from "./steps.ts";

type Step = AnalyzedStep & CompiledStep & { hasMetRecord: boolean; utf8?: Uint8Array };

export class RecordSteps {
  /** Where the latest record lies, as the steps have left it. */
  text: Text = new ByteBuffer();
  start = 0;
  end = 0;
  private readonly steps: Step[];
  private readonly time: JoinedField | undefined;
  /** Each `--set` writes the record into the one that it is not in. */
  private readonly buffers = [new ByteBuffer(), new ByteBuffer()] as const;

  constructor(
    private readonly spec: InputSpec,
    steps: AnalyzedStep[],
    private readonly header: () => Header | undefined,
    private readonly warn: (message: string) => void,
  ) {
    const context = {
      decimalMark: spec.decimalMark,
      commaHint: (hasShownPoint: boolean) =>
        !hasShownPoint && suggestsDecimalComma(header()?.delimiter)
          ? "its table has ; between cells"
          : undefined,
      warn: (message: string) => warn(`${spec.name}: ${message}`),
    };
    this.steps = steps.map((step) => ({ ...step, ...compileStep(step, context), hasMetRecord: false }));
    this.time = spec.time === undefined ? undefined : new JoinedField(spec.time);
  }

  /** Takes valid JSON, and says whether the record is kept. What it throws makes the record bad. */
  run(text: Text, start: number, end: number): boolean {
    this.moveTo(text, start, end);
    for (const step of this.steps) {
      if (!step.hasMetRecord) this.checkNames(step);
      if (step.kind === "set" && !this.isObject) {
        throw new Error("--set needs a record that is an object; for plain text give --columns or --pattern");
      }
      const value = step.evaluate(step.project(this.text, this.start, this.end));
      if (step.kind === "set") this.set(step.name, step.utf8 ??= encode(step.name), jsonToSet(value));
      else if (!value) return false;
    }
    return true;
  }

  /** The time of the latest record if it may lack a year, since even a dropped record moves the year on. */
  timeWithoutYear(): string | undefined {
    const json = this.time?.jsonIn(this.text, this.start);
    const time = json?.[0] === '"' ? unquote(json) : undefined;
    return time !== undefined && mayLackYear(time, this.spec.timeFormat) ? time : undefined;
  }

  private checkNames(step: Step): void {
    step.hasMetRecord = true;
    if (!this.isObject) return;
    const header = this.header();
    const names = [...header?.columns ?? [], ...namesIn(this.text.bytes, this.start)];
    const slip = misspeltField(step.expression, names, header?.delimiter !== undefined);
    if (slip !== undefined) this.warn(`${this.spec.name}: --${step.kind} '${step.expression}' ${slip}`);
  }

  private set(name: string, utf8: Uint8Array, json: string): void {
    const { text: { bytes }, start, end } = this;
    const to = this.buffers[this.text === this.buffers[0] ? 1 : 0];
    let copied = start;
    to.length = 0;
    for (const members = new Members(bytes, start); members.next();) {
      if (!members.isNamed(name, utf8)) continue;
      to.put(bytes.subarray(copied, members.start));
      to.putText(json);
      copied = members.end;
    }
    if (copied === start) {
      for (copied = end - 1; isBlank(bytes[copied - 1]);) copied--;
      to.put(bytes.subarray(start, copied));
      to.putText(`${copied === start + 1 ? "" : ","}${JSON.stringify(name)}:${json}`);
    }
    to.put(bytes.subarray(copied, end));
    // The readers of JSON expect a line break after it.
    to.putByte(NEWLINE);
    this.moveTo(to, 0, to.length - 1);
  }

  private get isObject(): boolean {
    return this.text.bytes[this.start] === OPEN_BRACE;
  }

  private moveTo(text: Text, start: number, end: number): void {
    this.text = text;
    this.start = start;
    this.end = end;
  }
}
