// Tells when a part of a live input has gone quiet, so that it no longer holds the watermark back. A pause of the
// whole input must not do that: when writing goes on, its parts may wake in any order. Times are by the wall clock.

/** In ms. */
const QUIET_AFTER = 5000;

export class QuietParts {
  private newest: number;
  private count = 0;
  /** Since when the input has been written to without a pause, and when it was last written to before that. */
  private burst: { since: number; before: number };

  /** `idle` is that of `--idle`, with which the user has said how long to wait, whatever other parts do. */
  constructor(private readonly idle: number | undefined, now: number) {
    this.newest = now;
    this.burst = { since: now, before: now };
  }

  /** Takes the times at which all parts were last written to, and gives a test for one of them. */
  judge(times: readonly number[], now: number): (writtenAt: number) => boolean {
    const newest = times.reduce((a, b) => Math.max(a, b), -Infinity);
    if (newest > this.newest + QUIET_AFTER) this.burst = { since: now, before: this.newest };
    // A new part may be the successor of those that were written to just before it.
    else if (this.count > 0 && times.length > this.count) this.burst.before = this.newest;
    this.newest = Math.max(this.newest, newest);
    this.count = times.length;
    const { idle, burst: { since, before } } = this;
    if (idle !== undefined) return (writtenAt) => writtenAt < Math.min(newest, now - idle);
    return (writtenAt) =>
      writtenAt < newest && now - Math.max(since, writtenAt) > QUIET_AFTER &&
      (writtenAt <= before || newest - writtenAt > QUIET_AFTER);
  }
}
