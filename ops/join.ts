// Window join: every left × right pair of one key and window, left record by left record.
//
// A record is unmatched in a window in which the other side has no record of its key, or if it has no key.

import type { How } from "../lib/job.ts";
import { WANTED, type Wanted } from "./shared/how.ts";
import type { PairSink } from "./shared/operator.ts";
import type { Group, GroupWriter } from "./shared/window_groups.ts";

export class JoinWriter<T> implements GroupWriter<T> {
  readonly wantsRightOnly: boolean;
  /** Pairs found; where none are written, a group counts as one. */
  state: { pairs: number } = { pairs: 0 };
  private readonly wanted: Wanted;
  /** The next partner of the group's current left record, if that has already had one. */
  private nextRight: T | undefined = undefined;

  constructor(how: How, readonly sink: PairSink<T>) {
    this.wanted = WANTED[how];
    this.wantsRightOnly = this.wanted.right;
  }

  writeNext(group: Group<T>): boolean {
    const { left, right } = group;
    if (left === undefined || right === undefined || !group.records.hasKey(left)) {
      return this.writeUnmatched(group);
    }
    this.state.pairs++;
    if (!this.wanted.pairs) return false;
    const partner = this.nextRight ?? right;
    this.sink.pair(group.end - 1, left, partner, group);
    this.nextRight = group.rights.nextOfKey(partner);
    if (this.nextRight === undefined) group.left = group.lefts.nextOfKey(left);
    return group.left !== undefined;
  }

  private writeUnmatched(group: Group<T>): boolean {
    if (group.left !== undefined && this.wanted.left) {
      this.sink.pair(group.end - 1, group.left, undefined, group);
      group.left = group.lefts.nextOfKey(group.left);
    } else if (group.right !== undefined && this.wanted.right) {
      this.sink.pair(group.end - 1, undefined, group.right, group);
      group.right = group.rights.nextOfKey(group.right);
    } else return false;
    return true;
  }
}
