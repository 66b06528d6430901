// The records of one key that compete for partners, and each one's best choice among them.

import { LEFT } from "../../../lib/state/backend.ts";
import type { Reaches } from "../../shared/reach.ts";
import { agree, type ComparedValues, firstCoordinateIn } from "../compare/compared_values.ts";
import { coordinateOf } from "../compare/tolerance.ts";
import { AgreementIndex, type Indexed } from "./agreement_index.ts";
import type { Words } from "./likeness.ts";
import { PartnerSearch, type Rank } from "./partner_search.ts";
import { MOST_UNINDEXED, Pool } from "./pool.ts";

export class Candidate<T> implements Indexed {
  readonly amount: number;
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
    readonly words: Words | undefined,
    public record: T,
    public generation: number,
  ) {
    const { amounts, tolerances } = values;
    this.amount = firstCoordinateIn(values);
    this.coordinates = [time];
    for (let at = 0; at < amounts.length; at++) {
      if (!tolerances[at]!.isZero) this.coordinates.push(coordinateOf(amounts[at]!));
    }
  }
}

export interface Choice<T> extends Rank {
  partner: Candidate<T>;
}

/** Which records may be chosen. Under "any", those that agree are not told from the others. */
export type Scope = "agreeing" | "agreeing first" | "any";

const NONE: readonly never[] = [];

export class Candidates<T> {
  /** On each side in time order, with those whose pair is certain but not yet written. */
  readonly members = new Set<Candidate<T>>();
  private readonly sides = [new Pool<Candidate<T>>(), new Pool<Candidate<T>>()];
  private index: AgreementIndex<Candidate<T>> | undefined = undefined;

  /** `hash` is their key's. */
  constructor(private readonly reaches: Reaches, readonly hash: number | string) {}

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

  /** The best of the free records, but for those in `except`. */
  bestFor(
    candidate: Candidate<T>,
    scope: Scope,
    except: readonly Candidate<T>[] = NONE,
  ): Choice<T> | undefined {
    const search = this.searchFor(candidate, scope !== "any", Infinity, except);
    for (const pool of this.poolsFor(candidate, search)) search.searchIn(pool);
    if (search.partner !== undefined) return search as Choice<T>;
    return scope === "agreeing first" ? this.bestFor(candidate, "any", except) : undefined;
  }

  /** Whether any free record of the time `latest` or before could be its partner. */
  hasChoiceUpTo(candidate: Candidate<T>, mustAgree: boolean, latest: number): boolean {
    const search = this.searchFor(candidate, mustAgree, latest, NONE);
    return this.poolsFor(candidate, search).some((pool) => search.findsAnyIn(pool));
  }

  private searchFor(
    candidate: Candidate<T>,
    mustAgree: boolean,
    latest: number,
    except: readonly Candidate<T>[],
  ): PartnerSearch<Candidate<T>> {
    const { input, time, values } = candidate;
    const reach = this.reaches[input]!;
    const accept = (other: Candidate<T>): boolean =>
      !except.includes(other) &&
      (!mustAgree || (input === LEFT ? agree(values, other.values) : agree(other.values, values)));
    return new PartnerSearch(
      candidate,
      mustAgree,
      reach.earliest(time),
      Math.min(reach.latest(time), latest),
      accept,
    );
  }

  /** Where it uses the index, it narrows the search to the amounts that may agree. */
  private poolsFor(candidate: Candidate<T>, search: PartnerSearch<Candidate<T>>): Pool<Candidate<T>>[] {
    const { input, values: { amounts, tolerances } } = candidate;
    const others = this.sides[1 - input]!;
    if (!search.agrees || others.members.length <= MOST_UNINDEXED) return [others];
    for (let at = 0; at < amounts.length; at++) {
      if (tolerances[at]!.isZero) continue;
      const range = tolerances[at]!.rangeAround(candidate.coordinates[search.ranges.length / 2]!, input);
      if (at === 0) search.amountRange = range;
      search.ranges.push(...range);
    }
    this.index ??= new AgreementIndex(this.members);
    return this.index.poolsFor(candidate);
  }
}
