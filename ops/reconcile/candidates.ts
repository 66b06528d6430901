// The records of one key that compete for partners under `best`, and each one's best choice among them.

import type { Reaches } from "../shared/reach.ts";
import { AgreementIndex, type Indexed } from "./agreement_index.ts";
import { agree, type ComparedValues, type Tolerance } from "./compared_values.ts";
import { type Search, Timeline } from "./timeline.ts";

/** Up to this many records, to try each in turn is quicker than to index them. */
const MOST_UNINDEXED = 32;

export class Candidate<T> implements Indexed {
  readonly coordinates: number[];
  path: Indexed["path"] = undefined;
  /** Set once its pair is certain, which may be long before it is written. */
  partner: Candidate<T> | undefined = undefined;
  isRemoved = false;
  /** Whether it has left the queue of records ahead. */
  isWaiting = false;

  /** `record` is good only while the store is in that `generation`. */
  constructor(
    readonly group: Candidates<T>,
    readonly input: number,
    readonly ordinal: number,
    readonly time: number,
    readonly values: ComparedValues,
    public record: T,
    public generation: number,
  ) {
    this.coordinates = [time, ...group.tolerance.coordinatesOf(values)];
  }
}

export interface Choice<T> {
  partner: Candidate<T>;
  agrees: boolean;
}

interface PartnerSearch<T> extends Search<Candidate<T>> {
  timelines: Timeline<Candidate<T>>[];
}

export class Candidates<T> {
  /** On each side in time order, with those whose pair is certain but not yet written. */
  readonly members = new Set<Candidate<T>>();
  private readonly sides = [new Timeline<Candidate<T>>(1), new Timeline<Candidate<T>>(1)];
  private index: AgreementIndex<Candidate<T>> | undefined = undefined;

  constructor(private readonly reaches: Reaches, readonly tolerance: Tolerance) {}

  /** Each side's must be added in time order. */
  add(candidate: Candidate<T>): void {
    this.members.add(candidate);
    this.sides[candidate.input]!.add(candidate);
    // An index never shrinks, so one that is mostly of departed records is made anew.
    if (this.index !== undefined && this.index.size > 4 * this.members.size) this.index = undefined;
    this.index?.add(candidate);
  }

  remove(candidate: Candidate<T>): void {
    candidate.isRemoved = true;
    this.members.delete(candidate);
  }

  /** The nearest free record that agrees or, failing that, the nearest. Of two equally near, the earlier. */
  bestFor(candidate: Candidate<T>, mustAgree: boolean): Choice<T> | undefined {
    const agreeing = nearest(candidate.time, this.searchFor(candidate, true));
    if (agreeing !== undefined) return { partner: agreeing, agrees: true };
    const other = mustAgree ? undefined : nearest(candidate.time, this.searchFor(candidate, false));
    return other && { partner: other, agrees: false };
  }

  /** Whether any free record of the time `latest` or before could be its partner. */
  hasChoiceUpTo(candidate: Candidate<T>, mustAgree: boolean, latest: number): boolean {
    const search = this.searchFor(candidate, mustAgree);
    search.ranges[1] = Math.min(search.ranges[1]!, latest);
    return search.timelines.some((timeline) => timeline.last(search) !== undefined);
  }

  private searchFor(candidate: Candidate<T>, mustAgree: boolean): PartnerSearch<T> {
    const { input, time, values, coordinates } = candidate;
    const { reaches, tolerance } = this;
    const ranges = [reaches[input]!.earliest(time), reaches[input]!.latest(time)];
    const accept = (other: Candidate<T>): boolean => !mustAgree || agree(values, other.values, tolerance);
    if (!mustAgree || this.members.size <= MOST_UNINDEXED) {
      return { timelines: [this.sides[1 - input]!], ranges, accept };
    }
    for (let at = 1; at < coordinates.length; at++) {
      const reach = tolerance.reachFrom(coordinates[at]!);
      ranges.push(coordinates[at]! - reach, coordinates[at]! + reach);
    }
    this.index ??= new AgreementIndex(tolerance, this.members);
    return { timelines: this.index.timelinesFor(candidate), ranges, accept };
  }
}

function nearest<T>(time: number, search: PartnerSearch<T>): Candidate<T> | undefined {
  const { timelines, ranges } = search;
  const earliest = ranges[0]!;
  const latest = ranges[1]!;
  const between = (from: number, to: number): Search<Candidate<T>> => {
    ranges[0] = Math.max(from, earliest);
    ranges[1] = Math.min(to, latest);
    return search;
  };
  let best: Candidate<T> | undefined;
  let reach = Infinity;
  const offer = (found: Candidate<T> | undefined): void => {
    if (found === undefined) return;
    const distance = Math.abs(found.time - time);
    if (distance === reach && (found.time - best!.time || found.ordinal - best!.ordinal) > 0) return;
    best = found;
    reach = distance;
  };
  for (const timeline of timelines) {
    const before = timeline.last(between(time - reach, time));
    // Of several at one time, the first line counts.
    offer(before && timeline.first(between(before.time, before.time)));
    if (reach > 0) offer(timeline.first(between(time + 1, time + reach)));
  }
  return best;
}
