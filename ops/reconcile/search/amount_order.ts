// Points in the order of their time, then their amount, then their line, to find the nearest amount at one time.

interface Key {
  readonly time: number;
  readonly amount: number;
  readonly ordinal: number;
}

/** They lie in blocks, so that adding one moves few others. */
const LARGEST_BLOCK = 512;

export class AmountOrder<P extends Key & { readonly isRemoved: boolean }> {
  /** None is empty. */
  private readonly blocks: P[][] = [];

  constructor(points: readonly P[]) {
    const sorted = points.toSorted(compareKeys);
    for (let at = 0; at < sorted.length; at += LARGEST_BLOCK) {
      this.blocks.push(sorted.slice(at, at + LARGEST_BLOCK));
    }
  }

  add(point: P): void {
    const { blocks } = this;
    if (blocks.length === 0) return void blocks.push([point]);
    const [index, place] = this.placeOf(point);
    const block = blocks[index]!;
    block.splice(place, 0, point);
    if (block.length > LARGEST_BLOCK) blocks.splice(index + 1, 0, block.splice(LARGEST_BLOCK / 2));
  }

  /** The first point at this time that is accepted, going from the amount `from` up or down as far as `to`. */
  find(time: number, from: number, to: number, step: 1 | -1, accept: (point: P) => boolean): P | undefined {
    const { blocks } = this;
    if (blocks.length === 0) return undefined;
    let [index, place] = this.placeOf({ time, amount: from, ordinal: -step * Infinity });
    if (step < 0) place--;
    for (let block; (block = blocks[index]) !== undefined;) {
      const point = block[place];
      if (point === undefined) {
        if (block.length === 0) blocks.splice(index, 1);
        if (block.length > 0 || step < 0) index += step;
        place = step > 0 ? 0 : (blocks[index]?.length ?? 0) - 1;
      } else if (point.isRemoved) {
        block.splice(place, 1);
        if (step < 0) place--;
      } else if (point.time !== time || step * (point.amount - to) > 0) return undefined;
      else if (accept(point)) return point;
      else place += step;
    }
  }

  /** Where a point with this key belongs: a block, and a place in it or at its end. */
  private placeOf(key: Key): [number, number] {
    const { blocks } = this;
    const index = Math.max(countBefore(blocks.length, (at) => blocks[at]![0]!, key) - 1, 0);
    return [index, countBefore(blocks[index]!.length, (at) => blocks[index]![at]!, key)];
  }
}

function countBefore(length: number, keyAt: (index: number) => Key, key: Key): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = low + high >> 1;
    if (compareKeys(keyAt(middle), key) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function compareKeys(a: Key, b: Key): number {
  return a.time - b.time || a.amount - b.amount || a.ordinal - b.ordinal;
}
