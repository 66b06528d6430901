// How fast a count has grown over the last few seconds.

const SPAN_MS = 3000;

export class RateMeter {
  private readonly readings: { at: number; count: number }[];

  /** Times are on the clock of `performance.now`. */
  constructor(startedAt: number, count = 0) {
    this.readings = [{ at: startedAt, count }];
  }

  /** Takes a reading, and gives the growth per second. */
  read(count: number, at: number): number {
    const { readings } = this;
    const previous = readings.at(-1)!;
    // Counts start again after a first pass.
    if (count < previous.count) readings.splice(0, Infinity, { at: previous.at, count: 0 });
    while (readings.length > 1 && at - readings[1]!.at >= SPAN_MS) readings.shift();
    const first = readings[0]!;
    readings.push({ at, count });
    return at > first.at ? (count - first.count) * 1000 / (at - first.at) : 0;
  }
}
