// What the backend asks of each of its collections, between two steps of the operator.

import type { EntryList } from "../../record/entry_list.ts";
import type { Evacuation } from "./evacuation.ts";

export interface Collection {
  readonly size: number;
  readonly sizeInMemory: number;
  /** Takes each entry in memory through the evacuation. */
  relocate(evacuation: Evacuation): void;
  /** Everything that it has, spilled or not, as pages that `restore` takes in the same order. */
  pages(): Iterable<Uint8Array>;
  /** It takes the list over. */
  restore(page: EntryList): void;
}
