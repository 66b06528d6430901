// Sorts records by their compared values, so that those which agree with one are found without trying all.
//
// What must be equal picks a branch. Each amount then picks a cell, as wide as the tolerance: all that agree
// with it lie in that cell or in the two beside it, where a timeline finds them by their amounts.

import { type ComparedValues, currenciesClash, type Tolerance } from "./compared_values.ts";
import { type Point, Timeline } from "./timeline.ts";

interface Indexed extends Point {
  readonly input: number;
  readonly values: ComparedValues;
}

/** The records of one input, one cell for each amount, and one currency for each. */
interface Leaf<P extends Point> {
  first: Indexed;
  timeline: Timeline<P>;
}

interface Branch<P extends Point> {
  cells?: Map<bigint, Branch<P>>;
  leaves?: Leaf<P>[];
}

export class AgreementIndex<P extends Indexed> {
  /** How many have been added. */
  size = 0;
  private readonly branches = new Map<string, Branch<P>>();

  constructor(private readonly tolerance: Tolerance, points: Iterable<P>) {
    for (const point of points) if (!point.isRemoved) this.add(point);
  }

  add(point: P): void {
    const { input, values, coordinates } = point;
    let branch = branchAt(this.branches, this.tolerance.exactPartOf(values));
    for (const cell of this.tolerance.cellsOf(values)) branch = branchAt(branch.cells ??= new Map(), cell);
    let leaf = branch.leaves?.find(({ first }) =>
      first.input === input &&
      first.values.amounts.every(({ currency }, at) => currency === values.amounts[at]!.currency)
    );
    if (leaf === undefined) {
      leaf = { first: point, timeline: new Timeline(coordinates.length) };
      branch.leaves = [...branch.leaves ?? [], leaf];
    }
    leaf.timeline.add(point);
    this.size++;
  }

  /** These hold all the records of `input` that agree with `values`, and perhaps some others. */
  timelinesNear(values: ComparedValues, input: number): Timeline<P>[] {
    const cells = this.tolerance.cellsOf(values);
    const timelines: Timeline<P>[] = [];
    const gather = (branch: Branch<P> | undefined, depth: number): void => {
      if (branch === undefined) return;
      const cell = cells[depth];
      if (cell !== undefined) {
        for (const near of [cell, cell - 1n, cell + 1n]) gather(branch.cells!.get(near), depth + 1);
        return;
      }
      for (const { first, timeline } of branch.leaves!) {
        if (first.input === input && !currenciesClash(first.values, values)) timelines.push(timeline);
      }
    };
    gather(this.branches.get(this.tolerance.exactPartOf(values)), 0);
    return timelines;
  }
}

function branchAt<Key, P extends Point>(branches: Map<Key, Branch<P>>, key: Key): Branch<P> {
  let branch = branches.get(key);
  if (branch === undefined) branches.set(key, branch = {});
  return branch;
}
