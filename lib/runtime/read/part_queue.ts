// The parts of an input that have not ended: which is to be read next, which to be closed, and their least watermark.
// Only a few are open at a time, and no step looks at all the others, as there may be thousands.

import { isLive, type Part } from "../../io/parts.ts";
import type { Plan } from "../../record/scan/plan.ts";
import { heapOf, heapPop, heapPush } from "../../state/heap.ts";
import type { QuietParts } from "../../time/quiet_parts.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import type { PartReader, PartState } from "./part_reader.ts";

export interface Slot {
  readonly index: number;
  readonly part: Part;
  /** It is `idle` while the part is quiet. */
  readonly tracker: WatermarkTracker;
  state: PartState;
  /** While it is open. */
  reader?: PartReader;
  /** For its next opening, as a plan's memory is never freed. */
  plan?: Plan;
}

/** Of the parts that can be closed. Each has a descriptor, and buffers of up to 2 MB. */
const MOST_OPEN = 12;

export class PartQueue {
  readonly open: Slot[] = [];
  /** A heap of the closed parts that have something to read. */
  private waiting: Slot[] = [];
  /** The closed parts that have caught up, and the least watermark of those that are not quiet. */
  private resting: Slot[] = [];
  private restingWatermark = Infinity;
  private turn = 0;

  /** Without time, parts go in their order. */
  constructor(private readonly isTimed: boolean, private readonly quietParts: QuietParts) {}

  get size(): number {
    return this.open.length + this.waiting.length + this.resting.length;
  }

  /** The closed part whose turn comes first. */
  get next(): Slot | undefined {
    return this.waiting[0];
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  get isStarved(): boolean {
    return this.waiting.length === 0 && this.open.every(({ reader }) => reader!.batches.starved);
  }

  /** The least of the parts that are not quiet, or `-Infinity` if there are none. */
  get watermark(): number {
    let least = Math.min(this.restingWatermark, this.waiting[0]?.tracker.watermark ?? Infinity);
    for (const slot of this.open) {
      if (slot.tracker.state === "idle" && !isCaughtUp(slot)) slot.tracker.state = "active";
      if (slot.tracker.state === "active") least = Math.min(least, slot.tracker.watermark);
    }
    return least === Infinity ? -Infinity : least;
  }

  /** The part to close before another is opened: one that has nothing to read, or else the one furthest ahead. */
  get surplus(): Slot | undefined {
    if (this.hasRoom) return undefined;
    return this.open.filter((slot) => this.canClose(slot)).sort((a, b) =>
      Number(isCaughtUp(a)) - Number(isCaughtUp(b)) || this.compare(a, b)
    ).at(-1);
  }

  add(slot: Slot): void {
    if (slot.tracker.state === "ended") return;
    this.wait(slot);
  }

  staysOpen({ part }: Slot): boolean {
    return isLive(part) && part.kind !== "followed";
  }

  opened(slot: Slot): void {
    if (slot === this.waiting[0]) heapPop(this.waiting, this.isBefore);
    else this.waiting = heapOf(this.waiting.filter((other) => other !== slot), this.isBefore);
    this.open.push(slot);
  }

  /** While it still has its reader. */
  closing(slot: Slot): void {
    this.open.splice(this.open.indexOf(slot), 1);
    if (slot.tracker.state === "ended") return;
    if (isCaughtUp(slot)) this.rest(slot);
    else this.wait(slot);
  }

  /** After the watermarks of closed parts have changed. */
  reorder(): void {
    this.waiting = heapOf(this.waiting, this.isBefore);
  }

  /** The parts to try, the most urgent first. None comes after one that is sure to have something soon. */
  *candidates(): Iterable<Slot> {
    const { open, waiting: [next] } = this;
    const mayOpen = next !== undefined && (this.hasRoom || open.some((slot) => this.canClose(slot)));
    const slots = [...open, ...mayOpen ? [next] : []].sort(this.compare);
    // Without time, streams take turns.
    if (!this.isTimed && slots.every((slot) => this.staysOpen(slot))) {
      slots.push(...slots.splice(0, this.turn++ % slots.length));
    }
    for (const slot of slots) {
      // Without time, a file never overtakes a part before it.
      if (!this.isTimed && !isLive(slot.part) && slot !== slots[0]) continue;
      yield slot;
      if (!isCaughtUp(slot) && (this.isTimed || !this.staysOpen(slot))) return;
    }
  }

  /** Finds the parts that have grown, and those that have gone quiet. */
  review(now: number): void {
    const { open, resting } = this;
    const isQuiet = this.quietParts.judge([...open, ...resting, ...this.waiting].map(writtenAt), now);
    this.resting = [];
    this.restingWatermark = Infinity;
    for (const slot of [...open, ...resting]) {
      if (!isCaughtUp(slot)) slot.tracker.state = "active";
      else if ("writtenAt" in slot.part && isQuiet(slot.part.writtenAt)) slot.tracker.state = "idle";
      if (slot.reader !== undefined) continue;
      if (isCaughtUp(slot)) this.rest(slot);
      else this.wait(slot);
    }
  }

  private get hasRoom(): boolean {
    return this.open.filter((slot) => !this.staysOpen(slot)).length < MOST_OPEN;
  }

  /** A compressed file would have to be read from its start again, so it is read on to its end instead. */
  private canClose(slot: Slot): boolean {
    const { opened } = slot.reader!.part;
    if (opened.kind === "stored") return opened.plainTextStart !== undefined;
    return !this.staysOpen(slot) && (opened.isPlain?.() !== false || isCaughtUp(slot));
  }

  private wait(slot: Slot): void {
    slot.tracker.state = "active";
    heapPush(this.waiting, slot, this.isBefore);
  }

  private rest(slot: Slot): void {
    const { state, watermark } = slot.tracker;
    this.resting.push(slot);
    if (state === "active") this.restingWatermark = Math.min(this.restingWatermark, watermark);
  }

  // Infinities that are equal give NaN, which counts as a tie.
  private readonly compare = (a: Slot, b: Slot): number =>
    (this.isTimed && a.tracker.watermark - b.tracker.watermark) || a.index - b.index;

  private readonly isBefore = (a: Slot, b: Slot): boolean => this.compare(a, b) < 0;
}

/** Whether all that the part has now has been taken in. */
function isCaughtUp({ part, reader }: Slot): boolean {
  if (part.kind === "stored" || reader?.batches.starved === false) return false;
  return part.kind === "stream" || (isLive(part) && part.isCaughtUp);
}

function writtenAt({ part }: Slot): number {
  return "writtenAt" in part ? part.writtenAt : -Infinity;
}
