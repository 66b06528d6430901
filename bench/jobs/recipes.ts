// The jobs as people bring them: with expressions, modules, text logs, tables as output, many groups and spill.

import { HOUR, MINUTE } from "../../lib/time/calendar.ts";
import { BANK, LATER_LEDGER, LEDGER, ORDERS, PAYMENTS, RECEIPTS } from "../datasets/sales.ts";
import { ACCESS_LOG, LOGFMT } from "../datasets/text_logs.ts";
import { BENCH } from "../machine.ts";
import { fields, lines, MONEY, object, orNull, quoted, sumOf, table, text } from "../sql.ts";
import type { Job } from "./job.ts";
import {
  KEYED,
  reconciled,
  SALES,
  SHORT_JOIN,
  STATEMENTS,
  tumbling,
  UNTIMED_RECONCILE,
  WITHIN_5S,
} from "./plain.ts";

const BY_USER = fields(ORDERS, { user: "VARCHAR", ts: "BIGINT", amount: MONEY });
const SESSION_GAP = 10 * MINUTE;

const EXPRESSIONS: Job[] = [
  {
    title: "union by time",
    inputs: SALES,
    weir: "union -t ts",
    sql: `SELECT line FROM (${
      SALES.map((dataset) => `FROM ${lines(dataset, { ts: "BIGINT" })}`).join(" UNION ALL ")
    }) ORDER BY ts`,
  },
  {
    title: "`split --when`",
    inputs: [ORDERS],
    weir: "split --when it.amount>1000 --to /dev/null",
    sql: `SELECT line FROM ${lines(ORDERS, { amount: "DOUBLE" })} WHERE amount <= 1000`,
  },
  {
    title: "`connect` with maps",
    inputs: SALES,
    weir: "connect --left-map '{id: it.id, by: it.user}' --right-map '{id: it.id, by: it.method}'",
    sql: [[ORDERS, "user"] as const, [PAYMENTS, "method"] as const].map(([dataset, by]) =>
      `SELECT ${object({ id: quoted("id"), by: quoted(`"${by}"`) })} FROM ${
        fields(dataset, { id: "VARCHAR", [by]: "VARCHAR" })
      }`
    ).join(" UNION ALL "),
  },
  {
    title: "interval join, `--select`",
    inputs: SALES,
    weir: `${SHORT_JOIN.weir} --select '{id: it.key, wait: it.right.ts - it.left.ts}'`,
    sql: `SELECT ${object({ id: quoted("l.id"), wait: "r.ts - l.ts" })}
      FROM ${fields(ORDERS, KEYED)} l JOIN ${fields(PAYMENTS, KEYED)} r ON ${WITHIN_5S}`,
  },
  {
    title: "a module: the unpaid after 7 s",
    inputs: SALES,
    weir: `connect -k id --process '${BENCH}/jobs/unpaid.js'`,
    sql: `SELECT l.line FROM ${lines(ORDERS, KEYED)} l ANTI JOIN ${fields(PAYMENTS, KEYED)} r
      ON l.id = r.id AND r.ts - l.ts BETWEEN 0 AND 7000`,
  },
];

const RECONCILES: Job[] = [
  {
    ...UNTIMED_RECONCILE,
    title: "reconcile CSV to CSV",
    weir: `${UNTIMED_RECONCILE.weir} --output-format csv`,
    sql:
      `SELECT coalesce(l.id, r.id) AS key, CASE WHEN r.id IS NULL THEN 'left_only' WHEN l.id IS NULL THEN 'right_only'
      WHEN l.amount::${MONEY} = r.amount::${MONEY} THEN 'matched' ELSE 'mismatched' END AS status, l.*, r.*
      FROM ${table(LEDGER)} l FULL JOIN ${table(BANK)} r ON l.id = r.id`,
    duckDb: { writesCsv: true },
    countOnly: true,
  },
  {
    ...UNTIMED_RECONCILE,
    title: "reconcile with `--report`",
    weir: `${UNTIMED_RECONCILE.weir} --report report.html`,
  },
  {
    ...UNTIMED_RECONCILE,
    title: "reconcile past `--memory 128MB`",
    weir: `${UNTIMED_RECONCILE.weir} --memory 128MB`,
    duckDb: { memory: "250MB" },
  },
  {
    title: "reconcile, `--set` with a regex and `dec`",
    inputs: [LEDGER, RECEIPTS],
    weir: String.raw`reconcile -k id --compare amount --right-set id=it.text.match(/o-\w+/)?.[0] ` +
      "--right-set amount=dec(it.in).minus(it.out)",
    sql: reconciled([
      STATEMENTS[0]!,
      String.raw`(SELECT to_json(t) AS line, id, amount FROM (SELECT *, regexp_extract(text, 'o-\w+') AS id,
        "in"::${MONEY} - out::${MONEY} AS amount FROM ${table(RECEIPTS)}) t)`,
    ], "amount"),
    // DuckDB spells the computed amount otherwise.
    countOnly: true,
  },
  {
    title: "two snapshots, the differences",
    inputs: [LEDGER, LATER_LEDGER],
    weir: `reconcile -k id --compare-all --where it.status!=="matched"`,
    sql: `SELECT ${
      object({ key: quoted("coalesce(l.id, r.id)"), left: orNull("to_json(l)"), right: orNull("to_json(r)") })
    }
      FROM ${table(LEDGER)} l FULL JOIN ${table(LATER_LEDGER)} r ON l.id = r.id WHERE l IS DISTINCT FROM r`,
    countOnly: true,
  },
];

const AGGREGATES: Job[] = [
  {
    title: "running sum",
    inputs: [ORDERS],
    weir: "aggregate -k user --sum amount",
    sql: `SELECT ${object({ key: quoted('"user"'), sum_amount: "sum(amount) OVER earlier" })} FROM ${BY_USER}
      WINDOW earlier AS (PARTITION BY "user" ORDER BY ts ROWS UNBOUNDED PRECEDING)`,
    // weir adds in the order of the lines.
    countOnly: true,
  },
  {
    title: "sums for 1.5M keys",
    inputs: [ORDERS],
    weir: "aggregate -k id --sum amount --final",
    sql: `SELECT ${object({ key: quoted("id"), sum_amount: sumOf("amount") })}
      FROM ${fields(ORDERS, { id: "VARCHAR", amount: MONEY })} GROUP BY id`,
  },
  {
    title: "sums by session",
    inputs: [ORDERS],
    weir: "aggregate -k user --session 10m --sum amount",
    sql:
      `WITH gaps AS (SELECT *, ts - lag(ts, 1, ts) OVER (PARTITION BY "user" ORDER BY ts) AS gap FROM ${BY_USER}),
      numbered AS (SELECT *, count(CASE WHEN gap > ${SESSION_GAP} THEN 1 END) OVER (PARTITION BY "user" ORDER BY ts) AS n FROM gaps)
      SELECT ${
        object({
          key: quoted('"user"'),
          ts: `max(ts) + ${SESSION_GAP - 1}`,
          start: "min(ts)",
          end: `max(ts) + ${SESSION_GAP}`,
          sum_amount: sumOf("amount"),
        })
      }
      FROM numbered GROUP BY "user", n`,
  },
  {
    title: "access log, errors by the hour",
    inputs: [ACCESS_LOG],
    weir: "aggregate --filter it.status>=500 -k path -w 1h",
    sql: tumbling(
      `(SELECT split_part(column5, ' ', 2) AS path, strptime(column3, '[%d/%b/%Y:%H:%M:%S') AS time
        FROM read_csv('${ACCESS_LOG.file}', delim = ' ', header = false, all_varchar = true) WHERE column6::INT >= 500)`,
      { key: quoted("path"), groups: "path", time: "time", length: HOUR },
      { count: "count(*)" },
    ),
  },
  {
    title: "logfmt, sums by the minute",
    inputs: [LOGFMT],
    weir: "aggregate -k path -w 1m --sum ms",
    sql: tumbling(
      String
        .raw`(SELECT unnest(regexp_extract(line, '^ts=(\S+) .*path=(\S+) ms=(\d+)', ['ts', 'path', 'ms'])) FROM ${
        text(LOGFMT)
      })`,
      { key: quoted("path"), groups: "path", time: "ts::TIMESTAMP", length: MINUTE },
      { sum_ms: "sum(ms::INT)" },
    ),
  },
];

export const RECIPES: Job[] = [...EXPRESSIONS, ...RECONCILES, ...AGGREGATES];
