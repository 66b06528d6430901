// How many records may pile up on one stream while another is waited for.
//
// A fixed limit would deadlock when one party serves both streams and is stuck on the full one, and no limit
// would be no backpressure. So the limit grows, but only in proportion to the longest wait.

const LEAST_RAISED_LIMIT = 1024;
const TICK_MS = 25;
const LEAST_PATIENCE_MS = 50;
const RECORDS_PER_MS_OF_PATIENCE = 50;

export class Allowance {
  private resume: (() => void) | undefined = undefined;
  /** For how long the limit has held something back in the current wait; absent if it does not. */
  private heldFor: number | undefined = undefined;
  /** It outlives a wait, because most are far shorter than it takes to set a timer. */
  private ticker: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(public limit: number) {}

  /** Lasts until `wake`. If the limit is holding something back, a long wait ends by raising it. */
  wait(isHoldingBack: boolean): Promise<void> {
    if (isHoldingBack) {
      this.heldFor = 0;
      this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    }
    return new Promise((resolve) => this.resume = resolve);
  }

  readonly wake = (): void => {
    this.resume?.();
    this.heldFor = this.resume = undefined;
  };

  /** Ends any wait, and leaves no timer behind. */
  rest(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.wake();
  }

  private tick(): void {
    if (this.heldFor === undefined) return this.rest();
    this.heldFor += TICK_MS;
    if (this.heldFor < Math.max(this.limit / RECORDS_PER_MS_OF_PATIENCE, LEAST_PATIENCE_MS)) return;
    this.limit = Math.max(2 * this.limit, LEAST_RAISED_LIMIT);
    this.wake();
  }
}
