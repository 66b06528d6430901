// How far out of order an input's times are.

import { DAY, HOUR, MINUTE } from "../time/calendar.ts";

const SECOND = 1000;

/** Round values for `--out-of-orderness`. */
const STEPS = [
  ...[0, 1, 10, 100, 250, 500],
  ...[1, 2, 5, 10, 30].map((count) => count * SECOND),
  ...[1, 5, 15].map((count) => count * MINUTE),
  ...[1, 6, 24].map((count) => count * HOUR),
  ...[7, 30, 365].map((count) => count * DAY),
  Infinity,
];

export interface DisorderStep {
  outOfOrderness: number;
  /** Records that lie behind by more than the step before, and at most this one. */
  records: number;
  /** Records that this `--out-of-orderness` would find late. */
  late: number;
}

export class Disorder {
  count = 0;
  min = Infinity;
  max = -Infinity;
  largest = 0;
  private counts = STEPS.map(() => 0);
  private total = 0;

  /** The share of times that lie behind an earlier one. */
  get lateShare(): number {
    return this.count === 0 ? 0 : 1 - this.counts[0]! / this.count;
  }

  copy(): Disorder {
    return Object.assign(new Disorder(), this, { counts: [...this.counts] });
  }

  /** Whether both have been given the same times, as far as a few figures can tell. */
  hasTimesOf(other: Disorder): boolean {
    return this.total === other.total && this.min === other.min && this.max === other.max &&
      this.counts.every((count, step) => count === other.counts[step]);
  }

  add(ts: number): void {
    this.count++;
    this.total += ts;
    this.min = Math.min(this.min, ts);
    this.max = Math.max(this.max, ts);
    const behind = this.max - ts;
    this.largest = Math.max(this.largest, behind);
    let step = 0;
    while (STEPS[step]! < behind) step++;
    this.counts[step]!++;
  }

  /** From 0 to the first that loses nothing, without those that change nothing. */
  steps(): DisorderStep[] {
    let late = this.count;
    return STEPS.map((step, index) => {
      const records = this.counts[index]!;
      return { outOfOrderness: step === Infinity ? this.largest : step, records, late: late -= records };
    }).filter(({ records }) => records > 0);
  }
}
