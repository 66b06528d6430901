// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import { byStatus } from "../../../ops/reconcile/tally.ts";
import type { PairSink, Window } from "../../../ops/shared/operator.ts";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { MainOutput } from "./main_output.ts";
import { keepPiece, type Output, type Piece } from "./output.ts";
import { Stamp } from "./stamp.ts";

export class PairResults implements PairSink<Entry>, GroupSink<Entry>, ReconcileSink<Entry> {
  private readonly entries: Entries;
  private readonly output: Output;
  private readonly stamp: Stamp;
  private readonly beforeKey: Piece;
  private readonly beforeLeft: Piece;
  private readonly beforeRight: Piece;
  private readonly nothing: Piece;
  /** Each in the place of `beforeLeft`. */
  private readonly statuses: Record<Status, Piece>;

  /** Unless `timed`, results have no time. */
  constructor(private readonly main: MainOutput, timed: boolean) {
    const { arena } = this.entries = main.entries;
    this.output = main.output;
    this.stamp = new Stamp(arena, timed);
    this.beforeKey = keepPiece(arena, '{"key":');
    this.beforeLeft = keepPiece(arena, ',"left":');
    this.beforeRight = keepPiece(arena, ',"right":');
    this.nothing = keepPiece(arena, "null");
    this.statuses = byStatus((status) => keepPiece(arena, `,"status":"${status}","left":`));
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  pair(ts: number, left: Entry | undefined, right: Entry | undefined, window?: Window): void {
    const first = left ?? right!;
    this.begin(first, ts, window);
    this.putSide(this.beforeLeft, left);
    this.putSide(this.beforeRight, right);
    this.end(first, ts);
  }

  group(ts: number, left: Entry[], right: Entry[], window?: Window): void {
    const first = left[0] ?? right[0]!;
    this.begin(first, ts, window);
    this.putList(this.beforeLeft, left);
    this.putList(this.beforeRight, right);
    this.end(first, ts);
  }

  reconciled(ts: number, status: Status, left?: Entry, right?: Entry, differs?: string[]): void {
    const first = left ?? right!;
    this.begin(first, ts, undefined);
    this.putSide(this.statuses[status], left);
    this.putSide(this.beforeRight, right);
    if (differs !== undefined) this.output.putText(`,"differs":${JSON.stringify(differs)}`);
    this.end(first, ts);
  }

  private begin(first: Entry, ts: number, window: Window | undefined): void {
    const { entries, output, stamp } = this;
    stamp.set(ts, window);
    this.main.begin().putPiece(this.beforeKey);
    if (entries.hasKey(first)) {
      const start = entries.spellingStart(first);
      output.put(start, entries.spellingEnd(first) - start);
    } else output.putPiece(this.nothing);
    output.put(stamp.start, stamp.length);
  }

  private end(first: Entry, ts: number): void {
    this.output.putByte(CLOSE_BRACE);
    this.main.end(ts, first);
  }

  private putSide(label: Piece, record: Entry | undefined): void {
    this.output.putPiece(label);
    if (record === undefined) this.output.putPiece(this.nothing);
    else this.output.putRecord(record);
  }

  private putList(label: Piece, records: Entry[]): void {
    const { output } = this;
    output.putPiece(label);
    output.putByte(OPEN_BRACKET);
    for (let index = 0; index < records.length; index++) {
      if (index > 0) output.putByte(COMMA);
      output.putRecord(records[index]!);
    }
    output.putByte(CLOSE_BRACKET);
  }
}
