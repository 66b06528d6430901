// Finds the small sets of numbers whose sum lies in a range.

/** Far more than the rounding of a few additions. */
const ROUNDING_MARGIN = 1e-12;

/** Gives the indexes of every such set of up to `largest`, and perhaps of some that miss the range by a rounding. */
export function* subsetsWithin(
  values: readonly number[],
  largest: number,
  least: number,
  most: number,
): Generator<number[]> {
  const order = [...values.keys()].sort((a, b) => values[a]! - values[b]!);
  const sorted = order.map((index) => values[index]!);
  const greatest = sorted.at(-1)!;
  const margin = Math.max(-sorted[0]!, greatest) * ROUNDING_MARGIN;

  /** Adds to `found` the ways of taking `count` more from the place `from` on. */
  function extend(taken: number[], from: number, count: number, sum: number, found: number[][]): void {
    for (let at = from; at <= sorted.length - count && sum + count * sorted[at]! <= most + margin; at++) {
      if (sum + sorted[at]! + (count - 1) * greatest < least - margin) continue;
      taken.push(order[at]!);
      if (count === 1) found.push([...taken]);
      else extend(taken, at + 1, count - 1, sum + sorted[at]!, found);
      taken.pop();
    }
  }

  // The sets come in portions, as a caller seldom wants more than two.
  for (let size = 1; size <= largest; size++) {
    for (let first = 0; first < sorted.length && size * sorted[first]! <= most + margin; first++) {
      const found: number[][] = [];
      if (size > 1) extend([order[first]!], first + 1, size - 1, sorted[first]!, found);
      else if (sorted[first]! >= least - margin) found.push([order[first]!]);
      yield* found;
    }
  }
}
