// Presents messages as text with a line for each, so that every format and scanner reads them as it reads a pipe.
// It remembers the offset and time of each line until the reader has passed it.

import { NEWLINE, RETURN } from "../../bytes.ts";
import type { MessagePart, MessageReader, Messages } from "../../io/parts.ts";
import type { LiveInput } from "../../io/source.ts";
import type { Entries } from "../../record/entries.ts";
import type { LineReader } from "../../record/line_reader.ts";
import type { Plan } from "../../record/scan/plan.ts";
import { type MessageIndex, MessageLines } from "./message_lines.ts";

/** The first message that has not been read in full. Plain data, which a checkpoint keeps. */
export interface MessagePosition {
  offset: number;
  /** The number of its line, and where that starts in the text. */
  line: number;
  start: number;
  /** How many messages before it had no value. */
  skipped: number;
}

const SPACE = 0x20;
/** As `--time`, it stands for the time that each message comes with. */
const MESSAGE_TIME = "@kafka";

export class MessageText implements LiveInput, MessageIndex {
  readonly kind = "live";
  readonly givesTimes: boolean;
  private position: MessagePosition;
  private readonly reader: MessageReader;
  /** For each line from `position` on. `ends` are places in the text. */
  private readonly offsets: number[] = [];
  private readonly times: number[] = [];
  private readonly ends: number[] = [];
  /** After the last message that has been given: the next offset, and the length of the text. */
  private nextOffset: number;
  private length: number;

  /** The text starts at `from`, which lies in the message at `position`. */
  constructor(
    private readonly part: MessagePart,
    position: MessagePosition | undefined,
    private readonly from: number,
  ) {
    this.position = position ?? { offset: part.firstOffset, line: 1, start: 0, skipped: 0 };
    this.givesTimes = part.spec.time === MESSAGE_TIME;
    this.nextOffset = this.position.offset;
    this.length = this.position.start;
    this.reader = part.open(this.position.offset);
  }

  async read(): Promise<Uint8Array | null> {
    for (let answer; (answer = await this.reader.read());) {
      const start = this.length;
      const text = this.linesOf(answer.messages).subarray(Math.max(0, this.from - start));
      this.nextOffset = answer.next;
      if (text.length > 0) return text;
    }
    return null;
  }

  /** It has waited for so long that only a full collection would free it, and those are 100 MB apart. */
  release({ buffer }: Uint8Array): void {
    (buffer as ArrayBuffer).transfer(0);
  }

  linesFor(plan: Plan, entries: Entries, timeIsOptional: boolean): LineReader {
    return new MessageLines(plan, entries, timeIsOptional, this);
  }

  close(): void {
    this.reader.close();
  }

  timeOf(line: number): number {
    return this.times[this.indexOf(line)]!;
  }

  numberOf(line: number): number {
    return this.offsets[this.indexOf(line)]! - this.part.firstOffset + 1;
  }

  consecutiveFrom(line: number, count: number): number {
    const { offsets } = this;
    const first = this.indexOf(line);
    let found = 1;
    while (found < count && offsets[first + found] === offsets[first]! + found) found++;
    return found;
  }

  /** Forgets the lines that end by this place in the text. */
  passTo(place: number): MessagePosition {
    const { offsets, times, ends } = this;
    let { start, skipped } = this.position;
    let count = 0;
    for (; count < ends.length && ends[count]! <= place; start = ends[count++]!) {
      if (ends[count] === start + 1) skipped++;
    }
    for (const list of [offsets, times, ends]) list.splice(0, count);
    return this.position = {
      offset: offsets[0] ?? this.nextOffset,
      line: this.position.line + count,
      start,
      skipped,
    };
  }

  private indexOf(line: number): number {
    return Math.max(0, line - this.position.line);
  }

  /** A line break in a value becomes a blank, which it is to JSON anyway. One at its end is dropped. */
  private linesOf({ offsets, times, values: text, ends }: Messages): Uint8Array {
    const firstEnd = this.ends.length;
    let end = 0;
    for (let index = 0, from = 0; index < ends.length; from = ends[index++]! + 1) {
      const start = end;
      if (start < from) text.copyWithin(start, from, ends[index]);
      end += ends[index]! - from;
      while (end > start && (text[end - 1] === NEWLINE || text[end - 1] === RETURN)) end--;
      text[end++] = SPACE;
      this.offsets.push(offsets[index]!);
      this.times.push(times[index]!);
      this.ends.push(this.length + end);
    }
    for (const lineBreak of [NEWLINE, RETURN]) {
      for (let at = 0; (at = text.indexOf(lineBreak, at)) >= 0;) text[at] = SPACE;
    }
    for (let index = firstEnd; index < this.ends.length; index++) {
      text[this.ends[index]! - this.length - 1] = NEWLINE;
    }
    this.length += end;
    return text.subarray(0, end);
  }
}
