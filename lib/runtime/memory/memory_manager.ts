// Keeps a run within `--memory`: compacts held records, spills them, and refuses state that cannot spill.

import type { Operator } from "../../../ops/shared/operator.ts";
import { RunError } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Pinned } from "../../record/block.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { Store } from "../../state/store.ts";
import { estimateSize } from "./estimate.ts";
import type { Spill } from "./spill.ts";

/** What a held record costs besides its text, with the room that the garbage collector takes. */
const RECORD_OVERHEAD = 1000;
/** Less text than this is not worth compacting. */
const LEAST_COMPACTED = 16 << 20;
/** State that cannot spill may be this large whatever `--memory` says. */
const LEAST_STATE_ALLOWED = 16 << 20;
/** The runtime aborts a little past 4 GB of heap. */
const MOST_HEAP = 3 * 2 ** 30;
const HEAP_CHECK_MS = 100;

export class MemoryManager {
  private compactAt = LEAST_COMPACTED;
  private nextHeapCheck = performance.now() + HEAP_CHECK_MS;
  private spill: Spill | undefined = undefined;

  constructor(
    private readonly job: Job,
    private readonly store: Store<SpanRecord>,
    private readonly pinned: Pinned,
    private readonly operator: Operator<SpanRecord>,
  ) {}

  /** Asked between two steps of the operator, which is when `reclaim` may be called. */
  get needsReclaim(): boolean {
    this.checkUnspillable();
    return this.pinned.bytes > this.compactAt || this.load > 1;
  }

  async reclaim(): Promise<void> {
    (await import("./compact.ts")).compact(this.store, this.pinned);
    if (this.load > 0.8) {
      const { Spill } = await import("./spill.ts");
      this.spill ??= new Spill(this.job.settings.spillDir, this.pinned);
      await this.spill.relieve(this.store, () => this.load < 0.5);
    }
    this.compactAt = 2 * this.pinned.bytes + LEAST_COMPACTED;
  }

  checkUnspillable(): void {
    if (performance.now() < this.nextHeapCheck) return;
    const { heapUsed } = Deno.memoryUsage();
    const allowed = Math.max(this.job.settings.memory, LEAST_STATE_ALLOWED);
    if (heapUsed > MOST_HEAP) throw this.tooLarge("the 3 GB that the runtime can hold", "");
    if (heapUsed > allowed && estimateSize(this.operator.state) > allowed) {
      throw this.tooLarge("--memory", "raise --memory, or ");
    }
    this.nextHeapCheck = performance.now() + HEAP_CHECK_MS;
  }

  /** A Map or a Set has a greatest size, which state can reach within a large `--memory`. */
  explain(thrown: unknown): unknown {
    const isFull = thrown instanceof RangeError && thrown.message.includes("maximum size exceeded");
    return isFull ? this.tooLarge("the 16 million entries that one table can hold", "") : thrown;
  }

  close(): void {
    this.spill?.close();
  }

  /** What is held, as a share of what may be. Records take heap, of which there is only so much. */
  private get load(): number {
    const overhead = this.store.heldInMemory * RECORD_OVERHEAD;
    return Math.max((this.pinned.bytes + overhead) / this.job.settings.memory, overhead / MOST_HEAP);
  }

  private tooLarge(limit: string, firstRemedy: string): RunError {
    const [what, remedy] = this.job.operation.kind === "process"
      ? [`the state of ${this.job.operation.module}`, "free keys with ctx.state = undefined"]
      : [
        `the state of ${this.job.operation.kind}`,
        "use fewer keys, fewer distinct values or a shorter window",
      ];
    return new RunError(`${what} has outgrown ${limit} and cannot be spilled; ${firstRemedy}${remedy}`);
  }
}
