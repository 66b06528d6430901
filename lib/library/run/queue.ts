/** First in, first out, in constant time. `Array.prototype.shift` copies a large array whole. */
export class Queue<T> {
  private incoming: T[] = [];
  /** In reverse, so that the next is at the end. */
  private outgoing: T[] = [];

  get size(): number {
    return this.incoming.length + this.outgoing.length;
  }

  add(element: T): void {
    this.incoming.push(element);
  }

  /** The queue must not be empty. */
  take(): T {
    if (this.outgoing.length === 0) {
      const emptied = this.outgoing;
      this.outgoing = this.incoming.reverse();
      this.incoming = emptied;
    }
    return this.outgoing.pop()!;
  }
}
