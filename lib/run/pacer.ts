// Lets a mostly synchronous run share its thread with sockets, signals and timers.

/** The longest that the event loop is kept from turning. */
const LONGEST_BUSY_MS = 100;

export class Pacer {
  /** How often the event loop has been seen to turn. */
  turns = 0;
  private lastTurn = performance.now();
  private resume: (() => void) | undefined = undefined;
  private woken = false;
  private readonly timer: ReturnType<typeof setInterval>;

  /** `wait` lasts at most `tick` ms, so that whatever depends on the clock is looked at that often. */
  constructor(readonly signal: AbortSignal, tick: number) {
    this.timer = setInterval(this.wake, tick);
    signal.addEventListener("abort", this.wake);
  }

  /** Ends the current wait, or else the next. */
  readonly wake = (): void => {
    this.lastTurn = performance.now();
    this.turns++;
    this.woken = this.resume === undefined;
    this.resume?.();
    this.resume = undefined;
  };

  wait(): Promise<void> {
    if (!this.woken) return new Promise((resolve) => this.resume = resolve);
    this.woken = false;
    return Promise.resolve();
  }

  get isOverdue(): boolean {
    return performance.now() - this.lastTurn > LONGEST_BUSY_MS;
  }

  async breathe(milliseconds = 0): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    this.wake();
  }

  close(): void {
    clearInterval(this.timer);
    this.signal.removeEventListener("abort", this.wake);
  }
}
