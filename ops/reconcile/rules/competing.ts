// The frame of the rules that weigh a record's possible partners against each other.

import { LEFT } from "../../../lib/state/backend.ts";
import { LookingAhead } from "./looking_ahead.ts";
import { type RivalOptions, Rivals } from "./rivals.ts";

export abstract class Competing<T> extends LookingAhead<T> {
  protected readonly rivals: Rivals<T>;
  protected readonly keyed: boolean;

  constructor(options: RivalOptions<T>) {
    super(options);
    this.rivals = new Rivals(options, this.sides, this.ahead);
    this.keyed = options.pass.keys !== undefined;
  }

  protected arrive(records: T[]): void {
    if (!this.keyed) this.copies.prefetch(records = records.map((record) => this.bucketed(record)));
    for (const record of records) {
      this.rivals.arrive(record);
      this.ahead.add(record);
    }
  }

  /** Without a key only records that agree are pairs, so what must be equal in them can serve as one. */
  protected bucketed(record: T): T {
    return this.copies.bucketed(record, this.comparer!.bucketOf(record));
  }

  protected override forget(record: T): void {
    this.rivals.forget(record);
  }

  protected override wait(head: T): true {
    super.wait(head);
    this.rivals.noteWaiting(head);
    return true;
  }

  /** Pairs the head of the queue with a waiting record. */
  protected pair(head: T, partner: T, differs: string[] | undefined, isGuess: boolean): true {
    const ts = this.records.ts(head);
    this.ahead.remove(head);
    this.otherSideOf(head).waiting.remove(partner);
    if (this.records.input(head) === LEFT) this.sink.pair(ts, head, partner, differs, isGuess);
    else this.sink.pair(ts, partner, head, differs, isGuess);
    return true;
  }
}
