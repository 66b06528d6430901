// Reads arrays, iterables and streams in one way: a record at a time, and only when asked.

import type { Input } from "../options/types.ts";
import { Queue } from "./queue.ts";

type Step = { done?: boolean; value?: unknown };

/** A string is iterable too, but as an input it is surely a mistake. */
export function isInput(value: unknown): value is Input<unknown> {
  return typeof value === "object" && value !== null &&
    (Symbol.asyncIterator in value || Symbol.iterator in value);
}

export function isReadOnce(input: Input<unknown>): boolean {
  return input instanceof ReadableStream || "next" in input;
}

export class Source {
  /** Read, but not yet taken. */
  readonly records: Queue<unknown> = new Queue();
  /** Whether reading may have to wait. */
  readonly isLive: boolean;
  /** Whether there is nothing more to read, be it for a failure. */
  isOver = false;
  failure: { thrown: unknown } | undefined = undefined;
  private isReading = false;
  private readonly from: ReadableStreamDefaultReader | AsyncIterator<unknown> | Iterator<unknown>;

  /** `onRead` is called whenever a read that had to wait has ended. */
  constructor(input: Input<unknown>, private readonly onRead: () => void) {
    this.isLive = Symbol.asyncIterator in input;
    if (input instanceof ReadableStream) this.from = input.getReader();
    else if (Symbol.asyncIterator in input) this.from = input[Symbol.asyncIterator]();
    else this.from = input[Symbol.iterator]();
  }

  /** Whether a record, the end or a failure can be taken now. */
  get isReady(): boolean {
    return this.records.size > 0 || this.isOver;
  }

  /** Reads one more record, unless a read is under way. */
  request(): void {
    if (this.isReading || this.isOver) return;
    this.isReading = true;
    try {
      const step = this.from instanceof ReadableStreamDefaultReader ? this.from.read() : this.from.next();
      if (this.isLive) Promise.resolve(step).then(this.accept).catch(this.fail).then(this.onRead);
      else this.accept(step as Step);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  /**
   * Tells the input that no more is wanted. Only an idle iterator is waited for: a generator returns no
   * sooner than its pending read, and a branch of `tee()` is cancelled no sooner than the other.
   */
  async close(reason: unknown): Promise<void> {
    const { from, isOver, isReading } = this;
    this.isOver = true;
    if (isOver) return;
    if (from instanceof ReadableStreamDefaultReader) return void from.cancel(reason).catch(ignore);
    const returned = Promise.try(() => from.return?.());
    if (isReading) returned.catch(ignore);
    else await returned;
  }

  private readonly accept = ({ done, value }: Step): void => {
    this.isReading = false;
    if (done) this.isOver = true;
    else this.records.add(value);
  };

  private readonly fail = (thrown: unknown): void => {
    this.isOver = true;
    this.failure = { thrown };
  };
}

function ignore(): void {}
