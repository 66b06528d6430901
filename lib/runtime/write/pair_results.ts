// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { PairSink, Window } from "../../../ops/shared/operator.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes.ts";
import type { MainOutput } from "./main_output.ts";
import { Label, type Output } from "./output.ts";
import type { Stamp } from "./stamp.ts";
import { NULL, type Texts } from "./texts.ts";

export const KEY = new Label('{"key":');
export const LEFT = new Label(',"left":');
export const RIGHT = new Label(',"right":');
export const STATUS = new Label(',"status":');
export const STATUSES: Record<Status, Label> = {
  matched: new Label('"matched"'),
  mismatched: new Label('"mismatched"'),
  left_only: new Label('"left_only"'),
  right_only: new Label('"right_only"'),
};

export class PairResults<T> implements PairSink<T>, GroupSink<T>, ReconcileSink<T> {
  constructor(
    protected readonly main: MainOutput,
    protected readonly texts: Texts<T>,
    protected readonly stamp: Stamp,
  ) {}

  get full(): boolean {
    return this.main.outputs.full;
  }

  pair(ts: number, left: T | undefined, right: T | undefined, window?: Window): void {
    const first = left ?? right!;
    const output = this.begin(first, ts, window);
    this.putSides(output, left, right);
    this.end(first, ts);
  }

  group(ts: number, left: T[], right: T[], window?: Window): void {
    const first = left[0] ?? right[0]!;
    const output = this.begin(first, ts, window);
    this.putList(output, LEFT, left);
    this.putList(output, RIGHT, right);
    this.end(first, ts);
  }

  reconciled(ts: number, status: Status, left?: T, right?: T, differs?: string[]): void {
    const first = left ?? right!;
    const output = this.begin(first, ts, undefined);
    output.putLabel(STATUS);
    output.putLabel(STATUSES[status]);
    this.putSides(output, left, right);
    if (differs !== undefined) output.putText(`,"differs":${JSON.stringify(differs)}`);
    this.end(first, ts);
  }

  private begin(first: T, ts: number, window: Window | undefined): Output {
    const output = this.main.begin();
    output.putLabel(KEY);
    this.texts.putKey(output, first);
    this.stamp.set(ts, window);
    output.put(this.stamp.view, 0, this.stamp.length);
    return output;
  }

  private end(first: T, ts: number): void {
    this.main.output.putByte(CLOSE_BRACE);
    this.main.endOf(ts, first, this.texts);
  }

  private putSides(output: Output, left: T | undefined, right: T | undefined): void {
    output.putLabel(LEFT);
    if (left === undefined) output.putLabel(NULL);
    else this.texts.putRecord(output, left);
    output.putLabel(RIGHT);
    if (right === undefined) output.putLabel(NULL);
    else this.texts.putRecord(output, right);
  }

  private putList(output: Output, label: Label, records: T[]): void {
    output.putLabel(label);
    output.putByte(OPEN_BRACKET);
    for (let i = 0; i < records.length; i++) {
      if (i > 0) output.putByte(COMMA);
      this.texts.putRecord(output, records[i]!);
    }
    output.putByte(CLOSE_BRACKET);
  }
}
