// Finds a record's best partner in pools: the one whose text is most alike, then the nearest in time, then the nearest
// in amount, and then the first.

import { type Feature, featuresSought, likenessOf } from "./likeness.ts";
import { MOST_UNINDEXED, type Pool, type Pooled } from "./pool.ts";
import type { Search } from "./timeline.ts";

/** How well two records suit each other, but for their places. */
export interface Rank {
  agrees: boolean;
  likeness: number;
  distance: number;
  gap: number;
}

/** Negative if `a` is the better. */
export function compareRanks(a: Rank, b: Rank): number {
  return Number(b.agrees) - Number(a.agrees) || b.likeness - a.likeness || a.distance - b.distance ||
    a.gap - b.gap;
}

/** Its rank is that of `partner`. */
export class PartnerSearch<P extends Pooled> implements Rank, Search<P> {
  partner: P | undefined = undefined;
  likeness = -1;
  distance = Infinity;
  gap = Infinity;
  /** The times that are allowed, and then each amount that has a tolerance, if that is to narrow the search. */
  readonly ranges: number[];
  /** Where the first amount must lie. */
  amountRange: readonly [number, number] | undefined = undefined;
  /** Only among records that agree does likeness count. */
  private readonly words: Pooled["words"];
  private features: Feature[] | undefined = undefined;

  constructor(
    private readonly probe: P,
    readonly agrees: boolean,
    private readonly earliest: number,
    private readonly latest: number,
    readonly accept: (point: P) => boolean,
  ) {
    this.ranges = [earliest, latest];
    this.words = agrees ? probe.words : undefined;
  }

  searchIn(pool: Pool<P>): void {
    if (pool.members.length <= MOST_UNINDEXED) this.tryEach(pool);
    else if (this.words === undefined) this.searchNearest(pool, 0);
    else this.searchAlike(pool, this.features ??= featuresSought(this.words), 0);
  }

  /** Whether the pool has any partner at all. */
  findsAnyIn(pool: Pool<P>): boolean {
    if (pool.members.length > MOST_UNINDEXED) {
      return pool.timeline(this.ranges.length / 2).last(this) !== undefined;
    }
    return pool.remaining().some((point) => this.isInReach(point) && this.accept(point));
  }

  private tryEach(pool: Pool<P>): void {
    for (const point of pool.remaining()) if (this.isInReach(point)) this.offer(point);
  }

  private isInReach({ isRemoved, time }: P): boolean {
    return !isRemoved && time >= this.earliest && time <= this.latest;
  }

  /**
   * All in the pool have `likeness` at least. It tries those with the rarest of the features first, then those with the
   * next, and so on, for as long as the features that remain could make up a likeness as great as the best so far.
   */
  private searchAlike(pool: Pool<P>, features: readonly Feature[], likeness: number): void {
    const pools = pool.members.length > MOST_UNINDEXED ? pool.byFeature() : undefined;
    if (pools === undefined) return this.tryEach(pool);
    const telling: (Feature & { pool: Pool<P> })[] = [];
    for (const { name, weight } of features) {
      const having = pools.get(name);
      if (having?.members.length === pool.members.length) likeness += weight;
      else if (having !== undefined) telling.push({ name, weight, pool: having });
    }
    telling.sort((a, b) => a.pool.members.length - b.pool.members.length);
    let most = telling.reduce((sum, { weight }) => sum + weight, likeness);
    for (const [index, { pool, weight }] of telling.entries()) {
      if (most < this.likeness) return;
      this.searchAlike(pool, telling.slice(index + 1), likeness + weight);
      most -= weight;
    }
    if (likeness >= this.likeness) this.searchNearest(pool, likeness);
  }

  /** As if all in the pool had this likeness. Any with more has been offered before. */
  private searchNearest(pool: Pool<P>, likeness: number): void {
    const { time } = this.probe;
    const timeline = pool.timeline(this.ranges.length / 2);
    const reach = (): number => likeness > this.likeness ? Infinity : this.distance;
    const before = timeline.last(this.between(time - reach(), time));
    if (before !== undefined) this.offerBestAt(pool, before.time);
    const after = reach() > 0 ? timeline.first(this.between(time + 1, time + reach())) : undefined;
    if (after !== undefined) this.offerBestAt(pool, after.time);
  }

  private offerBestAt(pool: Pool<P>, time: number): void {
    const { accept, probe: { amount } } = this;
    const timeline = pool.timeline(this.ranges.length / 2);
    const first = timeline.first(this.between(time, time))!;
    this.offer(first);
    if (first.amount === amount || timeline.last(this) === first) return;
    const order = pool.amountOrder();
    const [least, most] = this.amountRange ?? [-Infinity, Infinity];
    const above = order.find(time, amount, most, 1, accept);
    const below = order.find(time, amount, least, -1, accept);
    if (above !== undefined) this.offer(above);
    // Of several with that amount, the first line counts.
    if (below !== undefined) this.offer(order.find(time, below.amount, below.amount, 1, accept)!);
  }

  private between(from: number, to: number): Search<P> {
    this.ranges[0] = Math.max(from, this.earliest);
    this.ranges[1] = Math.min(to, this.latest);
    return this;
  }

  private offer(point: P): void {
    const { probe, partner, words } = this;
    const likeness = words === undefined ? 0 : likenessOf(words, point.words!);
    const distance = Math.abs(point.time - probe.time);
    const gap = Math.abs(point.amount - probe.amount);
    const order = this.likeness - likeness || distance - this.distance || gap - this.gap ||
      point.time - partner!.time || point.ordinal - partner!.ordinal;
    if (order >= 0 || !this.accept(point)) return;
    this.partner = point;
    this.likeness = likeness;
    this.distance = distance;
    this.gap = gap;
  }
}
