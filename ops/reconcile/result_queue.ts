// Holds a pass's matches until those of the passes behind it have caught up.
//
// Their records lie in a sorter, so they are spilled and saved like any others. A record's position there is its serial
// number, followed by a few flags. A match starts with the record whose time it has.

import { LEFT, type Ordering, type Records } from "../../lib/state/backend.ts";
import type { Pairing, PassSink } from "./rules/pairing.ts";

const DIFFERS = 1;
const IS_GUESS = 2;
const IS_GROUP = 4;
const ENDS_GROUP = 8;
const FLAGS = 16;

export class ResultQueue<T> {
  state = { added: 0 };

  /** `rule` is asked again what differs, which is rare and spares keeping it. */
  constructor(
    private readonly sorter: Ordering<T>,
    private readonly records: Records<T>,
    private readonly sink: PassSink<T>,
    private readonly rule: () => Pairing<T>,
  ) {}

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
    return this.sorter.nextPosition() === Infinity ? Infinity : this.records.ts(this.sorter.peek());
  }

  writeNext(): void {
    const { sorter, records, sink } = this;
    const flags = sorter.nextPosition() % FLAGS;
    const first = sorter.take();
    const ts = records.ts(first);
    const isGuess = (flags & IS_GUESS) !== 0;
    if (flags & IS_GROUP) {
      const many: T[] = [];
      for (let ends = 0; ends === 0; many.push(sorter.take())) ends = sorter.nextPosition() % FLAGS;
      return sink.group(
        ts,
        first,
        many,
        flags & DIFFERS ? this.rule().differences(first, many) : undefined,
        isGuess,
      );
    }
    sorter.nextPosition();
    const second = sorter.take();
    const differs = flags & DIFFERS ? this.rule().differences(first, [second]) : undefined;
    if (records.input(first) === LEFT) sink.pair(ts, first, second, differs, isGuess);
    else sink.pair(ts, second, first, differs, isGuess);
  }

  private add(record: T, flags: number): void {
    this.sorter.add(record, this.state.added++ * FLAGS + flags);
  }
}

function flagsOf(differs: string[] | undefined, isGuess: boolean): number {
  return (differs ? DIFFERS : 0) | (isGuess ? IS_GUESS : 0);
}
