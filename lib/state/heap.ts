// A binary heap over a plain array, so that its owner can save and restore it as data.

export type Before<T> = (a: T, b: T) => boolean;

export function heapPush<T>(heap: T[], entry: T, before: Before<T>): void {
  let at = heap.length;
  while (at > 0) {
    const parent = (at - 1) >> 1;
    if (!before(entry, heap[parent]!)) break;
    heap[at] = heap[parent]!;
    at = parent;
  }
  heap[at] = entry;
}

export function heapPop<T>(heap: T[], before: Before<T>): T | undefined {
  const top = heap[0];
  const last = heap.pop();
  if (heap.length > 0) {
    heap[0] = last!;
    heapSinkTop(heap, before);
  }
  return top;
}

/** Restores the order after the top entry has changed. */
export function heapSinkTop<T>(heap: T[], before: Before<T>): void {
  const entry = heap[0]!;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && before(heap[child + 1]!, heap[child]!)) child++;
    if (!before(heap[child]!, entry)) break;
    heap[at] = heap[child]!;
    at = child;
  }
  if (at > 0) heap[at] = entry;
}

export function heapOf<T>(entries: Iterable<T>, before: Before<T>): T[] {
  const heap: T[] = [];
  for (const entry of entries) heapPush(heap, entry, before);
  return heap;
}
