// Watermarks for an input that can be read twice: a first pass learns the least time that is still to
// come at each point, so that no record is ever late.

/** The first pass, in stretches: the least time in each, and how far into the input each reaches. */
export class ExactWatermarks {
  private readonly ends: number[] = [];
  /** The least time in each stretch and all those after it. */
  private readonly leastFrom: number[] = [];
  private next = 0;

  addStretch(end: number, leastTime: number): void {
    // Earlier stretches with a later time say nothing that this one does not.
    while (this.leastFrom.length > 0 && this.leastFrom.at(-1)! >= leastTime) {
      this.ends.pop();
      this.leastFrom.pop();
    }
    if (leastTime === Infinity) return;
    this.ends.push(end);
    this.leastFrom.push(leastTime);
  }

  /** The watermark once the input has been read up to `place`, which never moves back. */
  after(place: number): number {
    while (this.next < this.ends.length - 1 && this.ends[this.next]! <= place) this.next++;
    return (this.leastFrom[this.next] ?? -Infinity) - 1;
  }
}
