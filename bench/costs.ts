// What an option, a larger input or another way to run costs, beside a plain run.

import { type Command, type Comparison, weir } from "./compare.ts";
import { crowdOf, CROWDS } from "./datasets/crowds.ts";
import { rivals, SHAPES, TOLERANCE } from "./datasets/rivals.ts";
import { FEW_ORDERS, FEW_PAYMENTS, MILLION_LEDGER, SPARSE_BANK } from "./datasets/sales.ts";
import { inParts } from "./generate.ts";
import type { Job } from "./jobs/job.ts";
import { SHORT_JOIN, TIMED_RECONCILE } from "./jobs/plain.ts";
import { BENCH, DENO } from "./machine.ts";

function withOptions(title: string, job: Job, options: string): Comparison {
  return {
    title,
    base: weir(job.weir, job.inputs),
    other: weir(`${job.weir} ${options}`, job.inputs),
    same: "lines",
  };
}

/** Four times the records take about 4.5 times as long at n log n, and 16 times at n². */
function scaling(title: string, options: string): Comparison[] {
  const words = `reconcile ${options} --compare amount --tolerance ${TOLERANCE}`;
  return SHAPES.map((shape) => ({
    title: `scaling from 25,000 to 100,000 a side, ${title}, ${shape.name}`,
    base: weir(words, rivals(shape, 25_000)),
    other: weir(words, rivals(shape, 100_000)),
  }));
}

const FIRST_PASS = "reconcile -t time --compare amount -k id --between 0..1m";

export const COSTS: Comparison[] = [
  withOptions("`--match best` beside `first`", TIMED_RECONCILE, "--match best"),
  {
    title: "no key, beside a key",
    base: weir(TIMED_RECONCILE.weir, TIMED_RECONCILE.inputs),
    other: weir(TIMED_RECONCILE.weir.replace(" -k id", ""), TIMED_RECONCILE.inputs),
  },
  withOptions(
    "`--order arrival` over 2 h",
    { ...SHORT_JOIN, weir: "interval-join -k id --between 0..2h" },
    "--order arrival",
  ),
  ...scaling("`best`", "--within 1d -k id --match best"),
  ...scaling("no key", "--within 1d"),
  {
    title: "three passes over 1M rows a side, beside the first alone",
    base: weir(FIRST_PASS, [MILLION_LEDGER, SPARSE_BANK]),
    other: weir(`${FIRST_PASS} --then --between 0..1m --unique --then --between 0..10s --many left`, [
      MILLION_LEDGER,
      SPARSE_BANK,
    ]),
  },
  ...CROWDS.map((crowd) => ({
    title: `scaling from 25,000 to 100,000 a side, ${crowd.name}`,
    base: weir(`reconcile -t date --compare amount ${crowd.options}`, crowdOf(crowd, 25_000)),
    other: weir(`reconcile -t date --compare amount ${crowd.options}`, crowdOf(crowd, 100_000)),
  })),
  {
    title: "1,000 files a side, beside one",
    base: weir(SHORT_JOIN.weir, SHORT_JOIN.inputs),
    other: weir(SHORT_JOIN.weir, SHORT_JOIN.inputs.map((whole) => inParts(whole, 1000))),
    same: "lines",
  },
  withOptions("spilling, with `-d all --memory 128MB`", SHORT_JOIN, "-d all --memory 128MB"),
  withOptions("a checkpoint every 250 ms", SHORT_JOIN, "--checkpoint state --checkpoint-every 250ms"),
  {
    title: "start-up, beside an empty Deno script",
    base: { words: [...DENO, `${BENCH}/empty.ts`], inputs: [] },
    other: weir(SHORT_JOIN.weir, [FEW_ORDERS, FEW_PAYMENTS]),
    leastRuns: 41,
  },
];

function withServer(script: "flink" | "kafka", way: string, inputs = SHORT_JOIN.inputs): Command {
  const files = inputs.map(({ file }) => file);
  return { words: [Deno.execPath(), "run", "-q", "-A", `${BENCH}/${script}.ts`, way, ...files], inputs };
}

const ON_FILES = weir(SHORT_JOIN.weir, SHORT_JOIN.inputs);
const ON_TOPICS = withServer("kafka", "weir");
/** Flink's streaming job would take too long on the whole. */
const A_TENTH = SHORT_JOIN.inputs.map((whole) => ({
  ...whole,
  file: `tenth-${whole.file}`,
  rows: whole.rows / 10,
}));

/** These take minutes and need Java, so they run only on request. */
// deno-fmt-ignore
export const SERVER_COSTS: Comparison[] = [
  { title: "Kafka: topics to a topic, beside files", base: ON_FILES, other: ON_TOPICS, same: "lines" },
  { title: "Kafka: that join, beside kcat reading its topics", base: withServer("kafka", "kcat"), other: ON_TOPICS },
  { title: "Kafka and Flink: a tenth of that join as a streaming job", base: withServer("kafka", "weir", A_TENTH), other: withServer("kafka", "flink", A_TENTH), same: "lines" },
  // Flink respells the amounts of typed columns.
  { title: "Flink, with SQL written for the job", base: ON_FILES, other: withServer("flink", "sql"), same: "count" },
  { title: "Flink, through `weir --flink`", base: ON_FILES, other: withServer("flink", "weir"), same: "count" },
];
