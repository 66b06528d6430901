// Records of one input in time order, with the indexes that searches have needed so far.

import { AmountOrder } from "./amount_order.ts";
import { featuresIn, type Words } from "./likeness.ts";
import { type Point, Timeline } from "./timeline.ts";

export interface Pooled extends Point {
  readonly time: number;
  readonly ordinal: number;
  /** Its first compared amount, as a coordinate. */
  readonly amount: number;
  /** Absent unless texts should be alike. */
  readonly words: Words | undefined;
}

/** Up to this many records, to try each in turn is quicker than to index them. */
export const MOST_UNINDEXED = 32;
/** Pools of features may be split in turn. So that this ends, they may hold each record so many times in all. */
const PLACES_PER_RECORD = 256;

export class Pool<P extends Pooled> {
  /** Those that have been removed are dropped now and then. */
  members: P[] = [];
  private sizeToTidyAt = 2 * MOST_UNINDEXED;
  private builtTimeline: Timeline<P> | undefined = undefined;
  private builtAmountOrder: AmountOrder<P> | undefined = undefined;
  private builtFeatures: Map<string, Pool<P>> | undefined = undefined;
  private placesTaken = 0;

  /** `root` is the pool from which it was split, in one step or several. */
  constructor(private readonly root?: Pool<P>) {}

  add(point: P): void {
    if (this.members.length >= this.sizeToTidyAt) this.tidy();
    this.members.push(point);
    this.builtTimeline?.add(point);
    this.builtAmountOrder?.add(point);
    if (this.builtFeatures !== undefined) this.addFeatures(point);
  }

  /** Its members. A small root first drops those that have been removed, so that no search passes them again. */
  remaining(): readonly P[] {
    const { members } = this;
    if (this.root !== undefined || members.length > MOST_UNINDEXED) return members;
    let count = 0;
    for (const point of members) if (!point.isRemoved) members[count++] = point;
    if (count < members.length) members.length = count;
    return members;
  }

  timeline(dimensions: number): Timeline<P> {
    if (this.builtTimeline !== undefined) return this.builtTimeline;
    const timeline = this.builtTimeline = new Timeline<P>(dimensions);
    for (const point of this.members) if (!point.isRemoved) timeline.add(point);
    return timeline;
  }

  amountOrder(): AmountOrder<P> {
    return this.builtAmountOrder ??= new AmountOrder(this.members);
  }

  /** Its members by the features of their texts, or `undefined` if there is no room for that. */
  byFeature(): Map<string, Pool<P>> | undefined {
    const { root } = this;
    if (this.builtFeatures !== undefined) return this.builtFeatures;
    if (root !== undefined && root.placesTaken > PLACES_PER_RECORD * root.members.length) return undefined;
    this.builtFeatures = new Map();
    // Those that have been removed are among them, so that a feature of all members shows in its pool's size.
    for (const point of this.members) this.addFeatures(point);
    return this.builtFeatures;
  }

  private addFeatures(point: P): void {
    const pools = this.builtFeatures!;
    const root = this.root ?? this;
    for (const name of featuresIn(point.words!)) {
      let pool = pools.get(name);
      if (pool === undefined) pools.set(name, pool = new Pool(root));
      pool.add(point);
      root.placesTaken++;
    }
  }

  /** Only a root drops members, and its indexes with them. */
  private tidy(): void {
    const kept = this.root === undefined ? this.members.filter(({ isRemoved }) => !isRemoved) : this.members;
    if (kept.length < this.members.length / 2) {
      this.members = kept;
      this.builtTimeline = this.builtAmountOrder = this.builtFeatures = undefined;
      this.placesTaken = 0;
    }
    this.sizeToTidyAt = 2 * Math.max(this.members.length, MOST_UNINDEXED);
  }
}
