// The table of what is measured. To add a tool to a job, add a row whose command leaves the same lines in `out/`.

import * as data from "./datasets.ts";
import { BENCH, DENO, PYTHON, WEIR } from "./machine.ts";

export interface Row {
  tool: string;
  /** Runs in an empty folder. Its results go to stdout, which is the file `out/stdout`, or to files in `out/`. */
  command(files: data.Files): string[];
  /** In place of the job's. */
  dataset?: data.Dataset;
  /** A yardstick does other work, so its results are not compared. */
  yardstick?: boolean;
}

export interface Job {
  title: string;
  dataset: data.Dataset;
  /** Ratios are to the first row. Rows over the same records must agree. */
  rows: Row[];
  /** Whether it leaves the payments unread. */
  ordersOnly?: boolean;
  /** For a job so short that a few runs say little. */
  leastRuns?: number;
}

const INTERVAL_JOIN = "interval-join -k order_id --between 0..5s";
const WINDOW_JOIN = "join -k order_id -w 10s";
const RECONCILE = "reconcile -k order_id --between 0..5s";
const MERGE = "union -t ts";
const SPILLING = "-d all --memory 128MB";

/** `variant` is the options that set this row apart, and shows in its name. */
function weir(
  job: string,
  variant = "",
  inputs = ({ orders, payments }: data.Files) => [orders, payments],
): Row {
  const words = `${job} ${variant}`.trim().split(" ");
  return { tool: `weir ${variant}`.trim(), command: (files) => [...WEIR, ...words, ...inputs(files)] };
}

const ordersOnly = (files: data.Files): string[] => [files.orders];

function batchPeers(query: string, ...flags: string[]): Row[] {
  return ["DuckDB", "Polars"].map((tool) => ({
    tool,
    command: (
      { orders, payments },
    ) => [PYTHON, `${BENCH}/${tool.toLowerCase()}_queries.py`, query, orders, payments, ...flags],
  }));
}

/** One pass, two passes, and the batch peers. */
function againstBatch(job: string, query: string, ...flags: string[]): Row[] {
  return [weir(job, "-d 1s"), weir(job), ...batchPeers(query, ...flags)];
}

/** In `script`, `$1` is the orders and `$2` the payments. */
function shell(tool: string, script: string): Row {
  return {
    tool,
    command: ({ orders, payments }) => ["bash", "-o", "pipefail", "-c", script, tool, orders, payments],
  };
}

function withOrdersPiped(row: Row): Row {
  return {
    ...row,
    command: (
      files,
    ) => ["bash", "-c", 'cat "$0" | "$@"', files.orders, ...row.command({ ...files, orders: "/dev/stdin" })],
  };
}

function onFlink(tool: string, way: "sql" | "weir"): Row {
  return {
    tool,
    command: (
      { orders, payments },
    ) => [Deno.execPath(), "run", "-q", "-A", `${BENCH}/flink.ts`, way, orders, payments],
  };
}

function on(dataset: data.Dataset, remark: string, row: Row): Row {
  return { ...row, tool: `${row.tool}, ${remark}`, dataset };
}

function hotKey(name: string, job: string): Job {
  return {
    title: `${name}, 1M records on distinct keys and on one key`,
    dataset: data.DISTINCT_KEYS,
    rows: [weir(job, "-d 1s"), on(data.ONE_KEY, "one key", weir(job, "-d 1s"))],
  };
}

export const JOBS: Job[] = [
  {
    title: "interval join 0..5s",
    dataset: data.MAIN,
    rows: [
      ...againstBatch(INTERVAL_JOIN, "interval-join"),
      onFlink("Flink", "sql"),
      { ...shell("cat", 'cat "$1" "$2" | cat'), yardstick: true },
      {
        tool: "JSON.parse",
        command: ({ orders, payments }) => [...DENO, `${BENCH}/parse_lines.ts`, orders, payments],
        yardstick: true,
      },
    ],
  },
  { title: "window join 10s", dataset: data.MAIN, rows: againstBatch(WINDOW_JOIN, "join") },
  { title: "reconcile 0..5s", dataset: data.MAIN, rows: againstBatch(RECONCILE, "reconcile") },
  { title: "cogroup 10s", dataset: data.MAIN, rows: againstBatch("cogroup -k order_id -w 10s", "cogroup") },
  { title: "union", dataset: data.MAIN, rows: [weir("union"), shell("jq", 'jq -c . "$1" "$2"')] },
  { title: "union by time", dataset: data.MAIN, rows: againstBatch(MERGE, "merge") },
  {
    title: "split by field",
    dataset: data.MAIN,
    ordersOnly: true,
    rows: [
      weir("split --by region --to out/{}.ndjson", "", ordersOnly),
      ...batchPeers("split"),
      // jq cannot open files, so awk does that part.
      shell(
        "jq and awk",
        `jq -R -r 'fromjson.region, .' "$1" | awk '{ file = "out/" $0 ".ndjson"; getline; print > file }'`,
      ),
    ],
  },
  {
    title: "windowed count 10s",
    dataset: data.MAIN,
    ordersOnly: true,
    rows: [
      ...["-d 1s", ""].map((variant) => weir("aggregate -k region -w 10s --count", variant, ordersOnly)),
      ...batchPeers("count"),
    ],
  },
  {
    title: "interval join, ISO times",
    dataset: data.ISO,
    rows: againstBatch(INTERVAL_JOIN, "interval-join", "iso"),
  },
  {
    title: "interval join, 2 KB records",
    dataset: data.WIDE,
    rows: againstBatch(INTERVAL_JOIN, "interval-join"),
  },
  {
    title: "interval join, 1% of orders on one hot key",
    dataset: data.HOT,
    rows: againstBatch(INTERVAL_JOIN, "hot-key"),
  },
  {
    title: "interval join, orders from a pipe",
    dataset: data.MAIN,
    rows: [weir(INTERVAL_JOIN, "-d 1s"), ...batchPeers("interval-join")].map(withOrdersPiped),
  },
  { title: "interval join, gzip", dataset: data.GZIPPED, rows: againstBatch(INTERVAL_JOIN, "interval-join") },
  {
    title: "interval join, --where",
    dataset: data.MAIN,
    rows: againstBatch(`${INTERVAL_JOIN} --where it.left.amount>250`, "where"),
  },
  {
    title: "options that cost more",
    dataset: data.MAIN,
    rows: [
      RECONCILE,
      `${RECONCILE} --compare amount`,
      `${RECONCILE} --select it.status`,
      "reconcile -k order_id,amount --between 0..5s",
      "cogroup -k order_id --session 5s",
    ].map((job) => ({ ...weir(job, "-d 1s"), tool: `weir ${job} -d 1s`, yardstick: true })),
  },
  {
    title: "interval join, translated for Flink",
    dataset: data.QUARTER,
    rows: [weir(INTERVAL_JOIN, "-d 1s"), onFlink("Flink", "sql"), onFlink("weir --flink", "weir")],
  },
  {
    title: "interval join, against Miller",
    dataset: data.TWENTIETH,
    rows: [
      weir(INTERVAL_JOIN, "-d 1s"),
      shell(
        "Miller",
        `mlr --jsonl join -j order_id --lp l_ --rp r_ -f "$1" then filter '$r_ts >= $l_ts && $r_ts <= $l_ts + 5000' \\
          then put '$* = {"key": $order_id, "ts": $r_ts,
            "left": {"order_id": $order_id, "ts": $l_ts, "user": $l_user, "region": $l_region, "amount": $l_amount,
              "items": $l_items},
            "right": {"payment_id": $r_payment_id, "order_id": $order_id, "ts": $r_ts, "amount": $r_amount,
              "method": $r_method, "ok": $r_ok}}' "$2"`,
      ),
    ],
  },
  {
    title: "union, against Miller",
    dataset: data.QUARTER,
    rows: [weir("union"), shell("Miller", 'mlr --jsonl cat "$1" "$2"')],
  },
  {
    title: "union by time, against jq and Miller",
    dataset: data.QUARTER,
    rows: [
      weir(MERGE, "-d 1s"),
      shell("jq", `jq -c -s 'sort_by(.ts)[]' "$1" "$2"`),
      shell("Miller", 'mlr --jsonl sort -nf ts "$1" "$2"'),
    ],
  },
  {
    title: "split by field, against Miller",
    dataset: data.QUARTER,
    ordersOnly: true,
    rows: [
      weir("split --by region --to out/{}.ndjson", "", ordersOnly),
      shell("Miller", `mlr --jsonl put -q 'tee > "out/".$region.".ndjson", $*' "$1"`),
    ],
  },
  {
    title: "start-up",
    dataset: data.FEW,
    leastRuns: 41,
    rows: [
      { tool: "empty Deno script", command: () => [...DENO, `${BENCH}/empty.ts`], yardstick: true },
      weir(INTERVAL_JOIN),
    ],
  },
  {
    title: "scaling of the interval join",
    dataset: data.MAIN,
    rows: [weir(INTERVAL_JOIN, "-d 1s"), on(data.TENFOLD, "10x the input", weir(INTERVAL_JOIN, "-d 1s"))],
  },
  hotKey("reconcile", RECONCILE),
  hotKey("asof-join", "asof-join -k order_id"),
  {
    title: "spill in the interval join",
    dataset: data.MAIN,
    rows: [
      weir(INTERVAL_JOIN, "-d 1s"),
      weir(INTERVAL_JOIN, SPILLING),
      on(data.SHUFFLED, "shuffled", weir(INTERVAL_JOIN, SPILLING)),
      on(data.TENFOLD, "10x the input", weir(INTERVAL_JOIN, SPILLING)),
    ],
  },
  {
    // The main input is done before the first checkpoint is due.
    title: "checkpoints in the interval join, 10x the input",
    dataset: data.TENFOLD,
    rows: ["-d 1s", "-d 1s --checkpoint state"].map((variant) =>
      weir(`${INTERVAL_JOIN} -o out/results`, variant)
    ),
  },
];
