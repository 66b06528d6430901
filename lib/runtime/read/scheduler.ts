// Chooses which input to read next, so that inputs stay level in time and memory follows the window.

import { byLag } from "../../time/watermark_tracker.ts";
import { Silence, type SilenceOptions } from "./silence.ts";
import type { InputReader } from "./input_reader.ts";

export interface SchedulerOptions extends SilenceOptions {
  /** Whether inputs have times, or counts that stand for times, to be kept level in. */
  levels: boolean;
  /** Whether results wait for the input that lags. */
  inTimeOrder: boolean;
  /** The input that is read to its end before any other. */
  preloaded?: InputReader;
  /** The records that wait to be sorted. */
  waiting(): number;
  /** An input's silence has held results back for a while. Says whether there were any to hold back. */
  heldBack(input: InputReader): boolean;
}

/** This many records may wait before a live input that is ahead is left unread. */
const FIRST_ALLOWANCE = 20_000;
/** After this much silence from the input that lags, its producer may be stuck writing to another one. */
const PATIENCE_MS = 250;
const HINT_AFTER_MS = 3000;

export class Scheduler {
  private allowance = FIRST_ALLOWANCE;
  private readonly silence: Silence;
  private readonly hinted = new Set<InputReader>();
  private turn = 0;

  constructor(private readonly inputs: readonly InputReader[], private readonly options: SchedulerOptions) {
    this.silence = new Silence(inputs, inputs.filter(({ isLive }) => isLive), options);
  }

  /** Advances one input and gives it, or gives one that has nothing more, or `undefined` if all must wait. */
  advance(): InputReader | undefined {
    this.silence.endWait();
    for (const input of this.candidates()) {
      if (input.advance() || input.ended) {
        if (input.hadLines || input.ended) this.silence.heard(input);
        return input;
      }
    }
    this.silence.beginWait();
    return undefined;
  }

  /** Looks for silent inputs. Call it just after the event loop has turned, so that all that came is seen. */
  listen(): void {
    const { silence, hinted, options: { heldBack, levels } } = this;
    if (this.preloading !== undefined) return;
    silence.check();
    for (const input of levels ? this.inputs : []) {
      const isSilent = input.tracker.state === "active" && input.starved &&
        silence.of(input) >= HINT_AFTER_MS;
      if (isSilent && !hinted.has(input) && this.lags(input) && heldBack(input)) hinted.add(input);
    }
  }

  /** Whether an input must not be read yet, because the preloaded one has not ended. */
  awaitsPreload(input: InputReader): boolean {
    return input !== (this.preloading ?? input);
  }

  private get preloading(): InputReader | undefined {
    const { preloaded } = this.options;
    return preloaded?.tracker.state === "ended" ? undefined : preloaded;
  }

  /** The inputs that may be read now, the most urgent first. */
  private candidates(): Iterable<InputReader> {
    const only = this.inputs.find((input) => input.isMidBatch) ?? this.preloading;
    if (only !== undefined) return [only];
    const open = this.inputs.filter(({ tracker }) => tracker.state !== "ended");
    return this.options.levels ? this.byUrgency(open) : this.inTurn(open);
  }

  /** Regular files follow one another, and then live inputs take turns. */
  private inTurn(open: InputReader[]): InputReader[] {
    const file = open.find((input) => !input.isLive);
    const first = this.turn++ % open.length;
    return file ? [file] : [...open.slice(first), ...open.slice(0, first)];
  }

  private *byUrgency(open: InputReader[]): Iterable<InputReader> {
    const { inTimeOrder, waiting } = this.options;
    yield* open.filter(({ tracker }) => tracker.state === "idle");
    const [lagging, ...others] = open.filter(({ tracker }) => tracker.state === "active")
      .sort((a, b) => byLag(a.tracker, b.tracker));
    if (lagging === undefined) return;
    yield lagging;
    // A regular file is never silent for long, so nothing is gained by running ahead of it.
    if (!lagging.isLive) return;
    for (const input of others) {
      if (!inTimeOrder) yield input;
      else if (input.isLive) {
        // The allowance keeps what it needed, so a producer whose outputs are far apart is not stalled each time.
        if (this.silence.of(lagging) >= PATIENCE_MS) {
          this.allowance = Math.max(this.allowance, 1.5 * waiting());
        }
        if (waiting() < this.allowance) yield input;
      }
    }
  }

  private lags({ tracker: { watermark } }: InputReader): boolean {
    const others = this.inputs.map(({ tracker }) => tracker.state === "ended" ? Infinity : tracker.watermark);
    const active = this.inputs.filter(({ tracker }) => tracker.state === "active");
    return others.some((other) => other > watermark) &&
      active.every(({ tracker }) => tracker.watermark >= watermark);
  }
}
