// Estimates how much memory a value takes. It looks at every part, as any one key may be the large one.

const HEADER = 32;
const SLOT = 8;
const TABLE_ENTRY = 40;
/** Remembering every object would double the memory. A cycle soon gets this deep, and a large part is this wide. */
const DEEP = 8;
const WIDE = 16;

export function isLargerThan(limit: number, root: unknown): boolean {
  const seen = new WeakSet<object>();
  /** For each level, what is still to be looked at. */
  const levels: Iterator<unknown>[] = [[root].values()];
  let size = 0;
  while (levels.length > 0 && size <= limit) {
    const { done, value } = levels.at(-1)!.next();
    if (done) levels.pop();
    else if (typeof value === "string") size += HEADER + value.length;
    else if (typeof value === "bigint") size += HEADER;
    else if (typeof value === "object" && value !== null && !seen.has(value)) {
      const { bytes, parts } = contentsOf(value);
      if (levels.length > DEEP || bytes > WIDE * SLOT) seen.add(value);
      size += HEADER + bytes;
      levels.push(...parts);
    }
  }
  return size > limit;
}

function contentsOf(value: object): { bytes: number; parts: Iterator<unknown>[] } {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    return { bytes: value.byteLength, parts: [] };
  }
  if (value instanceof Map) return { bytes: value.size * TABLE_ENTRY, parts: [value.keys(), value.values()] };
  if (value instanceof Set) return { bytes: value.size * TABLE_ENTRY, parts: [value.values()] };
  const members = Array.isArray(value) ? value : Object.values(value);
  return { bytes: members.length * SLOT, parts: [members.values()] };
}
