// The jobs of one plain step: no expression, no table as output, and no spill.

import { DAY, HOUR, MINUTE } from "../../lib/time/calendar.ts";
import { LOG } from "../datasets/logs.ts";
import { QUOTES, TRADES } from "../datasets/market.ts";
import { BANK, GERMAN_BANK, GERMAN_LEDGER, LEDGER, ORDERS, PAYMENTS } from "../datasets/sales.ts";
import {
  array,
  fields,
  lines,
  MONEY,
  object,
  orNull,
  quoted,
  startOf,
  sumOf,
  table,
  windowAt,
} from "../sql.ts";
import type { Job } from "./job.ts";

export const SALES = [ORDERS, PAYMENTS];
export const KEYED = { id: "VARCHAR", ts: "BIGINT" };
const [orders, payments] = SALES.map((dataset) => lines(dataset, KEYED));
const SIDES = { left: "l.line", right: "r.line" };
const PAIR = object({ key: quoted("l.id"), ts: "r.ts", ...SIDES });
export const WITHIN_5S = "l.id = r.id AND r.ts - l.ts BETWEEN 0 AND 5000";

export const SHORT_JOIN: Job = {
  title: "interval join, 5 s",
  inputs: SALES,
  weir: "interval-join -k id --between 0..5s",
  sql: `SELECT ${PAIR} FROM ${orders} l JOIN ${payments} r ON ${WITHIN_5S}`,
};

const JOINS: Job[] = [
  SHORT_JOIN,
  { ...SHORT_JOIN, title: "interval join, 5 s, `-d 1s`", weir: `${SHORT_JOIN.weir} -d 1s` },
  {
    title: "interval join, 2 h, the unpaid",
    inputs: SALES,
    weir: "interval-join -k id --between 0..2h --how left-only",
    sql: `SELECT ${object({ key: quoted("l.id"), ts: `l.ts + ${2 * HOUR}`, left: "l.line", right: "'null'" })}
      FROM ${orders} l ANTI JOIN ${fields(PAYMENTS, KEYED)} r
      ON l.id = r.id AND r.ts - l.ts BETWEEN 0 AND ${2 * HOUR}`,
  },
  {
    title: "interval join, two-part key",
    inputs: SALES,
    weir: "interval-join -k id,region --between 0..5s",
    sql: `SELECT ${object({ key: array(quoted("l.id"), quoted("l.region")), ts: "r.ts", ...SIDES })}
      FROM ${lines(ORDERS, { ...KEYED, region: "VARCHAR" })} l
      JOIN ${lines(PAYMENTS, { ...KEYED, region: "VARCHAR" })} r ON ${WITHIN_5S} AND l.region = r.region`,
  },
  {
    title: "interval join, `--where`",
    inputs: SALES,
    weir: `${SHORT_JOIN.weir} --where it.left.amount>1000`,
    sql: `SELECT ${PAIR} FROM ${lines(ORDERS, { ...KEYED, amount: "DOUBLE" })} l
      JOIN ${payments} r ON ${WITHIN_5S} WHERE l.amount > 1000`,
  },
  {
    title: "window join, 1 h",
    inputs: SALES,
    weir: "join -k id -w 1h",
    sql: `SELECT ${object({ key: quoted("l.id"), ...windowAt(startOf("l.ts", HOUR), HOUR), ...SIDES })}
      FROM ${orders} l JOIN ${payments} r ON l.id = r.id AND l.ts // ${HOUR} = r.ts // ${HOUR}`,
  },
  {
    title: "as-of join, 5,000 symbols",
    inputs: [TRADES, QUOTES],
    weir: "asof-join -k symbol",
    sql: `SELECT ${object({ key: quoted("l.symbol"), ts: "l.ts", left: "l.line", right: orNull("r.line") })}
      FROM ${lines(TRADES, { symbol: "VARCHAR", ts: "BIGINT" })} l
      ASOF LEFT JOIN ${lines(QUOTES, { symbol: "VARCHAR", ts: "BIGINT" })} r
      ON l.symbol = r.symbol AND l.ts >= r.ts`,
  },
  {
    title: "cogroup, sessions of 10 min",
    inputs: SALES,
    weir: "cogroup -k user --session 10m",
    sql: sessions(10 * MINUTE),
    // weir puts the records of a session in time order.
    countOnly: true,
  },
];

function sessions(gap: number): string {
  const [left, right] = SALES.map((dataset) => lines(dataset, { user: "VARCHAR", ts: "BIGINT" }));
  const group = (side: string): string => array(`string_agg(line, ',') FILTER (${side})`);
  const bounds = { ts: `max(ts) + ${gap - 1}`, start: "min(ts)", end: `max(ts) + ${gap}` };
  return `WITH records AS (SELECT *, true AS is_left FROM ${left} UNION ALL SELECT *, false FROM ${right}),
      gaps AS (SELECT *, ts - lag(ts, 1, ts) OVER (PARTITION BY "user" ORDER BY ts) AS gap FROM records),
      numbered AS (SELECT *, count(CASE WHEN gap > ${gap} THEN 1 END) OVER (PARTITION BY "user" ORDER BY ts) AS n FROM gaps)
    SELECT ${
    object({ key: quoted('"user"'), ...bounds, left: group("is_left"), right: group("NOT is_left") })
  }
    FROM numbered GROUP BY "user", n`;
}

/** Each side has `line`, `id`, `amount` and, with `within`, `ts`. Ids are distinct, so a join pairs one to one. */
export function reconciled([left, right]: string[], compared: string, within?: number): string {
  const deadline = `CASE WHEN l.id IS NULL OR r.id IS NULL THEN ${within} ELSE 0 END`;
  const differs = `CASE WHEN l.amount != r.amount THEN ',"differs":["${compared}"]' END`;
  const result = object({
    key: quoted("coalesce(l.id, r.id)"),
    ts: within ? `greatest(l.ts, r.ts) + ${deadline}` : "'null'",
    status: quoted(`CASE WHEN r.id IS NULL THEN 'left_only' WHEN l.id IS NULL THEN 'right_only'
      WHEN l.amount = r.amount THEN 'matched' ELSE 'mismatched' END`),
    left: orNull("l.line"),
    right: `${orNull("r.line")}, ${differs}`,
  });
  const near = within ? `AND abs(l.ts - r.ts) <= ${within}` : "";
  return `SELECT ${result} FROM ${left} l FULL JOIN ${right} r ON l.id = r.id ${near}`;
}

export const STATEMENTS = [LEDGER, BANK].map((dataset) =>
  `(SELECT to_json(t) AS line, id, amount::${MONEY} AS amount, epoch_ms(time::TIMESTAMP) AS ts
    FROM ${table(dataset)} t)`
);
const GERMAN_STATEMENTS = [GERMAN_LEDGER, GERMAN_BANK].map((dataset) =>
  `(SELECT to_json(t) AS line, Beleg AS id, replace(replace(Betrag, '.', ''), ',', '.')::${MONEY} AS amount,
    epoch_ms(strptime(Datum, '%d.%m.%Y %H:%M:%S')) AS ts FROM ${table(dataset)} t)`
);

export const UNTIMED_RECONCILE: Job = {
  title: "reconcile shuffled CSV, no time",
  inputs: [LEDGER, BANK],
  weir: "reconcile -k id --compare amount",
  sql: reconciled(STATEMENTS, "amount"),
};

export const TIMED_RECONCILE: Job = {
  title: "reconcile shuffled CSV, within 1 d",
  inputs: [LEDGER, BANK],
  weir: "reconcile -k id -t time --within 1d --compare amount",
  sql: reconciled(STATEMENTS, "amount", DAY),
};

const RECONCILES: Job[] = [
  {
    title: "reconcile NDJSON, no time",
    inputs: SALES,
    weir: "reconcile -k id --compare amount",
    sql: reconciled(SALES.map((dataset) => lines(dataset, { id: "VARCHAR", amount: MONEY })), "amount"),
  },
  UNTIMED_RECONCILE,
  TIMED_RECONCILE,
  {
    title: "reconcile German CSV, within 1 d",
    inputs: [GERMAN_LEDGER, GERMAN_BANK],
    weir: "reconcile -k Beleg -t Datum --within 1d --compare Betrag",
    sql: reconciled(GERMAN_STATEMENTS, "Betrag", DAY),
  },
];

/** Tumbling windows. `key` is the key's JSON text, and `groups` the columns that it is made of. */
export function tumbling(
  source: string,
  { key, groups, time, length }: { key: string; groups: string; time: string; length: number },
  measures: Record<string, string>,
): string {
  return `SELECT ${object({ key, ...windowAt("start", length), ...measures })}
    FROM (SELECT *, ${
    startOf(`epoch_ms(${time})`, length)
  } AS start FROM ${source}) GROUP BY ${groups}, start`;
}

const AGGREGATES: Job[] = [
  {
    title: "sums for 50,000 keys",
    inputs: [ORDERS],
    weir: "aggregate -k user --count --sum amount --final",
    sql: `SELECT ${object({ key: quoted('"user"'), count: "count(*)", sum_amount: sumOf("amount") })}
      FROM ${fields(ORDERS, { user: "VARCHAR", amount: MONEY })} GROUP BY "user"`,
  },
  {
    title: "sums over 1 h, sliding by 1 min",
    inputs: [ORDERS],
    weir: "aggregate -k region -w 1h --slide 1m --sum amount",
    sql: `WITH minutes AS (SELECT region, ${startOf("ts", MINUTE)} AS minute, sum(amount) AS amount
        FROM ${fields(ORDERS, { region: "VARCHAR", ts: "BIGINT", amount: MONEY })} GROUP BY ALL)
      SELECT ${object({ key: quoted("region"), ...windowAt("start", HOUR), sum_amount: sumOf("amount") })}
      FROM (SELECT *, minute - unnest(range(0, ${HOUR}, ${MINUTE})) AS start FROM minutes)
      GROUP BY region, start`,
  },
  {
    title: "sums of CSV by day",
    inputs: [LEDGER],
    weir: "aggregate -k region -t time -w 1d --sum amount",
    sql: tumbling(
      table(LEDGER, { time: "TIMESTAMP", amount: MONEY }),
      { key: quoted("region"), groups: "region", time: "time", length: DAY },
      { sum_amount: sumOf("amount") },
    ),
  },
  {
    title: "sums of German CSV by hour",
    inputs: [GERMAN_LEDGER],
    weir: "aggregate -k Filiale -t Datum -w 1h --sum Betrag",
    sql: tumbling(
      table(GERMAN_LEDGER, { Datum: "TIMESTAMP", Betrag: MONEY }),
      { key: quoted("Filiale"), groups: "Filiale", time: "Datum", length: HOUR },
      { sum_Betrag: sumOf("Betrag") },
    ),
  },
  {
    title: "log, by a nested key and minute",
    inputs: [LOG],
    weir: "aggregate -k http.route -t time -w 1m --count --sum http.bytes",
    sql: tumbling(
      fields(LOG, { time: "TIMESTAMP", http: "STRUCT(route VARCHAR, bytes BIGINT)" }),
      { key: orNull("to_json(http.route)"), groups: "http.route", time: "time", length: MINUTE },
      { count: "count(*)", "sum_http.bytes": orNull("sum(http.bytes)") },
    ),
  },
  {
    title: "log, `--distinct` users by hour",
    inputs: [LOG],
    weir: "aggregate -k service -t time -w 1h --distinct user.id",
    sql: tumbling(
      fields(LOG, { time: "TIMESTAMP", service: "VARCHAR", user: "STRUCT(id VARCHAR)" }),
      { key: quoted("service"), groups: "service", time: "time", length: HOUR },
      { "distinct_user.id": 'count(DISTINCT "user".id)' },
    ),
  },
];

export const PLAIN_JOBS: Job[] = [...JOINS, ...RECONCILES, ...AGGREGATES];
