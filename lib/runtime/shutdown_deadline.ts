// How long a run goes on after a signal. It writes the results that are final, but one window may hold billions.

/** In ms: in all, and without a result. */
const LONGEST = 5000;
const LONGEST_FRUITLESS = 1000;

export class ShutdownDeadline {
  #start: number | undefined;
  #lastResult = { count: -1, at: 0 };

  /** The first call starts the clock. `now` stands still while the run waits for a sink. */
  hasPassed(now: number, results: number): boolean {
    this.#start ??= now;
    if (results !== this.#lastResult.count) this.#lastResult = { count: results, at: now };
    return now - this.#start > LONGEST || now - this.#lastResult.at > LONGEST_FRUITLESS;
  }
}
