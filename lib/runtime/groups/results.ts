// The results of aggregate and top, put together as text straight from their rows.

import type { GroupSink, Stamp } from "../../../ops/groups/grouping.ts";
import type { Row } from "../../../ops/groups/table.ts";
import type { Totals } from "../../../ops/groups/totals.ts";
import { CLOSE_BRACE } from "../../bytes.ts";
import type { Entry } from "../../record/entries.ts";
import * as memory from "../../record/memory.ts";
import * as rows from "../../record/splice_layout.ts";
import type { MainOutput } from "../write/main_output.ts";
import { keepPiece, type Piece } from "../write/output.ts";
import { Scratch } from "./scratch.ts";
import type { Tape, TapeReader } from "./tape.ts";

// V8 folds these into its code, but not imports.
const { bytes, view, wasm } = memory;
const { LONGEST_STAMP } = rows;

const BEFORE_KEY = '{"key":';

/** The numbers of a result on a tape: those that order it, and the place of its group's first record. */
export const RESULT_NUMBERS = 5;

export function isEarlierResult({ numbers: a }: TapeReader, { numbers: b }: TapeReader): boolean {
  return (a[0]! - b[0]! || a[1]! - b[1]! || a[2]! - b[2]!) < 0;
}

export class GroupedResults implements GroupSink<Entry> {
  /** While this is set, results go there and not to the output. */
  tape: Tape | undefined = undefined;
  /** The result so far. It always starts with `BEFORE_KEY`. */
  private readonly line: Scratch;
  private length = 0;
  private readonly labels: Piece[];
  private nextLabel = 0;

  constructor(private readonly main: MainOutput, private readonly totals: Totals<Entry>) {
    const { arena } = main.entries;
    this.line = new Scratch(arena);
    arena.write(BEFORE_KEY, this.line.reserve(3 * BEFORE_KEY.length));
    this.labels = totals.names.map((name) => keepPiece(arena, `,${JSON.stringify(name)}:`));
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  begin(keyRow: Row, { ts, start, end }: Stamp): void {
    const key = this.totals.table.labelOf(keyRow);
    this.length = BEFORE_KEY.length;
    const to = this.room(key.length + LONGEST_STAMP);
    for (let at = 0; at < key.length; at += 4) {
      view.setInt32(to + at, key.view.getInt32(key.start + at, true), true);
    }
    this.endAt(Number.isNaN(ts) ? to + key.length : wasm.putStamp(to + key.length, ts, start, end));
    this.nextLabel = 0;
  }

  decimal(units: number, scale: number): void {
    this.endAt(wasm.writeDecimal(this.putLabel(LONGEST_STAMP), units, scale));
  }

  json(json: string): void {
    this.endAt(this.main.entries.arena.write(json, this.putLabel(3 * json.length)));
  }

  record(kept: unknown): void {
    this.json(kept as string);
  }

  end(keyRow: Row, { ts, tie, ordinal }: Stamp): void {
    const { line: { address }, tape, totals: { table: { cells }, lineAt, ordinalAt } } = this;
    bytes[address + this.length++] = CLOSE_BRACE;
    const firstLine = cells[keyRow + lineAt]!;
    const firstOrdinal = cells[keyRow + ordinalAt]!;
    if (tape === undefined) this.deliver(address, this.length, ts, firstLine, firstOrdinal);
    else tape.append([ts, tie, ordinal, firstLine, firstOrdinal], address, this.length);
  }

  /** Writes a result that has been on a tape. */
  replay({ numbers, start, length }: TapeReader): void {
    this.deliver(start, length, numbers[0]!, numbers[3]!, numbers[4]!);
  }

  refused(entry: Entry, error: string): void {
    const { entries, deadLetters } = this.main;
    deadLetters.badResult(
      entries.origin(entry),
      entries.ts(entry),
      { error, text: entries.text(entry) },
      true,
    );
  }

  private deliver(start: number, length: number, ts: number, line: number, ordinal: number): void {
    this.main.begin().put(start, length);
    this.main.end(ts, { input: 0, line, ordinal });
  }

  /** Gives the address after the label, where there is room for `size` bytes. */
  private putLabel(size: number): number {
    const { start, length } = this.labels[this.nextLabel++]!;
    return wasm.copy(this.room(length + size), start, length);
  }

  private room(size: number): number {
    return this.line.reserve(this.length + size, this.length) + this.length;
  }

  private endAt(address: number): void {
    this.length = address - this.line.address;
  }
}
