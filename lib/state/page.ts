// Items beside their sort positions, and the stable sort that puts a batch of them in order.

export interface Page<T> {
  items: T[];
  positions: number[];
}

/** Counting beats comparing while there are at most this many possible positions per item. */
const SPARSEST_COUNTING_SORT = 32;

let counts = new Int32Array(0);

/** Positions are whole numbers. Equal ones keep their order. */
export function sortPage<T>(page: Page<T>): Page<T> {
  const { positions } = page;
  let least = positions[0]!;
  let greatest = least;
  let sorted = true;
  for (let i = 1; i < positions.length; i++) {
    const position = positions[i]!;
    if (position < greatest) sorted = false;
    least = Math.min(least, position);
    greatest = Math.max(greatest, position);
  }
  if (sorted) return page;
  const range = greatest - least + 1;
  return range <= positions.length * SPARSEST_COUNTING_SORT
    ? sortByCounting(page, least, range)
    : sortByComparing(page, least, range);
}

function sortByCounting<T>({ items, positions }: Page<T>, least: number, range: number): Page<T> {
  if (counts.length <= range) counts = new Int32Array(2 * range);
  const starts = counts.fill(0, 0, range + 1);
  for (let i = 0; i < positions.length; i++) starts[(positions[i]! - least + 1) | 0]!++;
  for (let i = 1, sum = 0; i < range; i++) starts[i] = sum += starts[i]!;
  const sorted = { items: items.slice(), positions: positions.slice() };
  for (let i = 0; i < positions.length; i++) {
    const to = starts[(positions[i]! - least) | 0]!++;
    sorted.items[to] = items[i]!;
    sorted.positions[to] = positions[i]!;
  }
  return sorted;
}

function sortByComparing<T>({ items, positions }: Page<T>, least: number, range: number): Page<T> {
  const count = items.length;
  const order = new Float64Array(count);
  if (range * count <= Number.MAX_SAFE_INTEGER) {
    // Position and index fit in one number, and the native sort of plain numbers needs no callback.
    for (let i = 0; i < count; i++) order[i] = (positions[i]! - least) * count + i;
    order.sort();
    for (let i = 0; i < count; i++) order[i] = order[i]! % count;
  } else {
    for (let i = 0; i < count; i++) order[i] = i;
    order.sort((a, b) => positions[a]! - positions[b]! || a - b);
  }
  const sorted = { items: items.slice(), positions: positions.slice() };
  for (let i = 0; i < count; i++) {
    sorted.items[i] = items[order[i]!]!;
    sorted.positions[i] = positions[order[i]!]!;
  }
  return sorted;
}
