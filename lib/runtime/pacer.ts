// Lets a mostly synchronous run share its thread with sockets, signals and timers.

import { after } from "../timers.ts";

/** The longest that the wall clock goes unheeded while the event loop turns. */
const LONGEST_TICK_MS = 50;
/** The longest that the event loop is kept from turning. A forced turn idles for about 2 ms. */
const LONGEST_BUSY_MS = 200;

export class Pacer {
  /** Counts the ticks of a timer, each of which shows that the event loop has turned. */
  ticks = 0;
  private lastTurn = performance.now();
  private resume: (() => void) | undefined = undefined;
  private woken = false;
  /** Not made before it is needed, as a small run does without. */
  private ticking: AbortController | undefined = undefined;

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
    return performance.now() - this.lastTurn > LONGEST_BUSY_MS;
  }

  async yieldToEventLoop(): Promise<void> {
    this.startTicking();
    // After `setImmediate` or a message, Deno looks at sockets and signals only once in dozens of turns.
    await new Promise<void>((resolve) => after(1, () => resolve()));
    this.lastTurn = performance.now();
  }

  [Symbol.dispose](): void {
    this.ticking?.abort();
    this.signal.removeEventListener("abort", this.wake);
  }

  private startTicking(): void {
    if (this.ticking === undefined) this.planTick((this.ticking = new AbortController()).signal);
  }

  private planTick(until: AbortSignal): void {
    after(Math.min(this.tick, LONGEST_TICK_MS), () => {
      this.ticks++;
      this.lastTurn = performance.now();
      this.planTick(until);
      this.wake();
    }, until);
  }
}
