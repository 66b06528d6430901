// A list in time order that finds its first or last point within given ranges, in logarithmic time.
//
// A binary tree over the list keeps the ranges that each stretch covers, so that a search passes over whole
// stretches. Removal is lazy: a point is only marked, and the next search that meets it narrows the ranges.

export interface Point {
  /** Its time, and then any further figures to search by. */
  readonly coordinates: readonly number[];
  readonly isRemoved: boolean;
}

export interface Search<P> {
  /** The least and the greatest value of each coordinate in turn, both included. */
  readonly ranges: number[];
  readonly accept: (point: P) => boolean;
}

const POINTS_PER_LEAF = 8;

export class Timeline<P extends Point> {
  private points: P[] = [];
  /** A power of two. The root is node 1, the children of n are 2n and 2n + 1, and the leaves come last. */
  private leaves = 1;
  /** Each node's ranges, laid out as a search's are. A single leaf needs none. */
  private covered: Float64Array | undefined = undefined;

  /** Only the first `dimensions` coordinates are looked at. */
  constructor(private readonly dimensions: number) {}

  add(point: P): void {
    if (this.points.length === this.leaves * POINTS_PER_LEAF) this.rebuild();
    const leaf = this.leaves + Math.floor(this.points.length / POINTS_PER_LEAF);
    this.points.push(point);
    if (this.covered === undefined) return;
    for (let node = leaf; node > 0; node >>= 1) this.widen(node, point);
  }

  first(search: Search<P>): P | undefined {
    return this.find(1, search, false);
  }

  last(search: Search<P>): P | undefined {
    return this.find(1, search, true);
  }

  private find(node: number, search: Search<P>, backward: boolean): P | undefined {
    if (!this.overlaps(node, search.ranges)) return undefined;
    const child = 2 * node + (backward ? 1 : 0);
    const found = node >= this.leaves
      ? this.findInLeaf(node, search, backward)
      : this.find(child, search, backward) ?? this.find(child ^ 1, search, backward);
    if (found === undefined && this.covered !== undefined) this.measure(node);
    return found;
  }

  private findInLeaf(leaf: number, { ranges, accept }: Search<P>, backward: boolean): P | undefined {
    const start = (leaf - this.leaves) * POINTS_PER_LEAF;
    const count = Math.min(POINTS_PER_LEAF, this.points.length - start);
    for (let i = 0; i < count; i++) {
      const point = this.points[start + (backward ? count - 1 - i : i)]!;
      const time = point.coordinates[0]!;
      if (!point.isRemoved && time >= ranges[0]! && time <= ranges[1]! && accept(point)) return point;
    }
    return undefined;
  }

  private overlaps(node: number, ranges: readonly number[]): boolean {
    const { covered } = this;
    if (covered === undefined) return true;
    const width = 2 * this.dimensions;
    for (let i = 0, at = node * width; i < width; i += 2, at += 2) {
      const least = covered[at]!;
      const greatest = covered[at + 1]!;
      if (least > greatest || least > ranges[i + 1]! || greatest < ranges[i]!) return false;
    }
    return true;
  }

  /** Sets a node's ranges from its children's, or a leaf's from the points that it still has. */
  private measure(node: number): void {
    const covered = this.covered!;
    const width = 2 * this.dimensions;
    const isLeaf = node >= this.leaves;
    for (let i = 0; i < width; i += 2) {
      const child = 2 * node * width + i;
      covered[node * width + i] = isLeaf ? Infinity : Math.min(covered[child]!, covered[child + width]!);
      covered[node * width + i + 1] = isLeaf
        ? -Infinity
        : Math.max(covered[child + 1]!, covered[child + width + 1]!);
    }
    if (!isLeaf) return;
    const start = (node - this.leaves) * POINTS_PER_LEAF;
    const end = Math.min(start + POINTS_PER_LEAF, this.points.length);
    for (let at = start; at < end; at++) if (!this.points[at]!.isRemoved) this.widen(node, this.points[at]!);
  }

  private widen(node: number, { coordinates }: P): void {
    const covered = this.covered!;
    for (let i = 0, at = 2 * node * this.dimensions; i < this.dimensions; i++, at += 2) {
      covered[at] = Math.min(covered[at]!, coordinates[i]!);
      covered[at + 1] = Math.max(covered[at + 1]!, coordinates[i]!);
    }
  }

  /** Drops the removed points, and makes room for as many again as are left. */
  private rebuild(): void {
    this.points = this.points.filter((point) => !point.isRemoved);
    this.leaves = 1;
    while (this.leaves * POINTS_PER_LEAF < 2 * this.points.length) this.leaves *= 2;
    this.covered = this.leaves > 1 ? new Float64Array(4 * this.leaves * this.dimensions) : undefined;
    if (this.covered === undefined) return;
    for (let node = 2 * this.leaves - 1; node > 0; node--) this.measure(node);
  }
}
