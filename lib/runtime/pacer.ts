// Lets a mostly synchronous run share its thread with sockets, signals and timers.

/** The longest that the event loop is kept from turning, and that the wall clock goes unheeded. */
const LONGEST_TICK_MS = 50;

export class Pacer {
  /** Counts the ticks of a timer, each of which shows that the event loop has turned. */
  ticks = 0;
  private lastTurn = performance.now();
  private resume: (() => void) | undefined = undefined;
  private woken = false;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  /** `wait` lasts one tick at most. */
  constructor(readonly signal: AbortSignal, private readonly tick = LONGEST_TICK_MS) {
    signal.addEventListener("abort", this.wake);
  }

  /** Ends the current wait, or else the next. */
  readonly wake = (): void => {
    this.woken = this.resume === undefined;
    this.resume?.();
    this.resume = undefined;
  };

  wait(): Promise<void> {
    this.startTicking();
    if (!this.woken) return new Promise((resolve) => this.resume = resolve);
    this.woken = false;
    return Promise.resolve();
  }

  get isOverdue(): boolean {
    return performance.now() - this.lastTurn > LONGEST_TICK_MS;
  }

  async yieldToEventLoop(): Promise<void> {
    this.startTicking();
    await new Promise<void>((resolve) => setImmediate(resolve));
    this.lastTurn = performance.now();
  }

  [Symbol.dispose](): void {
    if (this.timer !== undefined) clearInterval(this.timer);
    this.signal.removeEventListener("abort", this.wake);
  }

  /** Not before it is needed, because a process's first timer costs more than a small run does. */
  private startTicking(): void {
    this.timer ??= setInterval(() => {
      this.ticks++;
      this.lastTurn = performance.now();
      this.wake();
    }, Math.min(this.tick, LONGEST_TICK_MS));
  }
}
