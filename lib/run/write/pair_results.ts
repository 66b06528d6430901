// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { PairSink, Window } from "../../../ops/operator.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  encode,
  encodeInto,
  OPEN_BRACKET,
  viewOf,
  ZERO,
} from "../../record/bytes.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { NO_KEY } from "../../state/item.ts";
import type { MainOutput } from "./main_output.ts";
import type { Output } from "./output.ts";

interface Fragment {
  view: DataView;
  length: number;
}

function fragment(text: string): Fragment {
  return { view: viewOf(encode(text)), length: text.length };
}

function put(output: Output, { view, length }: Fragment): void {
  output.put(view, 0, length);
}

const KEY = fragment('{"key":');
const LEFT = fragment(',"left":');
const RIGHT = fragment(',"right":');
const NULL = fragment("null");
const STATUSES = Object.fromEntries(
  ["matched", "mismatched", "left_only", "right_only"].map((name) => [name, fragment(`,"status":"${name}"`)]),
) as Record<Status, Fragment>;

/** `,"ts":T`, with the window if there is one. Results come in time order, so it seldom changes by much. */
class Stamp implements Fragment {
  private readonly bytes = new Uint8Array(128);
  readonly view = viewOf(this.bytes);
  length = 0;
  private ts = NaN;
  private start = NaN;
  /** Without a window: the time that differs from `ts` only in that its last three digits are 000. */
  private second = NaN;

  at(ts: number, window: Window | undefined): this {
    const milliseconds = ts - this.second;
    if (milliseconds >= 0 && milliseconds < 1000) {
      const { bytes, length } = this;
      const digits = milliseconds | 0;
      bytes[length - 3] = ZERO + (digits / 100 | 0);
      bytes[length - 2] = ZERO + (digits / 10 | 0) % 10;
      bytes[length - 1] = ZERO + digits % 10;
    } else if (window === undefined) {
      this.length = encodeInto(`,"ts":${ts}`, this.bytes);
      this.second = ts >= 1000 ? ts - ts % 1000 : NaN;
    } else if (ts !== this.ts || window.start !== this.start) {
      this.length = encodeInto(`,"ts":${ts},"start":${window.start},"end":${window.end}`, this.bytes);
      this.ts = ts;
      this.start = window.start;
    }
    return this;
  }
}

const NO_TIME = fragment(',"ts":null');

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
    put(output, LEFT);
    putList(output, left);
    put(output, RIGHT);
    putList(output, right);
    output.putByte(CLOSE_BRACE);
    this.main.end(window.end - 1, first);
  }

  reconciled(ts: number, status: Status, left?: SpanRecord, right?: SpanRecord, differs?: string[]): void {
    const first = left ?? right!;
    const output = this.begin(first, ts, undefined);
    put(output, STATUSES[status]);
    putSides(output, left, right);
    if (differs !== undefined) output.putText(`,"differs":${JSON.stringify(differs)}`);
    output.putByte(CLOSE_BRACE);
    this.main.end(ts, first);
  }

  private begin(first: SpanRecord, ts: number, window: Window | undefined): Output {
    const output = this.main.begin();
    put(output, KEY);
    putKey(output, first);
    if (this.timed) output.put(this.stamp.at(ts, window).view, 0, this.stamp.length);
    else put(output, NO_TIME);
    return output;
  }
}

function putKey(output: Output, record: SpanRecord): void {
  if (record.hash === NO_KEY) return put(output, NULL);
  const { block: { view }, start, keyFrom, keyTo, moreKey } = record;
  if (moreKey === undefined) return output.put(view, start + keyFrom, keyTo - keyFrom);
  output.putByte(OPEN_BRACKET);
  output.put(view, start + keyFrom, keyTo - keyFrom);
  for (let i = 0; i < moreKey.length; i += 2) {
    output.putByte(COMMA);
    output.put(view, start + moreKey[i]!, moreKey[i + 1]! - moreKey[i]!);
  }
  output.putByte(CLOSE_BRACKET);
}

function putSides(output: Output, left: SpanRecord | undefined, right: SpanRecord | undefined): void {
  put(output, LEFT);
  if (left === undefined) put(output, NULL);
  else output.putRecord(left);
  put(output, RIGHT);
  if (right === undefined) put(output, NULL);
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
