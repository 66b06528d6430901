// Runs two commands in turn, and checks that their results agree.

import { type Dataset, generate } from "./generate.ts";
import { BENCH, PYTHON, WEIR, WORK } from "./machine.ts";
import type { Job } from "./jobs/job.ts";
import { type Cost, type Digest, digest, measure, quantile, RESULTS_FILE } from "./measure.ts";

export interface Command {
  /** Run in a folder that holds only the inputs. */
  words: string[];
  inputs: Dataset[];
}

export interface Comparison {
  title: string;
  base: Command;
  other: Command;
  /** What their results must have in common. Left out where the two do different work. */
  same?: "lines" | "count";
  /** For commands so short that a few runs say little. */
  leastRuns?: number;
}

export interface Settings {
  runs: number;
  tiny: boolean;
}

export interface Outcome {
  base: Cost;
  other: Cost;
  inputBytes: number;
  /** Counted only where they must agree. */
  results?: number;
}

export function weir(words: string, inputs: Dataset[]): Command {
  const split = Array.from(words.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);
  return {
    words: [...WEIR, ...split, ...inputs.map(({ file }) => file), "-o", RESULTS_FILE],
    inputs,
  };
}

export function againstDuckDb(job: Job): Comparison {
  const { memory, writesCsv } = job.duckDb ?? {};
  const options = [...memory ? ["--memory", memory] : [], ...writesCsv ? ["--csv"] : []];
  return {
    title: job.title,
    base: weir(job.weir, job.inputs),
    other: {
      words: [PYTHON, `${BENCH}/run_duckdb.py`, job.sql, RESULTS_FILE, ...options],
      inputs: job.inputs,
    },
    same: job.countOnly ? "count" : "lines",
  };
}

/** Gives median costs. Throws if a command fails or the results disagree. */
export function compare({ base, other, same, leastRuns = 1 }: Comparison, { runs, tiny }: Settings): Outcome {
  const data = `${WORK}/${tiny ? "tiny" : "full"}`;
  Deno.mkdirSync(data, { recursive: true });
  for (const dataset of [...base.inputs, ...other.inputs]) generate(dataset, data, tiny);

  // They take turns, so that a slow spell of the machine falls on both alike.
  const rounds = Array.from({ length: tiny ? 1 : Math.max(runs, leastRuns) }, (_, round) => {
    const isChecked = round === 0 && same !== undefined;
    const both = { base: runOnce(base, data, isChecked), other: runOnce(other, data, isChecked) };
    if (isChecked) checkAgreement(both.base.results!, both.other.results!, same);
    return both;
  });
  return {
    base: median(rounds.map((round) => round.base)),
    other: median(rounds.map((round) => round.other)),
    inputBytes: base.inputs.reduce((sum, { file }) => sum + Deno.statSync(`${data}/${file}`).size, 0),
    results: rounds[0]!.base.results?.lines,
  };
}

function runOnce({ words, inputs }: Command, data: string, isChecked: boolean): Cost & { results?: Digest } {
  const folder = Deno.makeTempDirSync({ dir: WORK, prefix: "run-" });
  try {
    for (const { file } of inputs) Deno.symlinkSync(`${data}/${file}`, `${folder}/${file}`);
    return {
      ...measure(words, folder),
      results: isChecked ? digest(`${folder}/${RESULTS_FILE}`) : undefined,
    };
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function checkAgreement(base: Digest, other: Digest, same: Comparison["same"]): void {
  if (base.lines !== other.lines) throw new Error(`${base.lines} results against ${other.lines}`);
  if (base.lines === 0) throw new Error("no results");
  if (same === "lines" && base.hash !== other.hash) {
    throw new Error(`both give ${base.lines} results, but not the same`);
  }
}

function median(costs: Cost[]): Cost {
  const of = (figure: keyof Cost): number => quantile(costs.map((cost) => cost[figure]), 0.5);
  return { wall: of("wall"), memory: of("memory") };
}
