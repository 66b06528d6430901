// The main output: each result is put together in its buffer, and then passes `--where` and `--select`.

import { decode } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Fault } from "../../record/batch.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { parseToKeep, parseToTest, toJson } from "../../record/values.ts";
import type { Expressions, TextExpression } from "../expressions.ts";
import type { DeadLetters } from "../dead_letters.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";
import type { Texts } from "./texts.ts";

/** The record that a result is blamed on if an expression throws. */
export type Origin = Pick<SpanRecord, "input" | "line" | "ordinal">;

export class MainOutput {
  readonly output: Output;
  private readonly where: TextExpression | undefined;
  private readonly select: TextExpression | undefined;
  private readonly reshapes: boolean;
  private start = 0;

  constructor(
    job: Job,
    expressions: Expressions,
    readonly outputs: Outputs,
    readonly deadLetters: DeadLetters,
  ) {
    this.output = outputs.at(job.output);
    this.where = expressions.onText("--where", job.where, parseToTest);
    this.select = expressions.onText("--select", job.select, parseToKeep);
    this.reshapes = this.where !== undefined || this.select !== undefined;
  }

  begin(): Output {
    this.start = this.output.length;
    return this.output;
  }

  /** Ends the result that was put since `begin`. */
  end(ts: number, origin: Origin): void {
    const fault = this.finish();
    if (fault !== undefined) this.deadLetters.badResult(origin, ts, fault);
  }

  /** Like `end`, for a record of any kind. */
  endOf<T>(ts: number, record: T, texts: Texts<T>): void {
    const fault = this.finish();
    if (fault !== undefined) this.deadLetters.badResult(texts.spanOf(record), ts, fault);
  }

  write(json: string, ts: number, origin: Origin): void {
    this.begin().putText(json);
    this.end(ts, origin);
  }

  /** Gives the fault if an expression throws. */
  private finish(): Fault | undefined {
    const { output, start } = this;
    const end = output.length;
    this.outputs.recorder?.result(output.bytes, start);
    try {
      if (this.reshapes && !this.reshape(end)) return undefined;
    } catch (thrown) {
      return { error: messageOf(thrown), text: decode(output.bytes, start, end) };
    }
    output.endLine();
    this.outputs.results++;
    return undefined;
  }

  /** Says whether a line is left. */
  private reshape(end: number): boolean {
    const { output, where, select } = this;
    output.length = this.start;
    if (where !== undefined && !where(output, this.start, end)) return false;
    if (select === undefined) {
      output.length = end;
      return true;
    }
    const selected = toJson(select(output, this.start, end));
    if (selected !== undefined) output.putText(selected);
    return selected !== undefined;
  }
}
