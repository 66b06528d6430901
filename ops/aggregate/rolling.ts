// One key's totals in a sliding window, at a cost for each pane that does not grow with the overlap.
//
// It is a queue made of two stacks. New panes are merged into one total. When one of them expires, they all become
// old panes, each with the total of itself and those that outlast it. Distinct values are not merged: each only
// remembers the last window that it is in.

import { idsIn } from "../../lib/record/id_set.ts";
import type { Distinct, Measures, Totals } from "./measures.ts";

/** The totals of one key's records that lie in the same windows. */
export interface Slice {
  /** Of its first record. */
  ordinal: number;
  lastWindow: number;
  totals: Totals;
}

/** Plain data. */
export interface Rolling {
  /** The one that expires first is last. */
  old: { slice: Slice; withLater: Slice }[];
  recent: Slice[];
  /** All the recent ones together, which expires with the first of them. */
  allRecent: Slice | undefined;
  /** By measure: the last window of each value. */
  distinct: (Map<string, number> | undefined)[];
}

export function emptyRolling(): Rolling {
  return { old: [], recent: [], allRecent: undefined, distinct: [] };
}

export function slicesOf({ old, recent }: Rolling): Slice[] {
  return [...old.map(({ slice }) => slice), ...recent];
}

export function enter<T>(measures: Measures<T>, rolling: Rolling, slice: Slice): void {
  rolling.recent.push(slice);
  rolling.allRecent = merge(measures, rolling.allRecent, slice);
  for (const [index, ids] of distinctIn(measures, slice)) {
    const lastWindows = rolling.distinct[index] ??= new Map();
    for (const id of ids) lastWindows.set(id, Math.max(slice.lastWindow, lastWindows.get(id) ?? -Infinity));
  }
}

/** Drops the slices that end with this window, and says whether any are left. */
export function expire<T>(measures: Measures<T>, rolling: Rolling, window: number): boolean {
  if (rolling.allRecent !== undefined && rolling.allRecent.lastWindow <= window) {
    let withLater: Slice | undefined;
    rolling.old = slicesOf(rolling).sort((a, b) => b.lastWindow - a.lastWindow)
      .map((slice) => ({ slice, withLater: withLater = merge(measures, withLater, slice) }));
    rolling.recent = [];
    rolling.allRecent = undefined;
  }
  while (rolling.old.length > 0 && rolling.old.at(-1)!.slice.lastWindow <= window) {
    for (const [index, ids] of distinctIn(measures, rolling.old.pop()!.slice)) {
      const lastWindows = rolling.distinct[index]!;
      for (const id of ids) if (lastWindows.get(id)! <= window) lastWindows.delete(id);
    }
  }
  return rolling.old.length + rolling.recent.length > 0;
}

/** For one that has a slice. It is good until the next change. */
export function totalOf<T>(measures: Measures<T>, { old, allRecent, distinct }: Rolling): Slice {
  const allOld = old.at(-1)?.withLater;
  const { ordinal, lastWindow, totals } = allRecent === undefined
    ? allOld!
    : merge(measures, allOld, allRecent);
  const parts = totals.parts.map((part, index) => distinct[index] ?? part);
  return { ordinal, lastWindow, totals: { key: totals.key, count: totals.count, parts } };
}

/** For each measure of distinct values that has any: its index, and their ids. */
function* distinctIn<T>({ kinds }: Measures<T>, { totals }: Slice): Iterable<[number, Iterable<string>]> {
  for (const [index, kind] of kinds.entries()) {
    const ids = kind === "distinct" ? totals.parts[index] as Distinct | undefined : undefined;
    if (ids !== undefined) yield [index, ids instanceof Set ? ids : idsIn(ids)];
  }
}

function merge<T>(measures: Measures<T>, a: Slice | undefined, b: Slice): Slice {
  if (a === undefined) return b;
  return {
    ordinal: Math.min(a.ordinal, b.ordinal),
    lastWindow: Math.min(a.lastWindow, b.lastWindow),
    totals: a.ordinal < b.ordinal ? measures.merge(a.totals, b.totals) : measures.merge(b.totals, a.totals),
  };
}
