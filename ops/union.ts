// Union: every record of every input, once. It is also the engine of `connect` and `split`, whose sinks
// tell the inputs apart or choose a route.
//
// In time order, ties go by input and then by line. A late record is never dropped: it is placed just past
// its input's watermark. Nothing is held but what waits to be sorted.

import { type Admission, KEEP_LATE, NEVER_LATE } from "../lib/time/admission.ts";
import type { Feed, Operator, ResultSink } from "./shared/operator.ts";

export interface RecordSink<T> extends ResultSink {
  record(position: number, record: T): void;
}

export class Union<T> implements Operator<T> {
  readonly admission: Admission;

  constructor(readonly order: "time" | "arrival", private readonly sink: RecordSink<T>) {
    this.admission = order === "time" ? KEEP_LATE : NEVER_LATE;
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      this.sink.record(feed.position, record);
      if (this.sink.full) yield;
    }
  }
}
