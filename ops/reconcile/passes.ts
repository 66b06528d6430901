// Runs the passes of a reconcile, each over what the one before it has left open.
//
// A pass's open items wait in a sorter, from which the next pass takes them in time order, as it would take its
// inputs. The passes at the start that have bounds run side by side, each some way behind the one before, and their
// results are merged by time. A pass without bounds leaves nothing open before the inputs end, so from there on the
// passes run at the end, one after the other.

import { LEFT, type Ordering, type Records } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import type { Context, Stateful } from "../shared/definition.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import type { ComparedFields } from "./compare/compared_fields.ts";
import { PassKeys } from "./pass_keys.ts";
import { ResultQueue } from "./result_queue.ts";
import { createRule } from "./rules/create.ts";
import type { Pairing, PassFeed, PassSink } from "./rules/pairing.ts";
import type { Pass } from "./spec.ts";
import type { Tallier } from "./tallier.ts";

/** A rule first queues all that its feed gives, so a feed gives no more than this at a time. */
const RECORDS_PER_STEP = 8192;

export class Passes<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** Its parts that have a state, by their names in a checkpoint. */
  readonly kept: Record<string, Stateful> = {};
  private readonly rules: Pairing<T>[];
  /** For each pass but the first. */
  private readonly feeds: OpenItems<T>[];
  /** For the passes that run side by side, if there are several. */
  private readonly queues: ResultQueue<T>[] = [];
  /** If all of them do: the records that the last has left open, by their deadlines. */
  private readonly open: Ordering<T> | undefined;
  /** No result of this time or before is still to be written. */
  private writtenUpTo = -Infinity;
  private readonly records: Records<T>;
  private readonly lastSink: PassSink<T>;
  private readonly pacing: Pacing;

  constructor(
    passes: readonly Pass[],
    fields: ComparedFields<T>,
    context: Context<T>,
    private readonly tallier: Tallier<T>,
  ) {
    const { store } = context;
    const firstUnbounded = passes.findIndex(({ bounds }) => bounds === undefined);
    const sideBySide = firstUnbounded < 0 ? passes.length : firstUnbounded;
    const keys = passes.length > 1
      ? passes.map((pass, index) => new PassKeys(pass, index, fields, context))
      : [];
    this.records = store.records;
    this.feeds = passes.slice(1).map((_, index) => new OpenItems(store.sorter(`pass ${index + 2}`)));
    this.open = firstUnbounded < 0 && passes.length > 1 ? store.sorter("open items") : undefined;
    this.lastSink = tallier.sinkOf(passes.length - 1);
    this.pacing = new Pacing(this.lastSink.results);
    this.rules = passes.map((pass, index) => {
      let sink = tallier.sinkOf(index);
      if (sideBySide > 1 && index < sideBySide) {
        const name = `results of pass ${index + 1}`;
        const queue = new ResultQueue(store, name, sink, () => this.rules[index]!);
        this.queues.push(this.kept[name] = queue);
        sink = { ...sink, pair: queue.pair, group: queue.group };
      } else if (index > 0) sink = atEnd(sink);
      if (passes.length > 1) {
        sink.alone = (ts, record) => this.passOn(ts, (keys[index + 1] ?? keys[0]!).keyed(record), index);
      }
      const rule = createRule({
        pass,
        index,
        fields,
        context,
        sink,
        wantsGuesses: () => tallier.wantsGuesses,
      });
      return this.kept[`pass ${index + 1}`] = rule;
    });
  }

  get state(): Tallier<T>["state"] {
    return this.tallier.state;
  }

  restore(saved: Tallier<T>["state"], version: number): void {
    this.tallier.restore(saved, version);
  }

  watermarkHold(): number {
    return this.queues.length > 0 ? this.writtenUpTo : this.rules[0]!.watermarkHold();
  }

  inHand(): (T | undefined)[] {
    return [...this.feeds.map(({ last }) => last), ...this.queues.flatMap((queue) => queue.inHand())];
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { rules, feeds, queues } = this;
    yield* rules[0]!.step(feed);
    let { watermark } = feed;
    for (let index = 1; index < queues.length; index++) {
      watermark = Math.min(watermark, rules[index - 1]!.oldestHeld() - 1);
      yield* feeds[index - 1]!.run(rules[index]!, watermark);
    }
    if (queues.length > 0) {
      yield* this.writeUpTo(Math.min(watermark, rules[queues.length - 1]!.watermarkHold()));
    }
    if (feed.watermark < Infinity) return;
    for (let index = Math.max(queues.length, 1); index < rules.length; index++) {
      yield* feeds[index - 1]!.run(rules[index]!, Infinity);
    }
    this.tallier.finish();
  }

  /** Takes a record that the pass with this index has left open. */
  private passOn(ts: number, record: T, index: number): void {
    const { records, open } = this;
    const next = this.feeds[index];
    if (next !== undefined) return next.sorter.add(record, records.ts(record));
    if (open === undefined) return this.lastSink.alone(Infinity, record);
    const side = records.input(record) === LEFT ? "left" : "right";
    open.add(
      record,
      this.rules.reduce((last, { sides }) => Math.max(last, sides[side].deadline(record)), ts),
    );
  }

  /** Results of one time go by their pass, and the open items last. */
  private *writeUpTo(watermark: number): Iterable<void> {
    const { queues, open, pacing } = this;
    const nextOpen = (): number => open?.nextPosition() ?? Infinity;
    const times = [...queues.map((queue) => queue.nextTime()), nextOpen()];
    for (;;) {
      let first = 0;
      for (let index = 1; index < times.length; index++) if (times[index]! < times[first]!) first = index;
      const ts = times[first]!;
      if (ts > watermark || ts === Infinity) break;
      const queue = queues[first];
      if (queue !== undefined) queue.writeNext();
      else this.lastSink.alone(nextOpen(), open!.take());
      times[first] = queue?.nextTime() ?? nextOpen();
      if (pacing.isDue()) yield;
    }
    for (const queue of queues) queue.putBack();
    this.writtenUpTo = watermark;
  }
}

/** For a pass that runs at the end, whose results come after all that have a time. */
function atEnd<T>(sink: PassSink<T>): PassSink<T> {
  return {
    ...sink,
    pair: (_ts, ...pair) => sink.pair(Infinity, ...pair),
    group: (_ts, ...group) => sink.group(Infinity, ...group),
  };
}

/** What one pass has left open, as the input of the next. */
class OpenItems<T> implements PassFeed<T> {
  watermark = -Infinity;
  /** The record that it has given last, while the rule may still be at work on that. */
  last: T | undefined = undefined;
  private target = -Infinity;
  private allowance = 0;

  constructor(readonly sorter: Ordering<T>) {}

  /** Has the rule take all records up to `target`, of which no more are to come. */
  *run(rule: Pairing<T>, target: number): Iterable<void> {
    this.target = target;
    do {
      this.allowance = RECORDS_PER_STEP;
      yield* rule.step(this);
    } while (this.watermark < target);
  }

  next(): T | undefined {
    const position = this.sorter.nextPosition(this.target);
    const isDue = position <= this.target && position < Infinity;
    this.watermark = isDue ? position - 1 : this.target;
    return this.last = isDue && this.allowance-- > 0 ? this.sorter.take() : undefined;
  }
}
