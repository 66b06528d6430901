// `deno task bench`: runs weir beside DuckDB and beside itself, checks the results, and prints the figures.

import { parseArgs } from "node:util";
import { messageOf } from "../lib/errors.ts";
import { againstDuckDb, compare, type Comparison, type Outcome, type Settings } from "./compare.ts";
import { COSTS, SERVER_COSTS } from "./costs.ts";
import { FORMAT_COSTS, FORMAT_JOBS } from "./jobs/formats.ts";
import { NEXMARK } from "./jobs/nexmark.ts";
import { PLAIN_JOBS } from "./jobs/plain.ts";
import { RECIPES } from "./jobs/recipes.ts";
import { latencies, RECORDS_PER_SECOND } from "./latency.ts";
import { describeMachine, installDuckDb, note, requireGnuTime } from "./machine.ts";
import { quantile } from "./measure.ts";
import { COSTS_TABLE, head, JOBS_TABLE, row, summary, type Table, TINY_TABLE } from "./report.ts";

const USAGE = `usage: deno task bench [--only WORD] [--runs N] [--tiny] [--servers]
  --only WORD  the rows whose title holds WORD; "latency" is one
  --runs N     runs of each command, of which the median is shown (3)
  --tiny       tiny inputs, only to check that the results agree
  --servers    also the interval join on a local Kafka broker and Flink cluster, which takes minutes`;

/** Each list has a table and a mean of its own. */
const AGAINST_DUCKDB = [
  [...PLAIN_JOBS, ...RECIPES].map(againstDuckDb),
  NEXMARK,
  FORMAT_JOBS.map(againstDuckDb),
];
const LATENCY_TITLE = "latency from socket to result";

function fail(message: string): void {
  note(`bench: ${message}`);
  Deno.exitCode = 1;
}

/** Prints each row as soon as it is measured. Gives the outcomes by title, without those that failed. */
function printTable(table: Table, comparisons: Comparison[], settings: Settings): Map<string, Outcome> {
  const outcomes = new Map<string, Outcome>();
  if (comparisons.length > 0) console.log(`\n${head(table)}`);
  for (const comparison of comparisons) {
    const { title } = comparison;
    try {
      const outcome = compare(comparison, settings);
      outcomes.set(title, outcome);
      console.log(row([title, ...table.cells(outcome)]));
    } catch (thrown) {
      console.log(row([title, "FAILED"]));
      fail(`${title}: ${messageOf(thrown)}`);
    }
  }
  return outcomes;
}

async function printLatency(tiny: boolean): Promise<void> {
  const delays = await (tiny ? latencies(0, 200) : latencies(1000, 10_000));
  const at = (share: number): string => `${quantile(delays, share).toFixed(2)} ms`;
  const figures = tiny ? "all came" : `median ${at(0.5)}, 99th percentile ${at(0.99)}, worst ${at(1)}`;
  console.log(
    `\nSocket to result at ${RECORDS_PER_SECOND} records a second, ${delays.length} pairs: ${figures}.`,
  );
}

async function main(): Promise<void> {
  const { values: { only, runs, tiny, servers, help } } = parseArgs({
    args: Deno.args,
    options: {
      only: { type: "string", default: "" },
      runs: { type: "string", default: "3" },
      tiny: { type: "boolean", default: false },
      servers: { type: "boolean", default: false },
      help: { type: "boolean", short: "h" },
    },
  });
  if (help) return console.log(USAGE);
  if (!/^[1-9]\d*$/.test(runs)) return fail(`--runs: "${runs}" is not a count; try --runs 3`);
  const settings = { runs: Number(runs), tiny };

  const isChosen = ({ title }: { title: string }): boolean =>
    title.toLowerCase().includes(only.toLowerCase());
  const lists = AGAINST_DUCKDB.map((list) => list.filter(isChosen));
  const jobs = lists.flat();
  const costs = [...COSTS, ...FORMAT_COSTS, ...servers ? SERVER_COSTS : []].filter(isChosen);
  const withLatency = isChosen({ title: LATENCY_TITLE });
  if (jobs.length + costs.length === 0 && !withLatency) {
    const titles = [...AGAINST_DUCKDB.flat(), ...COSTS, ...FORMAT_COSTS].map(({ title }) => title);
    return fail(
      `no title holds "${only}". They are:\n${
        [...titles, LATENCY_TITLE].join("\n")
      }\nand with --servers, Kafka and Flink`,
    );
  }

  requireGnuTime();
  console.log(`${describeMachine()}${jobs.length > 0 ? `, DuckDB ${installDuckDb()}` : ""}.`);
  if (tiny) {
    printTable(TINY_TABLE, [...jobs, ...costs], settings);
  } else {
    for (const list of lists) {
      const outcomes = printTable(JOBS_TABLE, list, settings);
      // A mean without the jobs that failed would flatter.
      if (list.length > 1 && outcomes.size === list.length) console.log(`\n${summary(outcomes)}`);
    }
    printTable(COSTS_TABLE, costs, settings);
  }
  if (withLatency) await printLatency(tiny).catch((thrown) => fail(`${LATENCY_TITLE}: ${messageOf(thrown)}`));
}

await main().catch((thrown) => fail(messageOf(thrown)));
