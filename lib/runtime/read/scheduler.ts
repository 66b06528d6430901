// Chooses which input to read next, so that inputs stay level in time and memory follows the window.

import { IdleAdvance } from "../../time/idle_advance.ts";
import type { SourceReader } from "./source_reader.ts";

export interface SchedulerOptions {
  /** Whether inputs have times, or counts that stand for times, to be kept level in. */
  levels: boolean;
  /** Whether results wait for the input that lags. */
  inTimeOrder: boolean;
  idle: number | undefined;
  /** Whether the watermark moves with the clock while all inputs are idle. */
  advance?: boolean;
  /** The input that is read to its end before any other. */
  preloaded?: SourceReader;
  isLive(input: SourceReader): boolean;
  /** The records that wait to be sorted. */
  waiting(): number;
  /** A clock in ms that stands still while the run is blocked on its output. */
  now(): number;
  /** An input's silence has held results back for a while. Says whether there were any to hold back. */
  heldBack(input: SourceReader): boolean;
}

/** This many records may wait before a live input that is ahead is left unread. */
const FIRST_ALLOWANCE = 20_000;
/** After this much silence from the input that lags, its producer may be stuck writing to another one. */
const PATIENCE_MS = 250;
const HINT_AFTER_MS = 3000;

export class Scheduler {
  private allowance = FIRST_ALLOWANCE;
  private readonly silentSince = new Map<SourceReader, number>();
  private readonly hinted = new Set<SourceReader>();
  private nearlyIdle: SourceReader[] = [];
  private turn = 0;
  private readonly idleAdvance: IdleAdvance | undefined;

  constructor(private readonly inputs: readonly SourceReader[], private readonly options: SchedulerOptions) {
    const trackers = inputs.map(({ tracker }) => tracker);
    this.idleAdvance = options.advance ? new IdleAdvance(trackers) : undefined;
    // An input that was idle at a checkpoint may have a backlog by now, which the others must not overtake.
    for (const tracker of trackers) if (tracker.state === "idle") tracker.state = "active";
  }

  /** Advances one input and gives it, or gives one that has nothing more, or `undefined` if all must wait. */
  advance(): SourceReader | undefined {
    for (const input of this.candidates()) {
      if (input.advance() || input.batches.ended) {
        this.silentSince.delete(input);
        this.idleAdvance?.interrupt();
        return input;
      }
    }
    return undefined;
  }

  /** Looks for silent inputs. Call it just after the event loop has turned, so that all that came is seen. */
  listen(): void {
    const { idle, isLive, now, heldBack, levels } = this.options;
    if (this.preloading !== undefined) return;
    const overdue: SourceReader[] = [];
    for (const input of this.inputs) {
      if (input.tracker.state !== "active" || !isLive(input) || !input.batches.starved) {
        this.silentSince.delete(input);
        continue;
      }
      if (!this.silentSince.has(input)) this.silentSince.set(input, now());
      const silence = this.silenceOf(input);
      if (idle !== undefined && silence >= idle) overdue.push(input);
      if (
        levels && silence >= HINT_AFTER_MS && !this.hinted.has(input) && this.lags(input) && heldBack(input)
      ) {
        this.hinted.add(input);
      }
    }
    // Twice in a row, because a read and a timer that are both ready may be delivered in either order.
    for (const input of overdue) if (this.nearlyIdle.includes(input)) input.tracker.state = "idle";
    this.nearlyIdle = overdue;
    this.idleAdvance?.tick(now());
  }

  private get preloading(): SourceReader | undefined {
    const { preloaded } = this.options;
    return preloaded?.tracker.state === "ended" ? undefined : preloaded;
  }

  /** The inputs that may be read now, the most urgent first. */
  private candidates(): Iterable<SourceReader> {
    const only = this.inputs.find((input) => input.isMidBatch) ?? this.preloading;
    if (only !== undefined) return [only];
    const open = this.inputs.filter(({ tracker }) => tracker.state !== "ended");
    return this.options.levels ? this.byLag(open) : this.inTurn(open);
  }

  /** Regular files follow one another, and then live inputs take turns. */
  private inTurn(open: SourceReader[]): SourceReader[] {
    const file = open.find((input) => !this.options.isLive(input));
    const first = this.turn++ % open.length;
    return file ? [file] : [...open.slice(first), ...open.slice(0, first)];
  }

  private *byLag(open: SourceReader[]): Iterable<SourceReader> {
    const { isLive, inTimeOrder, waiting } = this.options;
    yield* open.filter(({ tracker }) => tracker.state === "idle");
    const [lagging, ...others] = open.filter(({ tracker }) => tracker.state === "active")
      .sort(({ tracker: a }, { tracker: b }) =>
        compare(a.watermark, b.watermark) || compare(a.maxTime, b.maxTime)
      );
    if (lagging === undefined) return;
    yield lagging;
    // A regular file is never silent for long, so nothing is gained by running ahead of it.
    if (!isLive(lagging)) return;
    for (const input of others) {
      if (!inTimeOrder) yield input;
      else if (isLive(input)) {
        // The allowance keeps what it needed, so a producer whose outputs are far apart is not stalled each time.
        if (this.silenceOf(lagging) >= PATIENCE_MS) {
          this.allowance = Math.max(this.allowance, 1.5 * waiting());
        }
        if (waiting() < this.allowance) yield input;
      }
    }
  }

  private lags({ tracker: { watermark } }: SourceReader): boolean {
    const others = this.inputs.map(({ tracker }) => tracker.state === "ended" ? Infinity : tracker.watermark);
    const active = this.inputs.filter(({ tracker }) => tracker.state === "active");
    return others.some((other) => other > watermark) &&
      active.every(({ tracker }) => tracker.watermark >= watermark);
  }

  private silenceOf(input: SourceReader): number {
    return this.options.now() - (this.silentSince.get(input) ?? Infinity);
  }
}

function compare(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
