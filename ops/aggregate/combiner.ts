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
  add(record: T, group: G): void;
  /** It may add the records that follow in the feed, for as long as they have its position and a time in `[from, to)`. */
  addFollowing(feed: Feed<T>, group: G, from: number, to: number): void;
  /** Must be called before a step ends, as the records' handles do. */
  endStep(): void;
  /** Totals are complete only after this. */
  flush(): void;
}

export type CombinerFactory<T> = <G extends Group>(addAlone: AddAlone<T, G>) => Combiner<T, G>;

export function oneByOne<T, G extends Group>(addAlone: AddAlone<T, G>): Combiner<T, G> {
  return { add: addAlone, addFollowing() {}, endStep() {}, flush() {} };
}
