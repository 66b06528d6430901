// How records reach their totals: one by one or, where the records' form allows it, many at a time.

import type { Feed } from "../shared/operator.ts";
import type { Totals } from "./measures.ts";

/** Records whose totals are kept apart from those of other groups, key by key. */
export interface Group {
  /** Positive, and unlike that of any other group that is open. */
  readonly serial: number;
}

/** Adds one record to its key's totals in the group and gives those, unless it refuses the record. */
export type AddAlone<T, G> = (record: T, group: G) => Totals | undefined;

export interface Combiner<T, G extends Group> {
  /**
   * For the record that the feed has just given, whose group has all with its position and a time in `[from, to)`. It
   * may also take those that follow, for as long as their groups are ones that it has been told of.
   */
  add(record: T, feed: Feed<T>, group: G, from: number, to: number): void;
  /** Totals are complete only after this. */
  flush(): void;
}

export type CombinerFactory<T> = <G extends Group>(addAlone: AddAlone<T, G>) => Combiner<T, G>;

export function oneByOne<T, G extends Group>(addAlone: AddAlone<T, G>): Combiner<T, G> {
  return { add: (record, _feed, group) => void addAlone(record, group), flush() {} };
}
