// Items beside their sort positions, and the stable sort that puts a batch of them in order.

export interface Page<T> {
  items: T[];
  positions: Float64Array;
}

/** Counting beats comparing while there are at most this many possible positions per item. */
const SPARSEST_COUNTING_SORT = 32;

let counts = new Int32Array(0);

export function emptyPage<T>(capacity: number): Page<T> {
  return { items: new Array(capacity).fill(undefined), positions: new Float64Array(capacity) };
}

/** Puts the first `count` of `from` into `to`. Positions are whole numbers, and equal ones keep their order. */
export function sortPage<T>(from: Page<T>, count: number, to: Page<T>): void {
  const { positions } = from;
  let least = positions[0]!;
  let greatest = least;
  for (let i = 1; i < count; i++) {
    const position = positions[i]!;
    if (position < least) least = position;
    if (position > greatest) greatest = position;
  }
  const range = greatest - least + 1;
  if (range <= count * SPARSEST_COUNTING_SORT) sortByCounting(from, count, to, least, range);
  else sortByComparing(from, count, to, least, range);
}

function sortByCounting<T>(
  { items, positions }: Page<T>,
  count: number,
  to: Page<T>,
  least: number,
  range: number,
): void {
  if (counts.length <= range) counts = new Int32Array(2 * range);
  const starts = counts.fill(0, 0, range + 1);
  for (let i = 0; i < count; i++) starts[(positions[i]! - least + 1) | 0]!++;
  for (let i = 1, sum = 0; i < range; i++) starts[i] = sum += starts[i]!;
  for (let i = 0; i < count; i++) {
    const at = starts[(positions[i]! - least) | 0]!++;
    to.items[at] = items[i]!;
    to.positions[at] = positions[i]!;
  }
}

function sortByComparing<T>(
  { items, positions }: Page<T>,
  count: number,
  to: Page<T>,
  least: number,
  range: number,
): void {
  const order = to.positions.subarray(0, count);
  if (range * count <= Number.MAX_SAFE_INTEGER) {
    // Position and index fit in one number, and the native sort of plain numbers needs no callback.
    for (let i = 0; i < count; i++) order[i] = (positions[i]! - least) * count + i;
    order.sort();
    for (let i = 0; i < count; i++) order[i] = order[i]! % count;
  } else {
    for (let i = 0; i < count; i++) order[i] = i;
    order.sort((a, b) => positions[a]! - positions[b]! || a - b);
  }
  for (let i = 0; i < count; i++) {
    to.items[i] = items[order[i]!]!;
    to.positions[i] = positions[order[i]!]!;
  }
}
