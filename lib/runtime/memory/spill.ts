// Moves held records to disk. Each file is private and unlinked at once, so that none outlives the run.

import { RunError } from "../../errors.ts";
import { causeOf } from "../../io/failure.ts";
import type { Pinned } from "../../record/block.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { Store } from "../../state/store.ts";
import { RunFile } from "./run_file.ts";

/** What the two kinds of spill file share. */
export interface SpillSpace {
  pinned: Pinned;
  /** Everything that must be closed when the run ends. */
  open: Set<{ close(): void }>;
  /** Calls `open` on a new empty file, and removes that file's name. */
  anonymous<T>(open: (path: string) => T): T;
  /** Runs disk work, and names the folder and the remedy if it fails. */
  guarded<T>(work: () => T): T;
}

export class Spill implements SpillSpace {
  readonly open = new Set<{ close(): void }>();

  constructor(private readonly dir: string | undefined, readonly pinned: Pinned) {}

  /** Sorters go first, because they are written and read in order, and join buffers are not. */
  async relieve(store: Store<SpanRecord>, isEnough: () => boolean): Promise<void> {
    for (const sorter of store.sorters) sorter.spill((source) => new RunFile(this, source));
    for (const buffer of store.buffers.toSorted((a, b) => b.sizeInMemory - a.sizeInMemory)) {
      if (isEnough() || buffer.sizeInMemory === 0) return;
      const { BufferTable } = await import("./buffer_table.ts");
      store.generation++;
      buffer.spill(() => new BufferTable(this));
    }
  }

  anonymous<T>(open: (path: string) => T): T {
    return this.guarded(() => {
      if (this.dir !== undefined) Deno.mkdirSync(this.dir, { recursive: true });
      const path = Deno.makeTempFileSync({ dir: this.dir, prefix: "weir-spill-" });
      try {
        return open(path);
      } finally {
        Deno.removeSync(path);
      }
    });
  }

  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (thrown instanceof RunError) throw thrown;
      const [cause] = causeOf(thrown).split(";");
      throw new RunError(
        `cannot spill to ${
          this.dir ?? "the temp folder"
        }: ${cause}; name another --spill-dir, or raise --memory`,
      );
    }
  }

  close(): void {
    for (const file of this.open) file.close();
  }
}
