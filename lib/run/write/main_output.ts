// The main output: each result is put together in its buffer, and then passes `--where` and `--select`.

import { decode } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Job } from "../../job.ts";
import { type Projection, projectionFor } from "../../record/projection.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { parseToKeep, toJson } from "../../record/values.ts";
import type { Expression, Expressions } from "../expressions.ts";
import type { SetAsides } from "../set_asides.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";
import type { Texts } from "./texts.ts";

/** The record that a result is blamed on if an expression throws. */
export type Origin = Pick<SpanRecord, "input" | "line" | "ordinal">;

export class MainOutput {
  readonly output: Output;
  private readonly where: Expression | undefined;
  private readonly select: Expression | undefined;
  readonly reshapes: boolean;
  private readonly seenByWhere: Projection;
  private start = 0;

  constructor(job: Job, expressions: Expressions, readonly outputs: Outputs, readonly setAsides: SetAsides) {
    this.output = outputs.at(job.output);
    this.where = expressions.get("--where", job.where);
    this.select = expressions.get("--select", job.select);
    this.seenByWhere = projectionFor(job.where === undefined ? [] : [job.where]);
    this.reshapes = this.where !== undefined || this.select !== undefined;
  }

  begin(): Output {
    this.start = this.output.length;
    return this.output;
  }

  /** Like `end`, for a record of any kind. */
  endOf<T>(ts: number, record: T, texts: Texts<T>): void {
    if (this.reshapes) return this.end(ts, texts.spanOf(record));
    this.output.endLine();
    this.outputs.results++;
  }

  /** Ends the result that was put since `begin`. */
  end(ts: number, origin: Origin): void {
    if (this.reshapes && !this.reshape(ts, origin)) return;
    this.output.endLine();
    this.outputs.results++;
  }

  write(json: string, ts: number, origin: Origin): void {
    this.begin().putText(json);
    this.end(ts, origin);
  }

  /** Says whether a line is left. */
  private reshape(ts: number, origin: Origin): boolean {
    const { output, where, select } = this;
    const end = output.length;
    output.length = this.start;
    try {
      if (where !== undefined && !where(this.seenByWhere(output.bytes, this.start, end))) return false;
      if (select === undefined) {
        output.length = end;
        return true;
      }
      const selected = toJson(select(parseToKeep(decode(output.bytes, this.start, end))));
      if (selected !== undefined) output.putText(selected);
      return selected !== undefined;
    } catch (thrown) {
      const text = decode(output.bytes, this.start, end);
      this.setAsides.badResult(origin, ts, { error: messageOf(thrown), text });
      return false;
    }
  }
}
