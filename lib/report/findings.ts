// All that a report says, before it is laid out as a page or as a workbook.

import type { Guess, Slot } from "../../ops/reconcile/results.ts";
import type { ReconcileSpec } from "../../ops/reconcile/spec.ts";
import type { Status, Tally } from "../../ops/reconcile/tally.ts";
import type { Job } from "../job.ts";
import type { RunReport, SetAside } from "../runtime/report.ts";
import type { Content } from "./markup.ts";

/** A pair, a group, or a record without a partner. Plain data, as are its parts. */
export interface Item {
  status: Status;
  /** Its place among the differences, or among the matches to review, from 1. */
  serial: number;
  /** How many results it stands for. Only a group has several. */
  results: number;
  pass?: number;
  group?: number;
  guess?: Guess;
  /** By their names on the left. */
  differs: string[];
  records: ItemRecord[];
}

export interface ItemRecord {
  side: number;
  /** With long values cut. */
  json: string;
  /** Absent where time is not used. */
  ts?: number;
  /** Set where its input has several parts. */
  part?: string;
  line?: number;
  amounts: RecordAmount[];
  /** Set if it only holds the sums of so many records of a group that is too large to list. */
  standsFor?: number;
}

/** A value exactly as the totals have added it. */
export interface RecordAmount {
  slot: Slot;
  /** In plain spelling. */
  value: string;
  /** The sign or code that it was read with. */
  currency?: string;
  /** Its key in `Findings.currencies`. */
  currencyKey: number;
}

export interface Checksum {
  sha256: string;
  bytes: number;
  /** False for a pipe or a socket, whose text is summed after it has been unpacked and decoded. */
  isOfFile: boolean;
}

export interface Listings {
  /** The largest of each status, in the order of the results. */
  differences: Item[];
  /** Likewise, of the groups and guesses that have matched. */
  toReview: Item[];
  reviewCount: number;
  /** By status and side: the results of groups that have no record on that side. */
  emptySides: Record<Status, number[]>;
  /** The first of each input. */
  setAside: (Pick<SetAside, "kind" | "line" | "cause" | "text"> & { part?: string })[][];
  warnings: string[];
  /** For each `currencyKey`, by side: the `currency` of the totals to which the amount was added. */
  currencies: (string | undefined)[][];
}

export interface Findings extends Listings {
  job: Job;
  operation: ReconcileSpec;
  /** The words of the command line. */
  command: string[];
  version: string;
  run: RunReport;
  tally: Tally;
  /** For each input, by the name of its part. */
  checksums: Map<string, Checksum>[];
  /** What the two inputs are called in the report. */
  names: [left: string, right: string];
  /** Of the run's report that lists every item, if it has one. */
  workbookPath: string | undefined;
  /** Why the run did not read its inputs to the end, if it did not. */
  interruption: string | undefined;
}

/** Facts that the page and the workbook lay out alike. */
export interface Table {
  headings: string[];
  rows: Content[][];
}

export const DIFFERENCES: Status[] = ["mismatched", "left_only", "right_only"];

export function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

export function differenceCount({ tally }: Findings): number {
  return sum(DIFFERENCES.map((status) => tally[status]));
}

export function setAsideCount({ run }: Findings, kinds: ("late" | "bad")[] = ["late", "bad"]): number {
  return sum(run.inputs.flatMap((input) => kinds.map((kind) => input[kind])));
}

export function guessCount({ run }: Findings): number {
  return sum((run.passes ?? []).map(({ guesses }) => guesses));
}
