// The main output: each result is put together in its buffer, and then passes `--where` and `--select`.

import { decode } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Entries, Entry, Origin } from "../../record/entries.ts";
import { parseToKeep, parseToTest, toJson } from "../../record/values.ts";
import type { DeadLetters } from "../dead_letters.ts";
import type { Expressions, TextExpression } from "../../expression/expressions.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";

export class MainOutput {
  readonly output: Output;
  readonly entries: Entries;
  private where: TextExpression | undefined;
  private readonly select: TextExpression | undefined;
  private start = 0;

  constructor(
    job: Job,
    expressions: Expressions,
    readonly outputs: Outputs,
    readonly deadLetters: DeadLetters,
  ) {
    this.output = outputs.at(job.output);
    this.entries = outputs.entries;
    this.where = expressions.onText("--where", job.where, parseToTest);
    this.select = expressions.onText("--select", job.select, parseToKeep);
  }

  /** For a writer that applies `--where` itself, before it puts a result together. */
  dropWhere(): void {
    this.where = undefined;
  }

  /** In the place of `end`, for a result on which an expression has thrown. */
  endAsBad(ts: number, blamed: Entry | Origin, thrown: unknown): void {
    const { output, entries, start } = this;
    const text = decode(entries.arena.bytes, output.address + start, output.address + output.length);
    output.length = start;
    const origin = typeof blamed === "number" ? entries.origin(blamed) : blamed;
    this.deadLetters.badResult(origin, ts, { error: messageOf(thrown), text });
  }

  /** Whether results are written with no look at their text. */
  get isPlain(): boolean {
    return (this.where ?? this.select ?? this.outputs.recorder) === undefined;
  }

  begin(): Output {
    this.output.finishSplicing();
    this.start = this.output.length;
    return this.output;
  }

  /** Ends the result that was put since `begin`. If an expression throws, `blamed` is the record that is bad. */
  end(ts: number, blamed: Entry | Origin): void {
    const { output, outputs } = this;
    outputs.recorder?.result(this.entries.arena.bytes, output.address + this.start);
    if ((this.where ?? this.select) !== undefined && !this.reshape(ts, blamed)) return;
    output.endLine();
    outputs.results++;
  }

  write(json: string, ts: number, blamed: Entry | Origin): void {
    this.begin().putText(json);
    this.end(ts, blamed);
  }

  /** Says whether a line is left. */
  private reshape(ts: number, blamed: Entry | Origin): boolean {
    const { output, where, select, entries: { arena } } = this;
    const start = output.address + this.start;
    const end = output.address + output.length;
    let selected;
    try {
      if (where === undefined || where(arena, start, end)) {
        if (select === undefined) return true;
        selected = toJson(select(arena, start, end));
      }
    } catch (thrown) {
      this.endAsBad(ts, blamed, thrown);
      return false;
    }
    output.length = this.start;
    if (selected !== undefined) output.putText(selected);
    return selected !== undefined;
  }
}
