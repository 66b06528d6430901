// Notices two unmatched records whose keys differ only in ways that loose matching ignores.
//
// It looks at a fixed number of records from each input and reports once, so that it costs a long run nothing.

import { compositeId, keyIdOf, type KeyIds, keyJson, NO_KEY_ID } from "../../lib/record/key.ts";
import { looseIds } from "../../lib/record/loose.ts";
import { LEFT, type Records, RIGHT } from "../../lib/state/backend.ts";
import type { Bounds } from "./bounds.ts";
import type { Context } from "./definition.ts";
import { type NearMiss, writtenKeys } from "./notices.ts";
import { type Reach, reachesOf } from "./reach.ts";

interface Unmatched {
  parts: string[];
  time: number;
}

const RECORDS_PER_INPUT = 8192;
const LONGEST_KEY = 256;

/** Absent where nobody would be told. Two records count only if their times are within `bounds`. */
export function nearMissesFor<T>(context: Context<T>, bounds: Bounds): NearMisses<T> | undefined {
  const { notice, keyed, loose } = context;
  return notice === undefined || !keyed || loose ? undefined : new NearMisses(context, bounds, notice);
}

export class NearMisses<T> {
  private readonly remaining = [RECORDS_PER_INPUT, RECORDS_PER_INPUT];
  /** For each input, the latest record of each loose key. */
  private readonly seen = [new Map<string, Unmatched>(), new Map<string, Unmatched>()];
  private readonly records: Records<T>;
  private readonly keyPartsOf: (record: T) => string[];
  private readonly looseIds: KeyIds[];
  private readonly reach: Reach;

  constructor(
    context: Context<T>,
    bounds: Bounds,
    private readonly report: (found: NearMiss) => void,
  ) {
    this.records = context.store.records;
    this.reach = reachesOf(bounds, context)[LEFT];
    this.keyPartsOf = writtenKeys(context.sources, context.field, this.records);
    this.looseIds = context.sources.map(looseIds);
  }

  /** Takes a record that has no partner. A window join gives its window's time in place of the record's. */
  note(record: T, time?: number): void {
    const input = this.records.input(record);
    if (this.remaining[input] === 0 || !this.records.hasKey(record)) return;
    this.remaining[input]!--;
    this.examine(record, input, time ?? this.records.ts(record));
  }

  /** For an as-of join's right record whose key has come before. Those leave half the budget to new keys. */
  noteRepeat(record: T): void {
    if (this.remaining[RIGHT]! > RECORDS_PER_INPUT / 2) this.note(record);
  }

  private examine(record: T, input: number, time: number): void {
    const parts = this.keyPartsOf(record);
    if (parts.some((json) => json.length > LONGEST_KEY)) return;
    const looseId = compositeId(parts.map(this.looseIds[input]!));
    if (looseId === NO_KEY_ID) return;
    const ours = { parts, time };
    this.seen[input]!.set(looseId, ours);
    const theirs = this.seen[1 - input]!.get(looseId);
    if (theirs === undefined || theirs.parts.every((json, at) => keyIdOf(json) === keyIdOf(parts[at]!))) {
      return;
    }

    const [left, right] = input === LEFT ? [ours, theirs] : [theirs, ours];
    if (!this.reach.includes(left.time, right.time)) return;
    this.remaining.fill(0);
    for (const seen of this.seen) seen.clear();
    this.report({ kind: "near miss", left: keyJson(left.parts), right: keyJson(right.parts) });
  }
}
