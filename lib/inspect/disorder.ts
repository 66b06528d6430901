// How far out of order an input's times are.

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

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
  private readonly counts = STEPS.map(() => 0);

  add(ts: number): void {
    this.count++;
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
