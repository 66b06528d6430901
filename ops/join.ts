// Window join: every left × right pair of one key and window, left record by left record.
//
// A record is unmatched in a window in which the other side has no record of its key, or if it has no key.
// Without a window, the whole inputs are one. With preload, the left one need not end.

import { Lookup } from "./join/lookup.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { Group, GroupWriter } from "./shared/group.ts";
import { type How, readHow, WANTED, type Wanted } from "./shared/how.ts";
import type { PairSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import { groupTraits, windowGroups } from "./shared/window_groups.ts";
import { readWindow, type WindowSpec } from "./shared/windows.ts";

export interface JoinSpec {
  kind: "join";
  window?: WindowSpec;
  how: How;
  preload?: true;
}

export interface JoinSinks<T> {
  /** Unless `timed`, results have no time. */
  pairs(timed: boolean): PairSink<T>;
}

export function read(options: Options): JoinSpec {
  const spec: JoinSpec = { kind: "join", window: readWindow(options), how: readHow(options) };
  if (!options.switched("preload")) return spec;
  options.refuseWith("preload", "window", "session", "rightTime", "rightOutOfOrderness");
  if (!WANTED[spec.how].right) return { ...spec, preload: true };
  throw options.get("how")!.outOfRange("inner, left or left-only where the right input is preloaded");
}

export function traits({ window, preload }: JoinSpec): Traits {
  if (preload) return { time: "optional", needsKey: true, pairsRecords: true };
  return { ...groupTraits(window), pairsRecords: true };
}

export function create<T>(
  { window, how, preload }: JoinSpec,
  context: Context<T>,
  sinks: JoinSinks<T>,
): OperatorInstance<T, never> {
  if (preload) {
    const operator = new Lookup(WANTED[how], context.store, sinks.pairs(false));
    return { operator, figures: () => operator.state };
  }
  const writer = new JoinWriter(how, sinks.pairs(window !== undefined));
  const operator = windowGroups(window, context, writer);
  return { operator, kept: { pairs: writer }, figures: () => writer.state };
}

class JoinWriter<T> implements GroupWriter<T> {
  readonly wantsRightOnly: boolean;
  /** Pairs found; where none are written, a group counts as one. */
  state: { pairs: number } = { pairs: 0 };
  private readonly wanted: Wanted;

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
    const partner = group.partner ?? right;
    this.sink.pair(group.ts, left, partner, group.window);
    group.partner = group.rights.nextOfKey(partner);
    if (group.partner === undefined) group.left = group.lefts.nextOfKey(left);
    return group.left !== undefined;
  }

  passesOver({ left, right, records }: Group<T>): boolean {
    const { wanted } = this;
    if (left === undefined || right === undefined || !records.hasKey(left)) {
      return !(left !== undefined && wanted.left) && !(right !== undefined && wanted.right);
    }
    if (!wanted.pairs) this.state.pairs++;
    return !wanted.pairs;
  }

  private writeUnmatched(group: Group<T>): boolean {
    if (group.left !== undefined && this.wanted.left) {
      this.sink.pair(group.ts, group.left, undefined, group.window);
      group.left = group.lefts.nextOfKey(group.left);
    } else if (group.right !== undefined && this.wanted.right) {
      this.sink.pair(group.ts, undefined, group.right, group.window);
      group.right = group.rights.nextOfKey(group.right);
    } else return false;
    return true;
  }
}
