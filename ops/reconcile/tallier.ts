// The last stop of every result: it is counted, added to the totals, looked over for what deserves a warning, and
// given to the sink.

import { LEFT, type Records } from "../../lib/state/backend.ts";
import type { Context } from "../shared/definition.ts";
import { type NearMisses, nearMissesFor } from "../shared/near_misses.ts";
import type { ComparedFields } from "./compare/compared_fields.ts";
import { Doubts } from "./doubts.ts";
import type { Match, ReadRecord, ReconcileSink, Slot } from "./results.ts";
import { type PassSink, UNBOUNDED } from "./rules/pairing.ts";
import type { Pass } from "./spec.ts";
import { byStatus, type FieldTotals, type PassTally, type Tally } from "./tally.ts";
import type { OldFieldSums, Sums, Totals } from "./totals.ts";

/** Checkpoints of formats 1 and 2 have no `passes`, and the first has no `sums`. */
type Saved = Tally & { passes?: PassTally[]; sums?: Sums | Map<Slot, OldFieldSums> };

export class Tallier<T> {
  private tally: Tally = byStatus(() => 0);
  private passTallies: PassTally[];
  private readonly records: Records<T>;
  private readonly nearMisses: NearMisses<T> | undefined;
  private readonly doubts: Doubts<T> | undefined;

  constructor(
    private readonly passes: readonly Pass[],
    fields: ComparedFields<T>,
    private totals: Totals<T> | undefined,
    private readonly context: Context<T>,
    private readonly sink: ReconcileSink<T>,
  ) {
    this.passTallies = passes.map(emptyTally);
    this.records = context.store.records;
    this.nearMisses = nearMissesFor(context, passes[0]!.bounds ?? UNBOUNDED);
    this.doubts = context.notice && new Doubts(fields, this.records, context.notice);
  }

  /** Whether anybody would learn of a pair that was chosen by its place. To find those out costs time. */
  get wantsGuesses(): boolean {
    return this.context.wantsTotals === true || this.doubts?.mayTell("guess") === true;
  }

  get state(): Saved {
    return { ...this.tally, passes: this.passTallies, sums: this.totals?.sums };
  }

  restore({ passes, sums, ...tally }: Saved, version: number): void {
    this.tally = tally;
    this.passTallies = passes ?? [{ ...emptyTally(), matched: tally.matched, mismatched: tally.mismatched }];
    if (sums === undefined || this.totals === undefined) this.totals = undefined;
    else if (version < 3) this.totals.restoreOld(sums as Map<Slot, OldFieldSums>);
    else this.totals.sums = sums as Sums;
  }

  figures(): { pairs: number; tally: Tally; passes: PassTally[]; totals: FieldTotals[] | undefined } {
    const { tally, passTallies } = this;
    return {
      pairs: tally.matched + tally.mismatched,
      tally: { ...tally },
      passes: passTallies.map((each) => ({ ...each })),
      totals: this.totals?.list(),
    };
  }

  /** Takes the results of the pass with this index. Its open items must have the first pass's key. */
  sinkOf(index: number): PassSink<T> {
    const { sink } = this;
    const match: Match = { pass: index + 1, group: 0, guess: undefined };
    const isKeyed = this.passes[index]!.keys !== undefined;
    return {
      results: sink,
      pair: (ts, left, right, differs, isGuess) => {
        match.guess = isGuess ? "place" : undefined;
        this.doubts?.notePair(left, right, differs === undefined, isKeyed, isGuess);
        this.writeMatch(ts, left, right, differs, match);
      },
      group: (ts, single, many, differs, isGuess) => {
        this.passTallies[index]!.groups++;
        match.group = this.passTallies.reduce((count, { groups }) => count + groups, 0);
        match.guess = isGuess ? "sum" : undefined;
        this.writeGroup(ts, single, many, differs, match);
      },
      alone: (ts, record) => this.writeAlone(ts, record),
      noteSearchLeftOut: () => this.passTallies[index]!.searchesLeftOut++,
    };
  }

  /** After the last result. */
  finish(): void {
    if (this.totals !== undefined) this.doubts?.noteTotals(this.totals);
  }

  private writeMatch(
    ts: number,
    left: T | undefined,
    right: T | undefined,
    differs: string[] | undefined,
    match: Match,
    single?: ReadRecord,
  ): void {
    const { tally } = this;
    const passTally = this.passTallies[match.pass - 1]!;
    if (differs === undefined) {
      tally.matched++;
      passTally.matched++;
    } else {
      tally.mismatched++;
      passTally.mismatched++;
    }
    if (match.guess !== undefined) passTally.guesses++;
    const status = differs === undefined ? "matched" : "mismatched";
    this.totals?.add(status, left, right, single);
    this.sink.reconciled(ts, status, left, right, differs, match);
  }

  private writeGroup(
    ts: number,
    single: T,
    many: readonly T[],
    differs: string[] | undefined,
    match: Match,
  ): void {
    const isLeft = this.records.input(single) === LEFT;
    const read = this.totals?.read(single);
    for (const [index, record] of many.entries()) {
      const other = index === 0 ? single : undefined;
      this.writeMatch(
        ts,
        isLeft ? other : record,
        isLeft ? record : other,
        differs,
        match,
        index > 0 ? read : undefined,
      );
    }
  }

  private writeAlone(ts: number, record: T): void {
    const isLeft = this.records.input(record) === LEFT;
    const status = isLeft ? "left_only" : "right_only";
    const left = isLeft ? record : undefined;
    const right = isLeft ? undefined : record;
    this.nearMisses?.note(record);
    if (isLeft) this.tally.left_only++;
    else this.tally.right_only++;
    this.totals?.add(status, left, right);
    this.sink.reconciled(ts, status, left, right);
  }
}

function emptyTally(): PassTally {
  return { matched: 0, mismatched: 0, groups: 0, searchesLeftOut: 0, guesses: 0 };
}
