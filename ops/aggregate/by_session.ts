// Aggregate in sessions. Those that end together are written in the order of their first records.

import { heapPop, heapPush } from "../../lib/state/heap.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import { type Feed, type Operator, Pacing, type Window } from "../shared/operator.ts";
import type { AggregateSink, Measures, Totals } from "./measures.ts";

interface Session extends Window {
  id: string;
  ordinal: number;
  /** Its place in the heap, which is its `end` as of when it was put there. */
  due: number;
  accumulator: Totals;
}

const isDueSooner = (a: Session, b: Session): boolean => (a.due - b.due || a.ordinal - b.ordinal) < 0;

export class SessionAggregate<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  readonly lag = 1;
  state = { open: new Map<string, Session>(), due: [] as Session[] };
  private readonly pacing: Pacing;

  constructor(
    private readonly gap: number,
    private readonly measures: Measures<T>,
    private readonly sink: AggregateSink<T>,
  ) {
    this.pacing = new Pacing(sink);
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { open, due } = this.state;
    for (;;) {
      const record = feed.next();
      while (due.length > 0 && due[0]!.due <= feed.watermark) {
        const session = heapPop(due, isDueSooner)!;
        if (session.end > session.due) {
          session.due = session.end;
          heapPush(due, session, isDueSooner);
        } else {
          open.delete(session.id);
          this.sink.aggregated(session.end - 1, session.accumulator, session);
          if (this.pacing.isDue()) yield;
        }
      }
      if (record === undefined) return;
      this.add(record);
      if (this.pacing.isDue()) yield;
    }
  }

  private add(record: T): void {
    const { measures, measures: { records }, state: { open, due } } = this;
    const id = records.keyId(record);
    const start = records.ts(record);
    const end = start + this.gap;
    let session = open.get(id);
    if (session === undefined) {
      session = {
        id,
        ordinal: records.ordinal(record),
        start,
        end,
        due: end,
        accumulator: measures.create(record),
      };
      open.set(id, session);
      heapPush(due, session, isDueSooner);
    }
    const refusal = measures.hasTwoCurrencies ? measures.refusal(session.accumulator, record) : undefined;
    if (refusal !== undefined) return this.sink.refused(record, refusal);
    session.end = end;
    measures.add(session.accumulator, record);
  }
}
