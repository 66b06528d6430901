// How long each live input has sent no record, and when that makes it idle.

import { IdleAdvance } from "../../time/idle_advance.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";

export interface WatchedInput {
  readonly tracker: WatermarkTracker;
  readonly starved: boolean;
  readonly bytesRead: number;
}

export interface SilenceOptions {
  idle: number | undefined;
  /** Whether the watermark moves with the clock while all inputs are idle. */
  advance?: boolean;
  /** A clock in ms that stands still while the run is blocked on its output. */
  now(): number;
}

/** A wait lasts 50 ms at most. After one this long the process was suspended, and its inputs went unheard. */
const STALL_MS = 500;
/** So much text between two checks is a backlog, even if all of it is filtered out. */
const BACKLOG_BYTES = 64 * 1024;

export class Silence {
  private readonly since = new Map<WatchedInput, number>();
  private readonly offsets = new Map<WatchedInput, number>();
  private nearlyIdle: WatchedInput[] = [];
  private waitingSince = Infinity;
  private readonly idleAdvance: IdleAdvance | undefined;

  constructor(
    all: readonly WatchedInput[],
    private readonly live: readonly WatchedInput[],
    private readonly options: SilenceOptions,
  ) {
    this.idleAdvance = options.advance ? new IdleAdvance(all.map(({ tracker }) => tracker)) : undefined;
    // An input may have been idle at a checkpoint.
    this.startOver();
  }

  /** In ms, and negative for an input that is not silent. */
  of(input: WatchedInput): number {
    return this.options.now() - (this.since.get(input) ?? Infinity);
  }

  heard(input: WatchedInput): void {
    this.since.delete(input);
    this.idleAdvance?.interrupt();
  }

  beginWait(): void {
    if (this.options.idle !== undefined) this.waitingSince = this.options.now();
  }

  endWait(): void {
    if (this.waitingSince === Infinity) return;
    if (this.options.now() - this.waitingSince > STALL_MS) this.startOver();
    this.waitingSince = Infinity;
  }

  /** Call it just after the event loop has turned, so that all that came is seen. */
  check(): void {
    const { idle = Infinity, now } = this.options;
    this.endWait();
    const overdue: WatchedInput[] = [];
    for (const input of this.live) {
      const { starved, bytesRead: offset } = input;
      const isCatchingUp = offset - (this.offsets.get(input) ?? offset) > BACKLOG_BYTES;
      this.offsets.set(input, offset);
      if (input.tracker.state !== "active" || isCatchingUp) this.since.delete(input);
      else if (starved) {
        if (!this.since.has(input)) this.since.set(input, now());
        if (this.of(input) >= idle) overdue.push(input);
      }
    }
    // Twice in a row, because a read and a timer that are both ready may be delivered in either order.
    for (const input of overdue) if (this.nearlyIdle.includes(input)) input.tracker.state = "idle";
    this.nearlyIdle = overdue;
    this.idleAdvance?.tick(now());
  }

  /** Any input may have a backlog now, which the others must not overtake. */
  private startOver(): void {
    this.since.clear();
    for (const { tracker } of this.live) if (tracker.state === "idle") tracker.state = "active";
  }
}
