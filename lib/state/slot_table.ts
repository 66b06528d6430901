// A hash table by id, as plain data. A Map takes five times as long where keys come and go: it calls into the runtime to
// hash each new string, and its old tables keep what was deleted from being collected early.

export interface Slot<S> {
  id: string;
  hash: number;
  /** The next of its bucket. */
  next: S | undefined;
}

export interface SlotTable<S> {
  /** Their number is a power of two. */
  buckets: (S | undefined)[];
  size: number;
}

const FEWEST_BUCKETS = 1024;

export function slotTable<S>(): SlotTable<S> {
  return { buckets: emptyBuckets(FEWEST_BUCKETS), size: 0 };
}

export function findSlot<S extends Slot<S>>(
  { buckets }: SlotTable<S>,
  id: string,
  hash: number,
): S | undefined {
  let slot = buckets[hash & buckets.length - 1];
  while (slot !== undefined && (slot.hash !== hash || slot.id !== id)) slot = slot.next;
  return slot;
}

export function addSlot<S extends Slot<S>>(table: SlotTable<S>, slot: S): void {
  if (++table.size > table.buckets.length) {
    const slots = slotsIn(table);
    table.buckets = emptyBuckets(2 * table.buckets.length);
    for (const old of slots) link(table, old);
  }
  link(table, slot);
}

/** The slot must be in the table. */
export function removeSlot<S extends Slot<S>>(table: SlotTable<S>, slot: S): void {
  const { buckets } = table;
  const bucket = slot.hash & buckets.length - 1;
  let before = buckets[bucket]!;
  if (before === slot) buckets[bucket] = slot.next;
  else {
    while (before.next !== slot) before = before.next!;
    before.next = slot.next;
  }
  slot.next = undefined;
  table.size--;
}

export function slotsIn<S extends Slot<S>>({ buckets }: SlotTable<S>): S[] {
  const slots = [];
  for (let slot of buckets) for (; slot !== undefined; slot = slot.next) slots.push(slot);
  return slots;
}

function link<S extends Slot<S>>({ buckets }: SlotTable<S>, slot: S): void {
  const bucket = slot.hash & buckets.length - 1;
  slot.next = buckets[bucket];
  buckets[bucket] = slot;
}

function emptyBuckets(count: number): undefined[] {
  return new Array(count).fill(undefined);
}
