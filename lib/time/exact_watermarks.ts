// Watermarks for an input that can be read twice: a first pass learns the least time that is still to
// come at each point, so that no record is ever late.

/** What the first pass has learnt, by parts of the input. Plain data, which a checkpoint keeps. */
export interface LeastTimes {
  /** How far into the input each reaches. */
  ends: number[];
  /** The least time in each part and all those after it. */
  leastFrom: number[];
}

export class ExactWatermarks {
  private next = 0;

  constructor(readonly leastTimes: LeastTimes = { ends: [], leastFrom: [] }) {}

  addPart(end: number, leastTime: number): void {
    const { ends, leastFrom } = this.leastTimes;
    // Earlier parts with a later time say nothing that this one does not.
    while (leastFrom.length > 0 && leastFrom.at(-1)! >= leastTime) {
      ends.pop();
      leastFrom.pop();
    }
    if (leastTime === Infinity) return;
    ends.push(end);
    leastFrom.push(leastTime);
  }

  /** The watermark once the input has been read up to `place`, which never moves back. */
  after(place: number): number {
    const { ends, leastFrom } = this.leastTimes;
    while (this.next < ends.length - 1 && ends[this.next]! <= place) this.next++;
    return (leastFrom[this.next] ?? -Infinity) - 1;
  }
}
