// Moves a backend's state to disk. Most runs never need it, and do not load it.

import type { SegmentBackend } from "./backend.ts";
import { PageCache } from "./paged_words.ts";
import { RunFile } from "./run_file.ts";
import { SpilledBuffer } from "./spilled_buffer.ts";

/** The indexes of spilled buffers may have this much memory beside the budget, and this share of the budget. */
const FREE_CACHE_BYTES = 32 << 20;
const CACHE_SHARE = 0.5;

export class Spiller {
  private readonly runs: RunFile;
  private cache: PageCache | undefined = undefined;

  constructor(private readonly backend: SegmentBackend) {
    this.runs = new RunFile(backend.folder);
    backend.spiller = this;
  }

  /** What it takes of the budget. */
  get bytes(): number {
    return Math.max((this.cache?.bytes ?? 0) - FREE_CACHE_BYTES, 0);
  }

  /**
   * Spills until at most `bytes` are left, and yields often. Keyed buffers go last, because they alone are not read back
   * in order, and each keeps its newest entries.
   */
  *spill(bytes: number, isBetweenSteps = true): Iterable<void> {
    const { backend, backend: { folder, records, records: { arena } } } = this;
    const newPart = () =>
      new SpilledBuffer(
        records,
        this.cache ??= new PageCache(folder, FREE_CACHE_BYTES + CACHE_SHARE * bytes),
      );
    arena.resumeFreeing();
    for (const sorter of backend.sorters) yield* sorter.spill(this.runs);
    arena.sweep();
    for (const state of backend.pagedStates.values()) if (backend.bytes > bytes) yield* state.spill?.() ?? [];
    const share = Math.min((backend.bytes - bytes) / backend.bufferedBytes, 1);
    if (!(share > 0)) return;
    backend.generation++;
    for (const buffer of backend.buffers) {
      if (isBetweenSteps) yield* buffer.rewriteSpilled(newPart);
      yield* buffer.spill(Math.ceil(share * buffer.sizeInMemory), newPart);
    }
    arena.sweep();
  }
}
