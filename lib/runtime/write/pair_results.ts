// The results of the joins, cogroup and reconcile, as rows.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { Match, ReconcileSink, ResultLayout } from "../../../ops/reconcile/results.ts";
import { byStatus, type Status } from "../../../ops/reconcile/tally.ts";
import type { PairSink, Window } from "../../../ops/shared/operator.ts";
import type { Entry } from "../../record/entries.ts";
import {
  END,
  type Form,
  GroupForm,
  GroupRow,
  KEY,
  LEFT,
  type Members,
  NUMBER,
  ObjectForm,
  RIGHT,
  START,
  TEXT,
  TS,
} from "./forms.ts";
import { JsonWriter } from "./json_writer.ts";
import type { Outputs } from "./outputs.ts";
import { keepPiece, type Piece, Row } from "./row.ts";
import type { RowOutput, RowWriter } from "./row_output.ts";

/** Rows with any further list of what differs are spliced one by one. */
const MOST_DIFFERS_KEPT = 1024;

/** Unless `timed`, results have no time. */
function headOf(timed: boolean): Members {
  return { key: KEY, ts: timed ? TS : "null" };
}

/** Results whose head has a window if their row does. */
abstract class WindowedResults<R extends Row> {
  private readonly outputs: Outputs;
  private readonly withWindow: RowWriter<R>;
  private readonly withoutWindow: RowWriter<R>;

  constructor(rows: RowOutput, timed: boolean, formOf: (head: Members) => Form<R>) {
    this.outputs = rows.main.outputs;
    this.withoutWindow = rows.writerOf(formOf(headOf(timed)));
    this.withWindow = timed
      ? rows.writerOf(formOf({ ...headOf(timed), start: START, end: END }))
      : this.withoutWindow;
  }

  get full(): boolean {
    return this.outputs.full;
  }

  protected write(
    row: R,
    ts: number,
    left: Entry | undefined,
    right: Entry | undefined,
    window?: Window,
  ): void {
    row.ts = ts;
    row.left = left ?? 0;
    row.right = right ?? 0;
    row.window = window;
    if (window === undefined) this.withoutWindow(row);
    else this.withWindow(row);
  }
}

export class PairResults extends WindowedResults<Row> implements PairSink<Entry> {
  private readonly row = new Row();

  constructor(rows: RowOutput, timed: boolean) {
    super(rows, timed, (head) => new ObjectForm(rows.entries, { ...head, left: LEFT, right: RIGHT }));
  }

  pair(ts: number, left: Entry | undefined, right: Entry | undefined, window?: Window): void {
    this.write(this.row, ts, left, right, window);
  }
}

export class GroupResults extends WindowedResults<GroupRow> implements GroupSink<Entry> {
  private readonly row = new GroupRow();

  constructor(rows: RowOutput, timed: boolean) {
    super(rows, timed, (head) => new GroupForm(rows.entries, head));
  }

  group(ts: number, left: Entry[], right: Entry[], window?: Window): void {
    const { row } = this;
    row.lefts = left;
    row.rights = right;
    this.write(row, ts, left[0], right[0], window);
  }
}

export class ReconcileResults implements ReconcileSink<Entry> {
  private readonly outputs: Outputs;
  private readonly row = new Row();
  /** By pass. Pass 0 stands for none. */
  private readonly writers: Record<Status, RowWriter>[];
  /** By their JSON. */
  private readonly keptDiffers = new Map<string, Piece>();
  private readonly otherDiffers: JsonWriter;

  constructor(
    private readonly rows: RowOutput,
    private readonly timed: boolean,
    private readonly layout: ResultLayout<Entry>,
  ) {
    this.outputs = rows.main.outputs;
    this.writers = [this.writersOf(0)];
    this.otherDiffers = new JsonWriter(rows.entries.arena);
  }

  get full(): boolean {
    return this.outputs.full;
  }

  reconciled(
    ts: number,
    status: Status,
    left?: Entry,
    right?: Entry,
    differs?: string[],
    match?: Match,
  ): void {
    const { row } = this;
    row.ts = ts;
    row.left = left ?? 0;
    row.right = right ?? 0;
    row.number = match?.group || NaN;
    const pass = this.layout.hasPasses ? match?.pass ?? 0 : 0;
    const writers = this.writers[pass] ??= this.writersOf(pass);
    if (status === "matched") writers.matched(row);
    else if (status === "mismatched") this.writeMismatch(writers.mismatched, differs!);
    else writers[status](row);
  }

  private writeMismatch(write: RowWriter, differs: string[]): void {
    const { keptDiffers, otherDiffers, row, rows: { entries, main } } = this;
    const json = JSON.stringify(differs);
    if (!keptDiffers.has(json) && keptDiffers.size < MOST_DIFFERS_KEPT) {
      keptDiffers.set(json, keepPiece(entries.arena, json));
    }
    const kept = keptDiffers.get(json);
    if (kept === undefined) otherDiffers.write(differs);
    row.text = kept ?? { start: otherDiffers.start, length: otherDiffers.length };
    write(row);
    if (kept === undefined) main.output.finishSplicing();
  }

  private writersOf(pass: number): Record<Status, RowWriter> {
    const { rows, layout: { hasPasses, hasGroups } } = this;
    return byStatus((status) =>
      rows.writerOf(
        new ObjectForm(rows.entries, {
          ...headOf(this.timed),
          status: JSON.stringify(status),
          ...hasPasses && { pass: JSON.stringify(pass || null) },
          ...hasGroups && { group: NUMBER },
          left: LEFT,
          right: RIGHT,
          ...status === "mismatched" && { differs: TEXT },
        }),
      )
    );
  }
}
