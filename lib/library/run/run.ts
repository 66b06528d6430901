// Runs an operator over its inputs, as far as the reader of its results asks.

import type { Operator } from "../../../ops/shared/operator.ts";
import { inBackground } from "../../io/failure.ts";
import { pause } from "../../pause.ts";
import { InputGate } from "../../runtime/input_gate.ts";
import { Store } from "../../state/store.ts";
import { COUNT_LATE, KEEP_LATE } from "../../time/admission.ts";
import type { Options } from "../options/checks.ts";
import type { ValueItem } from "../values/value_item.ts";
import { Allowance } from "./allowance.ts";
import { type InputPlan, SourceReader } from "./source_reader.ts";
import { Results } from "./results.ts";
import { Scheduler } from "./scheduler.ts";
import { Source } from "./source.ts";

export type OperatorFactory = (results: Results, store: Store<ValueItem>) => Operator<ValueItem>;

/** Inputs that never wait would otherwise keep sockets, timers and a cancellation from being seen. */
const RECORDS_PER_BREATH = 1 << 15;

/** The inputs are locked only once `create` has returned, so it may still refuse an argument. */
export function run<Result>(
  options: Options,
  plans: InputPlan[],
  create: OperatorFactory,
): ReadableStream<Result> {
  return new ReadableStream<Result>(new Run(options, plans, create), { highWaterMark: 0 });
}

class Run<Result> implements UnderlyingDefaultSource<Result> {
  private readonly results = new Results();
  private readonly allowance = new Allowance(1);
  private readonly inputs: SourceReader[];
  private readonly steps: Iterator<Promise<unknown> | void, void>;
  private readonly cancelling = new AbortController();
  private isOver = false;
  private failure: { thrown: unknown } | undefined = undefined;

  constructor(options: Options, plans: InputPlan[], create: OperatorFactory) {
    const store = new Store<ValueItem>();
    const operator = create(this.results, store);
    const onLate = options.get("onLate")?.callback() ??
      ([KEEP_LATE, COUNT_LATE].includes(operator.admission) ? () => {} : undefined);
    const context = {
      caller: options.caller,
      onLate: onLate && ((late: unknown) => this.results.divert(onLate, late)),
    };
    this.inputs = plans.map((plan, index) =>
      new SourceReader(index, plan, new Source(plan.records, this.allowance.wake), context)
    );
    this.steps = this.work(new InputGate(operator, this.inputs.map(({ tracker }) => tracker), store));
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
  private *work(gate: InputGate<ValueItem>): Iterator<Promise<unknown> | void, void> {
    const scheduler = new Scheduler(this.inputs, gate.operator.order !== "arrival", this.allowance);
    for (const input of this.inputs) input.firstPass();
    for (let records = 0;;) {
      while (gate.hasWork) yield* gate.step();
      if (gate.watermark === Infinity) return;
      if (this.results.full) yield;
      const next = scheduler.next();
      if (next instanceof Promise) {
        yield next;
        continue;
      }
      next.advance(gate);
      if (this.results.full) yield;
      if (++records % RECORDS_PER_BREATH === 0) yield pause(0, this.cancelling.signal);
    }
  }

  private closeInputs(reason: unknown): Promise<unknown> {
    return Promise.all(this.inputs.map(({ source }) => source.close(reason)));
  }
}
