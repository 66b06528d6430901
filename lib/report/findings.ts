// All that a report says, before it is laid out.

import type { Status, Tally } from "../../ops/reconcile/tally.ts";
import type { Job, Operation } from "../job.ts";
import type { RunReport, SetAside } from "../runtime/report.ts";

/** A record's dotted paths, each with its value as JSON. */
export type Fields = [name: string, json: string][];

export interface Difference {
  status: Exclude<Status, "matched">;
  /** `null` where time is not used. */
  ts: number | null;
  sides: [left: Fields | undefined, right: Fields | undefined];
  /** By their names on the left. */
  differs: string[];
}

/** The first of each. Plain data, which a checkpoint keeps. */
export interface Listings {
  differences: Difference[];
  /** About how many characters of the page the differences take. */
  size: number;
  /** For each input. */
  setAside: Pick<SetAside, "kind" | "line" | "cause">[][];
}

export interface Checksum {
  sha256: string;
  bytes: number;
  /** False for a pipe or a socket, whose text is summed after it has been unpacked and decoded. */
  isOfFile: boolean;
}

export interface Findings extends Listings {
  job: Job;
  operation: Extract<Operation, { kind: "reconcile" }>;
  /** The words of the command line. */
  command: string[];
  version: string;
  run: RunReport;
  tally: Tally;
  checksums: (Checksum | undefined)[];
  /** What the two inputs are called on the page. */
  names: [left: string, right: string];
  /** Why the run did not read its inputs to the end, if it did not. */
  interruption: string | undefined;
}

export function differenceCount({ tally }: Findings): number {
  return tally.mismatched + tally.left_only + tally.right_only;
}

export function setAsideCount({ run }: Findings, kinds: ("late" | "bad")[] = ["late", "bad"]): number {
  return run.inputs.flatMap((input) => kinds.map((kind) => input[kind])).reduce((sum, count) => sum + count);
}

/** Of a compared field, by its name on the left. */
export function rightNameOf(field: string, { operation }: Findings): string {
  return operation.compare.find(({ left }) => left === field)?.right ?? field;
}
