// Reads the lines of a part of messages: each is numbered by its offset, and under `--time @kafka` has its message's time.

import type { Entries } from "../../record/entries.ts";
import { type LineKind, LineReader, RECORD } from "../../record/line_reader.ts";
import type { Plan } from "../../record/scan/plan.ts";
import type { Stretch } from "../../record/stretch.ts";

/** Knows the message of each line that has not been passed. */
export interface MessageIndex {
  /** Whether records take their times from `timeOf`. */
  readonly givesTimes: boolean;
  timeOf(line: number): number;
  /** The line that the message would have if no offset had been left out, which is how reports find its offset. */
  numberOf(line: number): number;
  /** How many of `count` lines from this one on have offsets that follow one another. */
  consecutiveFrom(line: number, count: number): number;
}

export class MessageLines extends LineReader {
  constructor(
    plan: Plan,
    entries: Entries,
    timeIsOptional: boolean,
    private readonly messages: MessageIndex,
  ) {
    super(plan, entries, timeIsOptional);
  }

  override get line(): number {
    return this.messages.numberOf(super.line);
  }

  override next(): LineKind {
    const kind = super.next();
    if (kind === RECORD && this.messages.givesTimes) {
      this.entries.setTime(this.entry, this.ts = this.messages.timeOf(super.line), 0);
    }
    return kind;
  }

  override peek(stretch: Stretch, most: number): void {
    super.peek(stretch, most);
    if (stretch.count === 0) return;
    const { messages, entries } = this;
    const { firstLine } = stretch;
    stretch.count = messages.consecutiveFrom(firstLine, stretch.count);
    stretch.firstLine = messages.numberOf(firstLine);
    for (let index = 0; messages.givesTimes && index < stretch.count; index++) {
      const time = messages.timeOf(firstLine + index);
      stretch.set(index, stretch.record(index), time);
      entries.setTime(stretch.record(index), time, 0);
    }
  }
}
