// Guesses how much memory a value takes, from a few elements of each collection in it.

const SAMPLES = 8;
/** Bounds the work for state that is deep, or wide at every level. */
const MOST_VISITS = 20_000;
const DEEPEST = 12;
const HEADER = 32;
const SLOT = 8;
const TABLE_ENTRY = 40;

export function estimateSize(root: unknown): number {
  const seen = new Set<object>();

  function sizeOf(value: unknown, depth: number): number {
    if (typeof value === "string") return HEADER + value.length;
    if (typeof value === "bigint") return HEADER;
    if (typeof value !== "object" || value === null || seen.has(value)) return 0;
    if (depth > DEEPEST || seen.size > MOST_VISITS) return HEADER;
    seen.add(value);
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return HEADER + value.byteLength;
    if (value instanceof Map) {
      return sampled(value.keys(), value.size, TABLE_ENTRY, depth) +
        sampled(value.values(), value.size, 0, depth);
    }
    if (value instanceof Set) return sampled(value, value.size, TABLE_ENTRY, depth);
    if (Array.isArray(value)) return sampled(value, value.length, SLOT, depth);
    const members = Object.values(value);
    return sampled(members, members.length, SLOT, depth);
  }

  function sampled(elements: Iterable<unknown>, count: number, each: number, depth: number): number {
    const sizes = Iterator.from(elements).take(SAMPLES).map((element) => sizeOf(element, depth + 1))
      .toArray();
    const mean = sizes.reduce((sum, size) => sum + size, 0) / Math.max(sizes.length, 1);
    return HEADER + count * (each + mean);
  }

  return sizeOf(root, 0);
}
