// What all rules of pairing share: the records that wait, and where their results go.

import {
  type Buffer,
  LEFT,
  type Ordering,
  type Records,
  type StateBackend,
} from "../../../lib/state/backend.ts";
import type { Bounds } from "../../shared/bounds.ts";
import { type Side, Sides } from "../../shared/interval_sides.ts";
import { type Feed, Pacing, type ResultSink } from "../../shared/operator.ts";
import type { Reaches } from "../../shared/reach.ts";
import type { Comparer } from "../compare/comparer.ts";
import type { Pass } from "../spec.ts";

export type PassFeed<T> = Pick<Feed<T>, "next" | "watermark">;

/** Takes a pass's results in time order. Their records are then in no collection. */
export interface PassSink<T> {
  readonly results: ResultSink;
  pair(ts: number, left: T, right: T, differs: string[] | undefined, isGuess: boolean): void;
  group(ts: number, single: T, many: readonly T[], differs: string[] | undefined, isGuess: boolean): void;
  alone(ts: number, record: T): void;
  noteSearchLeftOut(): void;
}

export interface PairingOptions<T> {
  pass: Pass;
  reaches: Reaches;
  /** False if the records' numbers stand in for their times. */
  timed: boolean;
  /** Absent if nothing is compared. */
  comparer: Comparer<T> | undefined;
  store: StateBackend<T>;
  /** These two make a collection of this pass's own. */
  buffer(name: string): Buffer<T>;
  sorter(name: string): Ordering<T>;
  sink: PassSink<T>;
}

export const UNBOUNDED: Bounds = { lower: -Infinity, upper: Infinity };

/** Whenever a rule yields, it has no record in hand but the one that its feed gave last. */
export abstract class Pairing<T> {
  /** What it keeps besides its records, as plain data for a checkpoint. */
  state: object | undefined = undefined;
  readonly sides: Sides<T>;
  protected readonly records: Records<T>;
  protected readonly pacing: Pacing;
  protected readonly comparer: Comparer<T> | undefined;
  protected readonly sink: PassSink<T>;
  /** All that it has, each in time order. */
  protected readonly buffers: Buffer<T>[];

  constructor({ reaches, comparer, store: { records }, buffer, sink }: PairingOptions<T>) {
    this.records = records;
    this.sides = new Sides({ records, buffer }, reaches);
    this.pacing = new Pacing(sink.results);
    this.comparer = comparer;
    this.sink = sink;
    this.buffers = [this.sides.left.waiting, this.sides.right.waiting];
  }

  abstract step(feed: PassFeed<T>): Iterable<void>;

  /** Results later than this may still be missing, though the feed's watermark has passed them. */
  watermarkHold(): number {
    return Infinity;
  }

  /** The earliest time of a record that it may yet leave open. */
  oldestHeld(): number {
    const oldest = this.buffers.map((buffer) => buffer.oldest());
    return Math.min(...oldest.map((record) => record === undefined ? Infinity : this.records.ts(record)));
  }

  /** What differs between a record and the partners that this rule has given it. */
  differences(record: T, partners: readonly T[]): string[] | undefined {
    return this.differencesOfPair(record, partners[0]!);
  }

  protected differencesOfPair(record: T, partner: T): string[] | undefined {
    const isLeft = this.records.input(record) === LEFT;
    return this.comparer?.differences(isLeft ? record : partner, isLeft ? partner : record);
  }

  protected sideOf(record: T): Side<T> {
    return this.records.input(record) === LEFT ? this.sides.left : this.sides.right;
  }

  protected otherSideOf(record: T): Side<T> {
    return this.records.input(record) === LEFT ? this.sides.right : this.sides.left;
  }

  /** The oldest record of its key that waits on the other side, if that is within the bounds. */
  protected earliestPartner(record: T, ours: Side<T>, { waiting }: Side<T>): T | undefined {
    const ts = this.records.ts(record);
    const partner = ours.reach.earliest(ts) <= ts ? waiting.firstOfKey(record) : undefined;
    // Records that are too old have expired, so if the earliest is out of bounds, all are.
    const isInBounds = partner !== undefined && this.records.ts(partner) <= ours.reach.latest(ts);
    return isInBounds ? partner : undefined;
  }

  protected writeAlone(record: T): void {
    this.sink.alone(this.sideOf(record).deadline(record), record);
  }
}
