// Cogroup: one result for each key and window that has any record, with each side in its input's order.

import type { Item } from "../lib/state/item.ts";
import type { KeyedBuffer } from "../lib/state/keyed_buffer.ts";
import type { ResultSink, Window } from "./operator.ts";
import type { Group, GroupWriter } from "./window_groups.ts";

export interface GroupSink<T> extends ResultSink {
  /** `window` is only lent for the call. */
  group(window: Window, left: T[], right: T[]): void;
}

export class CogroupWriter<T extends Item> implements GroupWriter<T> {
  readonly wantsRightOnly = true;

  constructor(readonly sink: GroupSink<T>) {}

  writeNext(group: Group<T>): boolean {
    this.sink.group(group, inInputOrder(group.lefts, group.left), inInputOrder(group.rights, group.right));
    return false;
  }
}

function inInputOrder<T extends Item>(buffer: KeyedBuffer<T>, first: T | undefined): T[] {
  if (first === undefined) return [];
  const records = [first];
  for (let record = buffer.nextOfKey(first); record !== undefined; record = buffer.nextOfKey(record)) {
    records.push(record);
  }
  return records.length > 1 ? records.sort((a, b) => a.ordinal - b.ordinal) : records;
}
