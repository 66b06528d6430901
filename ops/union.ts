// Union: every record of every input, once. It is also the engine of `connect` and `split`, whose sinks
// tell the inputs apart or choose a route.
//
// In time order, ties go by the digits past the millisecond, then by input and then by line. A late record is
// never dropped: it is placed just past its input's watermark. Nothing is held but what waits to be sorted.

import { type Admission, COUNT_LATE, KEEP_LATE } from "../lib/time/admission.ts";
import type { Context, OperatorInstance, Order, Traits } from "./shared/definition.ts";
import type { Feed, Operator, RecordSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";

export interface UnionSpec {
  kind: "union";
  /** The member under which each object gets its input's name. */
  tag?: string;
}

export interface UnionSinks<T> {
  records(tag: string | undefined): RecordSink<T>;
}

export function read(options: Options): UnionSpec {
  return { kind: "union", tag: options.get("tag")?.text() };
}

export function traits(): Traits {
  return { time: "optional", order: "changes timing", passesRecords: true };
}

export function create<T>(
  { tag }: UnionSpec,
  { timed, order }: Context<T>,
  sinks: UnionSinks<T>,
): OperatorInstance<T, never> {
  return { operator: new Union(timed ? order : "arrival", sinks.records(tag), true) };
}

export class Union<T> implements Operator<T> {
  readonly admission: Admission;

  constructor(readonly order: Order, private readonly sink: RecordSink<T>, readonly byNanos = false) {
    this.admission = order === "time" ? KEEP_LATE : COUNT_LATE;
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      this.sink.record(feed.position, record);
      if (this.sink.full) yield;
    }
  }
}
