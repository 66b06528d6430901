// How records reach their totals: one by one or, where the records' form allows it, many at a time.

import type { Feed } from "../shared/operator.ts";
import type { Totals } from "./measures.ts";

/** Records whose totals are kept apart from those of other groups, key by key. */
export interface Group {
  /** Positive, and unlike that of any other group. */
  readonly serial: number;
}

/** The operator, which keeps each group's totals in the order of their first records. */
export interface TotalsKeeper<T, G> {
  addAlone(record: T, group: G): void;
  // These read only the record's key and its place in the input.
  findTotals(record: T, group: G): Totals | undefined;
  findOrMakeTotals(record: T, group: G): Totals;
}

export interface Combiner<T, G extends Group> {
  /** How many totals it has that the keeper may not know of. */
  readonly unkept: number;
  /**
   * For the record that the feed has just given, whose group has all with its position and a time in `[from, to)`. It
   * may also take those that follow, for as long as their groups are ones that it has been told of.
   */
  add(record: T, feed: Feed<T>, group: G, from: number, to: number): void;
  /** Gives the keeper all totals, complete. */
  flush(): void;
  /**
   * For a group that gets no more records. Completes the totals that the keeper has, and gives those that come after
   * them, which the keeper never sees. They must be taken before any record is added.
   */
  close(group: G): Iterable<Totals>;
}

export type CombinerFactory<T> = <G extends Group>(keeper: TotalsKeeper<T, G>) => Combiner<T, G>;

export function oneByOne<T, G extends Group>(keeper: TotalsKeeper<T, G>): Combiner<T, G> {
  return {
    unkept: 0,
    add: (record, _feed, group) => keeper.addAlone(record, group),
    flush() {},
    close: () => [],
  };
}
