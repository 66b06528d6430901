// Where an operator's results wait for the stream's reader.

import type { ResultSink } from "../../../ops/shared/operator.ts";
import { inBackground } from "../../io/failure.ts";
import { Queue } from "./queue.ts";

export class Results {
  readonly queue: Queue<unknown> = new Queue();
  /** What the user's callbacks have promised. The run goes on once all of it is done. */
  readonly promised: Promise<unknown>[] = [];

  /** One result is enough, since nothing is computed before it is asked for. */
  get full(): boolean {
    return this.queue.size > 0 || this.promised.length > 0;
  }

  /** An operator's sink, made of `methods`, that is full when this is. */
  sink<Sink extends ResultSink>(methods: Omit<NoInfer<Sink>, "full">): Sink {
    return Object.defineProperty(methods, "full", { get: () => this.full }) as Sink;
  }

  add(result: unknown): void {
    this.queue.add(result);
  }

  /** For what the user's functions give. `undefined` is no result, as on the command line. */
  addIfDefined(result: unknown): void {
    if (result !== undefined) this.add(result);
  }

  /** Gives `value` to a callback that takes it out of the stream. */
  divert(callback: (value: unknown) => unknown, value: unknown): void {
    const returned = callback(value);
    if (returned instanceof Promise) this.promised.push(inBackground(returned));
  }
}
