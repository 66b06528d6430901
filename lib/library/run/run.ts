// Runs an operator over its inputs, as far as the reader of its results asks.

import type { Operator } from "../../../ops/shared/operator.ts";
import { inBackground } from "../../io/failure.ts";
import { pause } from "../../pause.ts";
import { InputGate } from "../../runtime/input_gate.ts";
import { PLAIN_BACKEND, type PlainRecord } from "../../state/plain.ts";
import type { Allowance } from "./allowance.ts";
import type { Results } from "./results.ts";
import { Scheduler } from "./scheduler.ts";
import type { SourceReader } from "./source_reader.ts";

/** Inputs that never wait would otherwise keep sockets, timers and a cancellation from being seen. */
const RECORDS_PER_TURN = 1 << 15;
/** A turn takes a millisecond or two. */
const LEAST_MS_PER_TURN = 20;

export class Run<Result> implements UnderlyingDefaultSource<Result> {
  private readonly steps: Iterator<Promise<unknown> | void, void>;
  private readonly cancelling = new AbortController();
  private turnedAt = -Infinity;
  private isOver = false;
  private failure: { thrown: unknown } | undefined = undefined;

  constructor(
    operator: Operator<PlainRecord>,
    private readonly inputs: SourceReader[],
    private readonly results: Results,
    private readonly allowance: Allowance,
  ) {
    this.steps = this.work(new InputGate(operator, inputs.map(({ tracker }) => tracker), PLAIN_BACKEND));
  }

  async pull(controller: ReadableStreamDefaultController<Result>): Promise<void> {
    const { queue, promised } = this.results;
    try {
      while (queue.size === 0 && !this.isOver) {
        const { done, value: waited } = this.steps.next();
        if (done) this.isOver = true;
        if (waited !== undefined) await waited;
        if (promised.length > 0) await Promise.all(promised.splice(0));
      }
    } catch (thrown) {
      this.isOver = true;
      this.failure = { thrown };
      inBackground(this.closeInputs(thrown));
    }
    if (this.isOver) this.allowance.rest();
    if (this.cancelling.signal.aborted) return;
    // The results from before a failure are good, and an errored stream would forget them.
    if (queue.size > 0) controller.enqueue(queue.take() as Result);
    else if (this.failure !== undefined) controller.error(this.failure.thrown);
    else controller.close();
  }

  async cancel(reason: unknown): Promise<void> {
    this.isOver = true;
    this.cancelling.abort();
    this.allowance.rest();
    await this.closeInputs(reason);
  }

  /** Yields wherever there may be a result, and yields a promise where it has to wait. */
  private *work(gate: InputGate<PlainRecord>): Iterator<Promise<unknown> | void, void> {
    const scheduler = new Scheduler(this.inputs, gate.operator.order !== "arrival", this.allowance);
    for (const input of this.inputs) input.firstPass();
    for (let records = 0;;) {
      // An operator that yields with nothing to give has done a stretch of work.
      while (gate.hasWork) for (const _ of gate.step()) yield this.results.full ? undefined : this.turn();
      if (gate.watermark === Infinity) return;
      if (this.results.full) yield;
      const next = scheduler.next();
      if (next instanceof Promise) {
        yield next;
        continue;
      }
      next.advance(gate);
      if (this.results.full) yield;
      if (++records % RECORDS_PER_TURN === 0) yield pause(0, this.cancelling.signal);
    }
  }

  /** Lets the event loop turn, unless it has just done so. */
  private turn(): Promise<void> | undefined {
    if (performance.now() - this.turnedAt < LEAST_MS_PER_TURN) return undefined;
    this.turnedAt = performance.now();
    return pause(0, this.cancelling.signal);
  }

  private closeInputs(reason: unknown): Promise<unknown> {
    return Promise.all(this.inputs.map(({ source }) => source.close(reason)));
  }
}
