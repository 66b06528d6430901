// The file of counts that `--stats` asks for.

import { byStatus, totalsMembers } from "../../ops/reconcile/tally.ts";
import { RunError, UsageError } from "../errors.ts";
import { causeOf } from "../io/failure.ts";
import { fileIdentity, splitPath } from "../io/files/identity.ts";
import { addressesOf, type Job, sinksOf } from "../job.ts";
import type { RunReport } from "../runtime/report.ts";
import { print } from "./screen.ts";
import * as values from "./values.ts";

/** A run that failed before it started has no report, and counts nothing. */
function statsOf(job: Job, report?: RunReport): string {
  const inputs = job.inputs.map(({ name, prepare }, index) => {
    const input = report?.inputs[index];
    const { records = 0, late = 0, bad = 0, keyless = 0, skipped, filtered = 0, maxDisorder = 0 } = input ??
      {};
    const dropped = {
      ...skipped ? { skipped } : {},
      ...prepare?.some(({ kind }) => kind === "filter") ? { filtered } : {},
    };
    return { name, records, late, bad, keyless, ...dropped, max_disorder_ms: maxDisorder };
  });
  const tally = "compare" in job.operation ? byStatus((status) => report?.tally?.[status] ?? 0) : undefined;
  const counts = JSON.stringify({
    inputs,
    results: report?.results ?? 0,
    tally,
    passes: passesOf(job, report),
  });
  // The sums are spliced in as text, because a number would lose digits.
  return `${[counts.slice(0, -1), ...totalsMembers(report?.totals ?? [])]}}\n`;
}

/** One pass is listed only if it has something to add to the tally. */
function passesOf({ operation }: Job, report?: RunReport): object[] | undefined {
  const { passes = [] } = report ?? {};
  if (passes.length < 2 && !("many" in operation) && !passes[0]?.guesses) return undefined;
  return passes.map(({ searchesLeftOut, ...counts }) => ({ ...counts, searches_left_out: searchesLeftOut }));
}

/** Refuses an unusable `--stats` now, and not at the end of a long run. What it gives writes the file. */
export function statsWriter(job: Job): (report?: RunReport) => void {
  const path = job.settings.statsPath!;
  if (/^\w+:\/\//.test(path)) throw new UsageError(`--stats: "${path}" is not a file; name a path or -`);
  const { kind } = values.sink(path);
  if (kind !== "path") {
    return (report) => print(statsOf(job, report), kind === "stdout" ? Deno.stdout : Deno.stderr);
  }
  if (statOf(splitPath(path)[0]) === "missing" || isFolder(path)) {
    throw new RunError(`--stats: cannot create ${path}; name a file in a folder that exists`);
  }
  // A local run checks this too, but the file is also written after a run on Flink, or one that never started.
  const identity = fileIdentity(path);
  if (identity !== undefined && pathsOf(job).some((other) => fileIdentity(other) === identity)) {
    throw new UsageError(
      `--stats: ${path} is also an input or a sink, and would be overwritten; name another file`,
    );
  }
  return (report) => {
    try {
      Deno.writeTextFileSync(path, statsOf(job, report));
    } catch (error) {
      throw new RunError(`--stats: cannot write ${path}: ${causeOf(error)}`);
    }
  };
}

function pathsOf(job: Job): string[] {
  const addresses = [...job.inputs.flatMap(addressesOf).map(({ source }) => source), ...sinksOf(job)];
  return addresses.flatMap((address) => address.kind === "path" ? address.path : []);
}

function isFolder(path: string): boolean {
  const info = statOf(path);
  return typeof info === "object" && info.isDirectory;
}

/** Gives `undefined` for what may not be looked at. Opening it will say why. */
function statOf(path: string): Deno.FileInfo | "missing" | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    return error instanceof Deno.errors.NotFound ? "missing" : undefined;
  }
}
