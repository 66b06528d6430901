// The main output: each result is put together in its buffer, and then passes `--where` and `--select`.

import { decode } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Entries, Entry, Origin } from "../../record/entries.ts";
import { parseToKeep, parseToTest, toJson } from "../../record/values.ts";
import type { DeadLetters } from "../dead_letters.ts";
import type { Expressions, TextExpression } from "../expressions.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";

export class MainOutput {
  readonly output: Output;
  readonly entries: Entries;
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
    this.entries = outputs.entries;
    this.where = expressions.onText("--where", job.where, parseToTest);
    this.select = expressions.onText("--select", job.select, parseToKeep);
    this.reshapes = this.where !== undefined || this.select !== undefined;
  }

  begin(): Output {
    this.start = this.output.length;
    return this.output;
  }

  /** Ends the result that was put since `begin`. If an expression throws, `blamed` is the record that is bad. */
  end(ts: number, blamed: Entry | Origin): void {
    const { output, outputs } = this;
    outputs.recorder?.result(this.entries.arena.bytes, output.address + this.start);
    if (this.reshapes && !this.reshape(ts, blamed)) return;
    output.endLine();
    outputs.results++;
  }

  write(json: string, ts: number, blamed: Entry | Origin): void {
    this.begin().putText(json);
    this.end(ts, blamed);
  }

  /** Says whether a line is left. */
  private reshape(ts: number, blamed: Entry | Origin): boolean {
    const { output, where, select, entries, entries: { arena } } = this;
    const start = output.address + this.start;
    const end = output.address + output.length;
    output.length = this.start;
    let selected;
    try {
      if (where !== undefined && !where(arena, start, end)) return false;
      selected = select && toJson(select(arena, start, end));
    } catch (thrown) {
      const fault = { error: messageOf(thrown), text: decode(arena.bytes, start, end) };
      this.deadLetters.badResult(typeof blamed === "number" ? entries.origin(blamed) : blamed, ts, fault);
      return false;
    }
    if (select === undefined) output.length += end - start;
    else if (selected !== undefined) output.putText(selected);
    return select === undefined || selected !== undefined;
  }
}
