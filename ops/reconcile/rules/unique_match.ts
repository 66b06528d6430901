// The rule `unique`: two records are a pair only if each is the other's only candidate.
//
// A record's candidates are the records of its key within its bounds. Under `best` they are narrowed to those that
// agree, if any do, and then to those whose text is most alike. Nearness in time narrows nothing.
//
// A pair is decided when its earlier record is the head of the queue, since all candidates of both are still held
// then. That record is marked, and the pair is written when the later one is the head.

import type { Candidate, Scope } from "../search/candidates.ts";
import { Competing } from "./competing.ts";
import type { RivalOptions } from "./rivals.ts";

export class UniqueMatch<T> extends Competing<T> {
  private readonly scope: Scope;

  constructor(options: RivalOptions<T>) {
    super(options);
    this.scope = !this.keyed ? "agreeing" : options.pass.match ? "agreeing first" : "any";
  }

  protected decide(head: T, watermark: number): boolean {
    const { records, rivals } = this;
    if (!records.hasKey(head)) return this.wait(head);
    if (watermark < this.sideOf(head).deadline(head)) return false;
    const { waiting } = this.otherSideOf(head);
    const [earlier, later] = [waiting.firstOfKey(head), this.ahead.nextOfKey(head)];
    if (earlier === undefined && later === undefined) return this.wait(head);

    // Where the key has just two records, nothing is allocated.
    if (!rivals.includes(head) && this.sideOf(head).waiting.firstOfKey(head) === undefined) {
      if (earlier === undefined && this.ahead.nextOfKey(later!) === undefined) {
        return this.offer(head, later!, watermark);
      }
      if (later === undefined && waiting.nextOfKey(earlier!) === undefined) {
        if (!records.isMatched(earlier!)) return this.wait(head);
        return this.pair(head, earlier!, this.differencesOfPair(head, earlier!), false);
      }
    }

    const candidate = rivals.candidateOf(head);
    const partner = this.soleChoiceOf(candidate);
    if (partner === undefined) return this.wait(head);
    if (!partner.isWaiting) {
      if (watermark < this.otherSideOf(head).reach.deadline(partner.time)) return false;
      if (this.soleChoiceOf(partner) === candidate) this.ahead.markMatched(head);
      return this.wait(head);
    }
    const record = rivals.recordOf(partner, head);
    if (!records.isMatched(record) || this.soleChoiceOf(partner) !== candidate) return this.wait(head);
    rivals.removePair(candidate, partner);
    return this.pair(head, record, this.differencesOfPair(head, record), false);
  }

  /** For the only two records of a key. */
  private offer(head: T, later: T, watermark: number): boolean {
    const { records } = this;
    const isCandidate = records.input(later) !== records.input(head) &&
      this.sideOf(head).reach.includes(records.ts(head), records.ts(later)) &&
      (this.keyed || this.differencesOfPair(head, later) === undefined);
    if (isCandidate && watermark < this.sideOf(later).deadline(later)) return false;
    if (isCandidate) this.ahead.markMatched(head);
    return this.wait(head);
  }

  private soleChoiceOf(candidate: Candidate<T>): Candidate<T> | undefined {
    const first = candidate.group.bestFor(candidate, this.scope);
    const second = first && candidate.group.bestFor(candidate, this.scope, [first.partner]);
    const isTied = second !== undefined && second.agrees === first!.agrees &&
      second.likeness === first!.likeness;
    return isTied ? undefined : first?.partner;
  }
}
