// Holds a pass's matches until those of the passes behind it have caught up.
//
// Their records lie in a sorter, so they are spilled and saved like any others. A record's position there is its serial
// number, followed by a few flags. A match starts with the record whose time it has.

import {
  LEFT,
  type Ordering,
  type RecordList,
  type Records,
  type StateBackend,
} from "../../lib/state/backend.ts";
import type { Pairing, PassSink } from "./rules/pairing.ts";

const DIFFERS = 1;
const IS_GUESS = 2;
const IS_GROUP = 4;
const ENDS_GROUP = 8;
const FLAGS = 16;

export class ResultQueue<T> {
  state = { added: 0 };
  private readonly sorter: Ordering<T>;
  private readonly records: Records<T>;
  /** Records are taken out several at a time, which lets the waits for their memory overlap. */
  private readonly taken: RecordList<T>;
  private next = 0;

  /** `rule` is asked again what differs, which is rare and spares keeping it. */
  constructor(
    store: StateBackend<T>,
    name: string,
    private readonly sink: PassSink<T>,
    private readonly rule: () => Pairing<T>,
  ) {
    this.sorter = store.sorter(name);
    this.records = store.records;
    this.taken = store.list();
  }

  readonly pair: PassSink<T>["pair"] = (ts, left, right, differs, isGuess) => {
    const isLeftLater = this.records.ts(left) === ts;
    this.add(isLeftLater ? left : right, flagsOf(differs, isGuess));
    this.add(isLeftLater ? right : left, 0);
  };

  readonly group: PassSink<T>["group"] = (_ts, single, many, differs, isGuess) => {
    this.add(single, flagsOf(differs, isGuess) | IS_GROUP);
    for (const [index, record] of many.entries()) {
      this.add(record, index === many.length - 1 ? ENDS_GROUP : 0);
    }
  };

  /** `Infinity` if it is empty. */
  nextTime(): number {
    return this.hasNext() ? this.records.ts(this.taken.record(this.next)) : Infinity;
  }

  /** This must follow a call of `nextTime`. */
  writeNext(): void {
    const { records, sink } = this;
    const flags = this.nextFlags();
    const first = this.take();
    const ts = records.ts(first);
    const isGuess = (flags & IS_GUESS) !== 0;
    if (flags & IS_GROUP) {
      const many: T[] = [];
      for (let ends = 0; ends === 0; many.push(this.take())) ends = this.nextFlags();
      return sink.group(
        ts,
        first,
        many,
        flags & DIFFERS ? this.rule().differences(first, many) : undefined,
        isGuess,
      );
    }
    const second = this.take();
    const differs = flags & DIFFERS ? this.rule().differences(first, [second]) : undefined;
    if (records.input(first) === LEFT) sink.pair(ts, first, second, differs, isGuess);
    else sink.pair(ts, second, first, differs, isGuess);
  }

  inHand(): T[] {
    return Array.from({ length: this.taken.count - this.next }, (_, at) => this.taken.record(this.next + at));
  }

  /** Before the operator's step ends: gives the sorter back what has been taken out ahead of time. */
  putBack(): void {
    const { taken } = this;
    for (; this.next < taken.count; this.next++) {
      this.sorter.add(taken.record(this.next), taken.position(this.next));
    }
  }

  private hasNext(): boolean {
    const { sorter, taken } = this;
    if (this.next < taken.count) return true;
    if (sorter.nextPosition() === Infinity) return false;
    this.next = taken.count = 0;
    sorter.takeSome(Infinity, taken);
    return true;
  }

  private nextFlags(): number {
    this.hasNext();
    return this.taken.position(this.next) % FLAGS;
  }

  private take(): T {
    this.hasNext();
    return this.taken.record(this.next++);
  }

  private add(record: T, flags: number): void {
    this.sorter.add(record, this.state.added++ * FLAGS + flags);
  }
}

function flagsOf(differs: string[] | undefined, isGuess: boolean): number {
  return (differs ? DIFFERS : 0) | (isGuess ? IS_GUESS : 0);
}
