// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import { byStatus } from "../../../ops/reconcile/tally.ts";
import type { PairSink, Window } from "../../../ops/shared/operator.ts";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import type { MainOutput } from "./main_output.ts";
import { keepPiece, type Output, type Piece } from "./output.ts";
import type { PairFilter } from "./pair_filter.ts";
import { Stamp } from "./stamp.ts";

export class PairResults implements PairSink<Entry>, GroupSink<Entry>, ReconcileSink<Entry> {
  private readonly entries: Entries;
  private readonly output: Output;
  private readonly stamp: Stamp;
  private readonly statusStamps: Map<string, Stamp>;
  private readonly matchedStamp: Stamp;
  private readonly beforeKey: Piece;
  private readonly beforeRight: Piece;

  /** Unless `timed`, results have no time. A `filter` is for `pair` alone. */
  constructor(private readonly main: MainOutput, timed: boolean, private readonly filter?: PairFilter) {
    const { arena } = this.entries = main.entries;
    this.output = main.output;
    if (filter !== undefined) main.dropWhere();
    this.stamp = new Stamp(arena, timed, ',"left":');
    this.statusStamps = new Map(
      Object.entries(byStatus((status) => new Stamp(arena, timed, `,"status":"${status}","left":`))),
    );
    this.matchedStamp = this.statusStamps.get("matched")!;
    this.beforeKey = keepPiece(arena, '{"key":');
    this.beforeRight = keepPiece(arena, ',"right":');
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  pair(ts: number, left: Entry | undefined, right: Entry | undefined, window?: Window): void {
    let failure;
    try {
      if (this.filter !== undefined && !this.filter(left, right)) return;
    } catch (thrown) {
      failure = { thrown };
    }
    this.stamp.set(ts, window);
    this.main.begin().putPair(this.stamp, left, right);
    if (failure === undefined) return this.end(left ?? right!, ts);
    this.output.putByte(CLOSE_BRACE);
    this.main.endAsBad(ts, left ?? right!, failure.thrown);
  }

  reconciled(ts: number, status: Status, left?: Entry, right?: Entry, differs?: string[]): void {
    const stamp = status === "matched" ? this.matchedStamp : this.statusStamps.get(status)!;
    stamp.set(ts, undefined);
    this.main.begin().putPair(stamp, left, right);
    if (differs !== undefined) this.output.putText(`,"differs":${JSON.stringify(differs)}`);
    this.end(left ?? right!, ts);
  }

  group(ts: number, left: Entry[], right: Entry[], window?: Window): void {
    const { entries, output, stamp } = this;
    const first = left[0] ?? right[0]!;
    stamp.set(ts, window);
    this.main.begin().putPiece(this.beforeKey);
    if (entries.hasKey(first)) {
      const start = entries.spellingStart(first);
      output.put(start, entries.spellingEnd(first) - start);
    } else output.putText("null");
    this.putList(stamp, left);
    this.putList(this.beforeRight, right);
    this.end(first, ts);
  }

  private end(first: Entry, ts: number): void {
    this.output.putByte(CLOSE_BRACE);
    this.main.end(ts, first);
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
