// `deno task bench`: runs each job with weir and its peers in turn, checks that they agree, and prints a table.

import { parseArgs } from "node:util";
import { messageOf } from "../lib/errors.ts";
import { filesOf } from "./datasets.ts";
import type { Shape } from "./generate.ts";
import { type Job, JOBS, type Row } from "./jobs.ts";
import { latencies, RECORDS_PER_SECOND } from "./latency.ts";
import { describeMachine, installPeers, note, WORK } from "./machine.ts";
import { type Cost, type Digest, digest, measure, quantile } from "./measure.ts";

const USAGE = `usage: deno task bench [--only WORD] [--tool WORD] [--runs N] [--tiny]
  --only WORD  the jobs whose title holds WORD; "latency" is one
  --tool WORD  the rows whose tool holds WORD
  --runs N     runs of each row, of which the median is shown (3)
  --tiny       tiny inputs, only to check that the results agree
The whole benchmark needs about 20 GB of disk.`;

const LATENCY_TITLE = "latency from socket to result";

interface Outcome {
  row: Row;
  shape: Shape;
  command: string[];
  inputSize: number;
  costs: Cost[];
  results?: Digest;
  fault?: string;
}

function runJob(job: Job, rows: Row[], runs: number, tiny: boolean): Outcome[] {
  const outcomes = rows.map((row): Outcome => {
    const dataset = row.dataset ?? job.dataset;
    const files = filesOf(dataset, tiny);
    const command = row.command(files);
    const inputSize = Deno.statSync(files.orders).size +
      (job.ordersOnly ? 0 : Deno.statSync(files.payments).size);
    return { row, shape: dataset.shape, command, inputSize, costs: [] };
  });
  // Rows take turns, so that a slow spell of the machine falls on all alike.
  for (let run = 0; run < runs; run++) outcomes.filter(({ fault }) => !fault).forEach(runOnce);
  for (const outcome of outcomes) outcome.fault ??= disagreement(outcome, outcomes);
  return outcomes;
}

function runOnce(outcome: Outcome): void {
  const folder = Deno.makeTempDirSync({ dir: WORK, prefix: "run-" });
  try {
    outcome.costs.push(measure(outcome.command, folder));
    if (!outcome.row.yardstick) outcome.results ??= digest(`${folder}/out`);
  } catch (thrown) {
    outcome.fault = messageOf(thrown);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function disagreement({ shape, results }: Outcome, all: Outcome[]): string | undefined {
  if (!results) return undefined;
  if (results.lines === 0) return "no results";
  const first = all.find((other) => other.results && other.shape === shape)!;
  const { lines, hash } = first.results!;
  if (results.lines === lines && results.hash === hash) return undefined;
  return `its ${results.lines} lines differ from the ${lines} of ${first.row.tool}`;
}

function printRow(cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function printHead(tiny: boolean): void {
  const figures = tiny ? ["Results"] : ["Input", "Results", "Wall", "×", "CPU", "×", "Peak memory", "×"];
  printRow(["Job", "Tool", ...figures]);
  printRow(["---", "---", ...figures.map(() => "---:")]);
}

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
const seconds = (time: number): string =>
  time < 0.1 ? `${(time * 1000).toFixed(0)} ms` : `${time.toFixed(2)} s`;

function printOutcomes(job: Job, outcomes: Outcome[], tiny: boolean): void {
  outcomes.forEach((outcome, index) => {
    const figure = (name: keyof Cost, spell: (value: number) => string): string[] => {
      const [own, first] = [outcome, outcomes[0]!].map(({ costs }) =>
        quantile(costs.map((cost) => cost[name]), 0.5)
      );
      return outcome.fault ? ["", ""] : [spell(own!), first ? (own! / first).toFixed(2) : ""];
    };
    const names = [index === 0 ? job.title : "", outcome.row.tool];
    const results = outcome.fault ? "FAILED" : outcome.results?.lines.toLocaleString("en") ?? "";
    const figures = [...figure("wall", seconds), ...figure("cpu", seconds), ...figure("memory", megabytes)];
    printRow(tiny ? [...names, results] : [...names, megabytes(outcome.inputSize), results, ...figures]);
  });
}

async function printLatency(tiny: boolean): Promise<void> {
  const delays = await (tiny ? latencies(0, 200) : latencies(1000, 10_000));
  const at = (share: number): string => `${quantile(delays, share).toFixed(2)} ms`;
  const figures = tiny ? "all came" : `median ${at(0.5)}, 99th percentile ${at(0.99)}, worst ${at(1)}`;
  console.log(
    `\nSocket to result at ${RECORDS_PER_SECOND} records a second, ${delays.length} pairs: ${figures}.`,
  );
}

async function main(): Promise<string[]> {
  const { values: { only, tool, runs, tiny, help } } = parseArgs({
    args: Deno.args,
    options: {
      only: { type: "string", default: "" },
      tool: { type: "string", default: "" },
      runs: { type: "string", default: "3" },
      tiny: { type: "boolean", default: false },
      help: { type: "boolean", short: "h" },
    },
  });
  if (help) {
    console.log(USAGE);
    return [];
  }
  if (!/^[1-9]\d*$/.test(runs)) return [`--runs: "${runs}" is not a count; try --runs 3`];
  const holds = (text: string, word: string): boolean => text.toLowerCase().includes(word.toLowerCase());
  const chosen = JOBS.filter((job) => holds(job.title, only))
    .map((job) => ({ job, rows: job.rows.filter((row) => holds(row.tool, tool)) }))
    .filter(({ rows }) => rows.length > 0);
  const withLatency = holds(LATENCY_TITLE, only) && holds("weir", tool);
  if (chosen.length === 0 && !withLatency) {
    return [`nothing matches; the jobs are:\n${[...JOBS.map((job) => job.title), LATENCY_TITLE].join("\n")}`];
  }

  Deno.mkdirSync(WORK, { recursive: true });
  console.log(`${[describeMachine(), ...installPeers()].join(", ")}.`);
  if (!tiny) console.log(`Medians of ${runs} runs. Each × is the ratio to the job's first row.`);
  console.log();
  if (chosen.length > 0) printHead(tiny);
  const faults: string[] = [];
  for (const { job, rows } of chosen) {
    const outcomes = runJob(job, rows, tiny ? 1 : Math.max(Number(runs), job.leastRuns ?? 1), tiny);
    printOutcomes(job, outcomes, tiny);
    for (const { row, fault } of outcomes) if (fault) faults.push(`${job.title}: ${row.tool}: ${fault}`);
  }
  if (withLatency) {
    await printLatency(tiny).catch((thrown) => faults.push(`${LATENCY_TITLE}: ${messageOf(thrown)}`));
  }
  return faults;
}

const faults = await main().catch((thrown) => [messageOf(thrown)]);
faults.forEach((fault) => note(`bench: ${fault}`));
Deno.exit(faults.length > 0 ? 1 : 0);
