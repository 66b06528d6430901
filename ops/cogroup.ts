// Cogroup: one result for each key and window that has any record, with each side in its input's order.

import { RunError } from "../lib/errors.ts";
import { MAX_GROUP_SIDE } from "../lib/limits.ts";
import type { Buffer, Records } from "../lib/state/backend.ts";
import type { ResultSink, Window } from "./shared/operator.ts";
import type { Group, GroupWriter } from "./shared/window_groups.ts";

export interface GroupSink<T> extends ResultSink {
  /** `window` is only lent for the call. */
  group(window: Window, left: T[], right: T[]): void;
}

export class CogroupWriter<T> implements GroupWriter<T> {
  readonly wantsRightOnly = true;

  constructor(readonly sink: GroupSink<T>) {}

  writeNext(group: Group<T>): boolean {
    const { lefts, left, rights, right, records } = group;
    this.sink.group(group, inInputOrder(lefts, left, records), inInputOrder(rights, right, records));
    return false;
  }
}

function inInputOrder<T>(buffer: Buffer<T>, first: T | undefined, records: Records<T>): T[] {
  if (first === undefined) return [];
  const all = [first];
  for (let record = buffer.nextOfKey(first); record !== undefined; record = buffer.nextOfKey(record)) {
    if (all.push(record) <= MAX_GROUP_SIDE) continue;
    throw new RunError(
      `cogroup: the key of the record at time ${
        records.ts(first)
      } has more than ${MAX_GROUP_SIDE} records in one ` +
        "window, the limit for one result; use a shorter window or a finer --key",
    );
  }
  return all.length > 1 ? all.sort((a, b) => records.ordinal(a) - records.ordinal(b)) : all;
}
