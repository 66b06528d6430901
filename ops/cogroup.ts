// Cogroup: one result for each key and window that has any record, with each side in its input's order.
// Without a window, the whole inputs are one.

import { RunError } from "../lib/errors.ts";
import { MAX_GROUP_SIDE } from "../lib/limits.ts";
import type { Buffer, Records } from "../lib/state/backend.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { Group, GroupWriter } from "./shared/group.ts";
import type { ResultSink, Window } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import { groupTraits, windowGroups } from "./shared/window_groups.ts";
import { readWindow, type WindowSpec } from "./shared/windows.ts";

export interface CogroupSpec {
  kind: "cogroup";
  window?: WindowSpec;
}

export interface GroupSink<T> extends ResultSink {
  /** `window` is only lent for the call. */
  group(ts: number, left: T[], right: T[], window?: Window): void;
}

export interface CogroupSinks<T> {
  /** Unless `timed`, results have no time. */
  groups(timed: boolean): GroupSink<T>;
}

export function read(options: Options): CogroupSpec {
  return { kind: "cogroup", window: readWindow(options) };
}

export function traits({ window }: CogroupSpec): Traits {
  return groupTraits(window);
}

export function create<T>(
  { window }: CogroupSpec,
  context: Context<T>,
  sinks: CogroupSinks<T>,
): OperatorInstance<T, never> {
  return { operator: windowGroups(window, context, new CogroupWriter(sinks.groups(window !== undefined))) };
}

class CogroupWriter<T> implements GroupWriter<T> {
  readonly wantsRightOnly = true;

  constructor(readonly sink: GroupSink<T>) {}

  writeNext(group: Group<T>): boolean {
    const { lefts, left, rights, right, records } = group;
    this.sink.group(
      group.ts,
      inInputOrder(lefts, left, records),
      inInputOrder(rights, right, records),
      group.window,
    );
    return false;
  }

  passesOver(): boolean {
    return false;
  }
}

function inInputOrder<T>(buffer: Buffer<T>, first: T | undefined, records: Records<T>): T[] {
  if (first === undefined) return [];
  const all = [first];
  let isSorted = true;
  for (let record = buffer.nextOfKey(first); record !== undefined; record = buffer.nextOfKey(record)) {
    isSorted &&= records.ordinal(all[all.length - 1]!) < records.ordinal(record);
    if (all.push(record) <= MAX_GROUP_SIDE) continue;
    throw new RunError(
      `cogroup: the key of record ${
        records.ordinal(first)
      } has more than ${MAX_GROUP_SIDE} records on one side of ` +
        "a window, the limit for one result; use a shorter window or a finer key",
    );
  }
  return isSorted ? all : all.sort((a, b) => records.ordinal(a) - records.ordinal(b));
}
