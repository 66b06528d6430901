// The main output, where each result passes `--where` and `--select`. A result comes as a row, on which they are
// evaluated before anything is written, or as text that has been computed.

import { decode } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Expressions, TextExpression } from "../../expression/expressions.ts";
import type { Job } from "../../job.ts";
import type { Entries, Entry, Origin } from "../../record/entries.ts";
import type { DeadLetters } from "../dead_letters.ts";
import { JsonWriter } from "./json_writer.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";

export class MainOutput {
  readonly output: Output;
  readonly entries: Entries;
  private readonly where: TextExpression | undefined;
  private readonly select: TextExpression | undefined;
  private readonly computed: JsonWriter;
  private readonly selected: JsonWriter;
  /** Of the result that has been begun, in the output's buffer. */
  private start = 0;

  constructor(
    readonly job: Job,
    readonly expressions: Expressions,
    readonly outputs: Outputs,
    readonly deadLetters: DeadLetters,
  ) {
    this.output = outputs.at(job.output);
    this.entries = outputs.entries;
    this.where = expressions.onText("--where", job.where);
    this.select = expressions.onText("--select", job.select);
    this.computed = new JsonWriter(this.entries.arena);
    this.selected = new JsonWriter(this.entries.arena);
  }

  begin(): Output {
    this.output.finishSplicing();
    this.start = this.output.length;
    return this.output;
  }

  /** Ends the result that was put since `begin`. If an expression throws, `blamed` is the record that is bad. */
  end(ts: number, blamed: Entry | Origin): void {
    if ((this.where ?? this.select) !== undefined && !this.reshape(ts, blamed)) return;
    this.output.endLine();
    this.outputs.results++;
  }

  write(json: string, ts: number, blamed: Entry | Origin): void {
    this.begin().putText(json);
    this.end(ts, blamed);
  }

  /** A value that JSON has no form for gives no result. One that it cannot hold throws. */
  writeValue(value: unknown, ts: number, blamed: Entry | Origin): void {
    const { computed } = this;
    if (!computed.write(value)) return;
    this.begin().putPiece(computed);
    this.end(ts, blamed);
  }

  /** For a result on which an expression has thrown. */
  setAside(text: string, ts: number, blamed: Entry | Origin, thrown: unknown): void {
    const origin = typeof blamed === "number" ? this.entries.origin(blamed) : blamed;
    this.deadLetters.badResult(origin, ts, { error: messageOf(thrown), text });
  }

  /** Says whether a line is left. */
  private reshape(ts: number, blamed: Entry | Origin): boolean {
    const { output, where, select, selected, entries: { arena } } = this;
    const start = output.address + this.start;
    const end = output.address + output.length;
    let isKept;
    try {
      isKept = where === undefined || Boolean(where(arena, start, end));
      if (isKept && select === undefined) return true;
      isKept &&= selected.write(select!(arena, start, end));
    } catch (thrown) {
      output.length = this.start;
      this.setAside(decode(arena.bytes, start, end), ts, blamed, thrown);
      return false;
    }
    output.length = this.start;
    if (isKept) output.putPiece(selected);
    return isKept;
  }
}
