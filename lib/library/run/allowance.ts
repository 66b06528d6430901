// How many records may pile up on one stream while another is waited for.
//
// A fixed limit would deadlock when one party serves both streams and is stuck on the full one, and no limit
// would be no backpressure. So the limit grows, but only in proportion to the longest wait that it has caused.

const LEAST_RAISED_LIMIT = 1024;
const LEAST_PATIENCE_MS = 50;
const RECORDS_PER_MS_OF_PATIENCE = 50;

export class Allowance {
  private resume: (() => void) | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(public limit: number) {}

  /** Lasts until `wake`. If the limit is holding something back, a long wait ends by raising it. */
  wait(isHoldingBack: boolean): Promise<void> {
    if (isHoldingBack) {
      this.timer = setTimeout(() => {
        this.limit = Math.max(2 * this.limit, LEAST_RAISED_LIMIT);
        this.wake();
      }, Math.max(this.limit / RECORDS_PER_MS_OF_PATIENCE, LEAST_PATIENCE_MS));
    }
    return new Promise((resolve) => this.resume = resolve);
  }

  readonly wake = (): void => {
    if (this.timer !== undefined) clearTimeout(this.timer);
    this.resume?.();
    this.timer = this.resume = undefined;
  };
}
