// Sorts records by their compared values, so that those which agree with one are found without trying all.
//
// What must be equal picks a branch. Each amount then picks a cell, as wide as the tolerance: all that agree
// with it lie in that cell or in the two beside it, where a search finds them by their amounts.

import { type ComparedValues, currenciesClash, exactPartOf } from "../compare/compared_values.ts";
import { CELL_MASK } from "../compare/tolerance.ts";
import { Pool, type Pooled } from "./pool.ts";

export interface Indexed extends Pooled {
  readonly input: number;
  readonly values: ComparedValues;
  /** Its way through the index, once that has been worked out. */
  path: Path | undefined;
}

interface Path {
  exactPart: string;
  currencies: string;
  cells: number[];
}

/** The records that have one path, and the same currencies as `values`. */
interface Leaf<P extends Pooled> {
  currencies: string;
  values: ComparedValues;
  pool: Pool<P>;
}

/** One at the end of a path has leaves, and any other has cells. */
interface Branch<P extends Pooled> {
  cells: Map<number, Branch<P>> | undefined;
  leaves: Leaf<P>[] | undefined;
}

export class AgreementIndex<P extends Indexed> {
  /** How many have been added. */
  size = 0;
  /** By input. */
  private readonly roots = [new Map<string, Branch<P>>(), new Map<string, Branch<P>>()];

  constructor(points: Iterable<P>) {
    for (const point of points) if (!point.isRemoved) this.add(point);
  }

  add(point: P): void {
    const { input, values } = point;
    const { exactPart, cells, currencies } = this.pathOf(point);
    let branch = branchAt(this.roots[input]!, exactPart);
    for (const cell of cells) branch = branchAt(branch.cells ??= new Map(), cell);
    let leaf = branch.leaves?.find((leaf) => leaf.currencies === currencies);
    if (leaf === undefined) {
      leaf = { currencies, values, pool: new Pool() };
      branch.leaves = branch.leaves?.concat(leaf) ?? [leaf];
    }
    leaf.pool.add(point);
    this.size++;
  }

  /** These hold all the records of the other input that agree with it, and perhaps some that do not. */
  poolsFor(point: P): Pool<P>[] {
    const pools: Pool<P>[] = [];
    gather(this.roots[1 - point.input]!.get(this.pathOf(point).exactPart), point, 0, pools);
    return pools;
  }

  private pathOf(point: P): Path {
    const { values, values: { amounts, tolerances } } = point;
    return point.path ??= {
      exactPart: exactPartOf(values),
      currencies: amounts.some(({ currency }) => currency)
        ? amounts.map(({ currency }) => currency).join()
        : "",
      cells: amounts.flatMap((amount, at) => tolerances[at]!.isZero ? [] : tolerances[at]!.cellOf(amount)),
    };
  }
}

function gather<P extends Indexed>(
  branch: Branch<P> | undefined,
  point: P,
  depth: number,
  into: Pool<P>[],
): void {
  if (branch?.cells !== undefined) {
    const cell = point.path!.cells[depth]!;
    for (let step = -1; step <= 1; step++) {
      gather(branch.cells.get(cell + step & CELL_MASK), point, depth + 1, into);
    }
  } else if (branch !== undefined) {
    for (const { currencies, values, pool } of branch.leaves!) {
      if (currencies === point.path!.currencies || !currenciesClash(values, point.values)) into.push(pool);
    }
  }
}

function branchAt<Key, P extends Pooled>(branches: Map<Key, Branch<P>>, key: Key): Branch<P> {
  let branch = branches.get(key);
  if (branch === undefined) branches.set(key, branch = { cells: undefined, leaves: undefined });
  return branch;
}
