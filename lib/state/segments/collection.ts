// What the backend asks of each of its collections, between two steps of the operator.

import type { Entry } from "../../record/entries.ts";
import type { EntryList } from "../../record/entry_list.ts";

export interface Collection {
  readonly size: number;
  readonly sizeInMemory: number;
  /** Offers each entry in memory to `move`, which may give a copy that is held in its place. */
  relocate(move: (entry: Entry) => Entry): void;
  /** Everything that it has, spilled or not, as pages that `restore` takes in the same order. */
  pages(): Iterable<Uint8Array>;
  /** It takes the list over. */
  restore(page: EntryList): void;
}
