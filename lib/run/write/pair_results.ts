// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { PairSink, Window } from "../../../ops/operator.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, encodeInto, OPEN_BRACKET, viewOf } from "../../record/bytes.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { NO_KEY } from "../../state/item.ts";
import type { MainOutput } from "./main_output.ts";
import { Label, type Output } from "./output.ts";

/** The seconds of a later time would not fit a label. */
const LONGEST_LABELLED_TIME = 1e13;
const THREE_DIGITS = new Array<Label | undefined>(1000).fill(undefined);
const KEY = new Label('{"key":');
const LEFT = new Label(',"left":');
const RIGHT = new Label(',"right":');
const NULL = new Label("null");
const NO_TIME = new Label(',"ts":null');
const STATUS = new Label(',"status":');
const STATUSES: Record<Status, Label> = {
  matched: new Label('"matched"'),
  mismatched: new Label('"mismatched"'),
  left_only: new Label('"left_only"'),
  right_only: new Label('"right_only"'),
};

/** `,"ts":T`, with the window if there is one. Results come in time order, so most of it seldom changes. */
class Stamp {
  private readonly bytes = new Uint8Array(128);
  private readonly view = viewOf(this.bytes);
  private length = 0;
  private ts = NaN;
  private start = NaN;
  /** Without a window: a time whose last three digits are 000, and the text before those. */
  private second = NaN;
  private upToSecond = NULL;

  put(output: Output, ts: number, window: Window | undefined): void {
    if (window !== undefined) return this.putWindow(output, ts, window);
    if (!(ts >= this.second && ts < this.second + 1000)) {
      if (ts < 1000 || ts >= LONGEST_LABELLED_TIME) return output.putText(`,"ts":${ts}`);
      this.second = ts - ts % 1000;
      this.upToSecond = new Label(`,"ts":${this.second / 1000}`);
    }
    output.putLabel(this.upToSecond);
    output.putLabel(THREE_DIGITS[(ts - this.second) | 0] ??= new Label(String(ts).slice(-3)));
  }

  private putWindow(output: Output, ts: number, window: Window): void {
    if (ts !== this.ts || window.start !== this.start) {
      this.length = encodeInto(`,"ts":${ts},"start":${window.start},"end":${window.end}`, this.bytes);
      this.ts = ts;
      this.start = window.start;
    }
    output.put(this.view, 0, this.length);
  }
}

export class PairResults implements PairSink<SpanRecord>, GroupSink<SpanRecord>, ReconcileSink<SpanRecord> {
  private readonly stamp = new Stamp();

  constructor(private readonly main: MainOutput, private readonly timed: boolean) {}

  get full(): boolean {
    return this.main.outputs.full;
  }

  pair(ts: number, left: SpanRecord | undefined, right: SpanRecord | undefined, window?: Window): void {
    const first = left ?? right!;
    const output = this.begin(first, ts, window);
    putSides(output, left, right);
    output.putByte(CLOSE_BRACE);
    this.main.end(ts, first);
  }

  group(window: Window, left: SpanRecord[], right: SpanRecord[]): void {
    const first = left[0] ?? right[0]!;
    const output = this.begin(first, window.end - 1, window);
    output.putLabel(LEFT);
    putList(output, left);
    output.putLabel(RIGHT);
    putList(output, right);
    output.putByte(CLOSE_BRACE);
    this.main.end(window.end - 1, first);
  }

  reconciled(ts: number, status: Status, left?: SpanRecord, right?: SpanRecord, differs?: string[]): void {
    const first = left ?? right!;
    const output = this.begin(first, ts, undefined);
    output.putLabel(STATUS);
    output.putLabel(STATUSES[status]);
    putSides(output, left, right);
    if (differs !== undefined) output.putText(`,"differs":${JSON.stringify(differs)}`);
    output.putByte(CLOSE_BRACE);
    this.main.end(ts, first);
  }

  private begin(first: SpanRecord, ts: number, window: Window | undefined): Output {
    const output = this.main.begin();
    output.putLabel(KEY);
    putKey(output, first);
    if (this.timed) this.stamp.put(output, ts, window);
    else output.putLabel(NO_TIME);
    return output;
  }
}

function putKey(output: Output, record: SpanRecord): void {
  if (record.hash === NO_KEY) return output.putLabel(NULL);
  const { block, start, keyFrom, keyTo, moreKey } = record;
  if (moreKey === undefined) return output.putSpan(block, start + keyFrom, keyTo - keyFrom);
  output.putByte(OPEN_BRACKET);
  output.putSpan(block, start + keyFrom, keyTo - keyFrom);
  for (let i = 0; i < moreKey.length; i += 2) {
    output.putByte(COMMA);
    output.putSpan(block, start + moreKey[i]!, moreKey[i + 1]! - moreKey[i]!);
  }
  output.putByte(CLOSE_BRACKET);
}

function putSides(output: Output, left: SpanRecord | undefined, right: SpanRecord | undefined): void {
  output.putLabel(LEFT);
  if (left === undefined) output.putLabel(NULL);
  else output.putRecord(left);
  output.putLabel(RIGHT);
  if (right === undefined) output.putLabel(NULL);
  else output.putRecord(right);
}

function putList(output: Output, records: SpanRecord[]): void {
  output.putByte(OPEN_BRACKET);
  for (let i = 0; i < records.length; i++) {
    if (i > 0) output.putByte(COMMA);
    output.putRecord(records[i]!);
  }
  output.putByte(CLOSE_BRACKET);
}
