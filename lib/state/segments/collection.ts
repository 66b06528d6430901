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

/** State that is not entries, and that its owner writes as pages of bytes. */
export interface PagedState {
  /** What it takes of `--memory`, as far as `spill` can free that. */
  readonly bytes?: number;
  /** Moves what it can to files, and yields now and then so that signals are seen. */
  spill?(): Iterable<void>;
  /** For a checkpoint: everything that it has, spilled or not, as pages that `restore` takes in the same order. */
  pages(): Iterable<Uint8Array>;
  restore(page: Uint8Array): void;
}
