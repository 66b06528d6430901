// Keeps a run within `--memory`: frees and compacts entries, spills them, and refuses state that cannot spill.

import type { Operator } from "../../../ops/shared/operator.ts";
import { RunError } from "../../errors.ts";
import type { Job } from "../../job.ts";
import type { Entry } from "../../record/entries.ts";
import type { SegmentBackend } from "../../state/segments/backend.ts";
import type { Spiller } from "../../state/segments/spiller.ts";
import type { Pacer } from "../pacer.ts";
import { isLargerThan } from "./estimate.ts";

/** The arena has 2 GB, which must also hold indexes while they grow, and large results. */
const MOST_HELD = 1.25 * 2 ** 30;
/** Entries are spilled when they take this share of the limit. The rest is for the gaps between them. */
const HELD_SHARE = 0.8;
/** Spilling goes on until this share is left. */
const LEFT_SHARE = 0.5;
/** A little before that, an operator may turn to partitions, so that its buffers need never be looked up on disk. */
const CROWDED_SHARE = 0.75;
/** Gaps are closed when they are this large beside what is held, and past the size that is not worth it. */
const WASTED_SHARE = 0.6;
const LEAST_COMPACTED = 12 << 20;
/** Up to this, they may be as large again as what is held. */
const SPARE_BYTES = 40 << 20;
/** Beside what is held, the gaps that it is enough to close at one time. */
const COMPACTED_SHARE = 0.25;
/** State that cannot spill may be this large whatever `--memory` says. */
const LEAST_STATE_ALLOWED = 16 << 20;
/** The runtime aborts a little past 4 GB of heap. */
const MOST_HEAP = 3 * 2 ** 30;
const HEAP_CHECK_MS = 100;
/** Measuring a large state may take one part in this many of the time. */
const WORK_PER_HEAP_CHECK = 10;

export class MemoryManager {
  private readonly limit: number;
  private spiller: Spiller | undefined = undefined;
  /** The gaps that the last compaction had to leave. */
  private leftWasted = 0;
  /** The most that entries and gaps have taken. The process does not give memory back, so up to this it is free. */
  private peak = 0;
  private nextHeapCheck = performance.now() + HEAP_CHECK_MS;

  constructor(
    private readonly job: Job,
    private readonly backend: SegmentBackend,
    private readonly operator: Operator<Entry>,
    private readonly pacer: Pick<Pacer, "isOverdue" | "yieldToEventLoop">,
  ) {
    this.limit = Math.min(job.settings.memory, MOST_HELD);
  }

  get figures(): { heldBytes: number; spilledBytes: number } {
    return { heldBytes: this.backend.bytes, spilledBytes: this.backend.folder.bytes };
  }

  /** Whether `reclaim` is to be called in the middle of a step, if the operator allows that. */
  get needsRoom(): boolean {
    return this.backend.needsSweep && this.operator.inHand !== undefined;
  }

  /** Between two steps of the operator, or else with the handles that it has. It gives a promise if it spills. */
  reclaim(inHand?: readonly (Entry | undefined)[]): Promise<void> | undefined {
    const { backend, limit } = this;
    this.checkUnspillable();
    using _ = backend.records.arena.pin(inHand ?? []);
    backend.sweep(inHand === undefined);
    const { bytes } = backend;
    backend.isCrowded = backend.hasSpilledBuffers ||
      (bytes > CROWDED_SHARE * limit && backend.bufferedBytes > CROWDED_SHARE * LEFT_SHARE * limit);
    if (bytes > HELD_SHARE * limit || bytes + this.leftWasted > limit + LEAST_COMPACTED) {
      return this.spill(inHand);
    }
    this.compactIfWasteful();
  }

  private async spill(inHand: readonly (Entry | undefined)[] | undefined): Promise<void> {
    const { backend } = this;
    const left = Math.min(LEFT_SHARE * this.limit, (LEFT_SHARE / HELD_SHARE) * backend.bytes);
    using _ = backend.records.arena.pin(inHand ?? []);
    this.spiller ??= new (await import("../../state/segments/spiller.ts")).Spiller(backend);
    for (const _ of this.spiller.spill(left, inHand === undefined)) {
      if (this.pacer.isOverdue) await this.pacer.yieldToEventLoop();
    }
    this.leftWasted = 0;
  }

  private compactIfWasteful(): void {
    const { backend, limit, backend: { bytes, wastedBytes } } = this;
    const { filledBytes } = backend.records.arena;
    const allowed = LEAST_COMPACTED +
      Math.min(WASTED_SHARE * bytes + Math.min(bytes, SPARE_BYTES), limit - bytes);
    this.leftWasted = Math.min(this.leftWasted, wastedBytes);
    if (wastedBytes <= Math.max(allowed, 1.25 * this.leftWasted)) {
      this.peak = Math.max(this.peak, filledBytes);
    }
    if (filledBytes <= this.peak + LEAST_COMPACTED / 2) return;
    if (!backend.compact(LEAST_COMPACTED + COMPACTED_SHARE * bytes)) this.leftWasted = backend.wastedBytes;
  }

  checkUnspillable(): void {
    const now = performance.now();
    if (now < this.nextHeapCheck) return;
    const { heapUsed, external } = Deno.memoryUsage();
    const allowed = Math.max(this.job.settings.memory, LEAST_STATE_ALLOWED);
    if (heapUsed > MOST_HEAP) throw this.tooLarge("the 3 GB that the runtime can hold", "");
    if (heapUsed + external > allowed && isLargerThan(allowed, this.operator.state)) {
      throw this.tooLarge("--memory", "raise --memory, or ");
    }
    this.nextHeapCheck = now + Math.max(HEAP_CHECK_MS, WORK_PER_HEAP_CHECK * (performance.now() - now));
  }

  /** A Map or a Set has a greatest size, which state can reach within a large `--memory`. */
  explain(thrown: unknown): unknown {
    const isFull = thrown instanceof RangeError && thrown.message.includes("maximum size exceeded");
    return isFull ? this.tooLarge("the 16 million entries that one table can hold", "") : thrown;
  }

  close(): void {
    this.backend.folder.close();
  }

  private tooLarge(limit: string, firstRemedy: string): RunError {
    const { operation } = this.job;
    const [what, remedy] = "module" in operation
      ? [operation.module, "free keys with ctx.state = undefined"]
      : [operation.kind, "use fewer keys, fewer distinct values or a shorter window"];
    return new RunError(
      `the state of ${what} has outgrown ${limit} and cannot be spilled; ${firstRemedy}${remedy}`,
    );
  }
}
