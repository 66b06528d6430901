// The two-input commands as queries over the views `left_input` and `right_input`. Each gives the column `line`.

import type { Comparison } from "../../ops/reconcile.ts";
import type { Bounds } from "../../ops/shared/bounds.ts";
import { type How, WANTED } from "../../ops/shared/how.ts";
import type { WindowSpec } from "../../ops/shared/windows.ts";
import { isNumeric, MAX_DIGITS, mayBeAmount } from "./numbers.ts";
import { firstKeyText, PLACE_PATTERN } from "./records.ts";
import { asText, bigint, cases, jsonObject, literal, type Sql } from "./sql.ts";
import { roundedDown, windowed, windowFields } from "./windows.ts";

export const LEFT = "left_input";
export const RIGHT = "right_input";

/** Wider buckets mean fewer left records that are sent to two, and more pairs to try in each. */
const INTERVALS_PER_BUCKET = 4;

const NO_RECORD = "CAST(NULL AS STRING)";

function bothSides(columns: string): Sql {
  return `SELECT TRUE AS is_left, ${columns} FROM ${LEFT}\nUNION ALL SELECT FALSE, ${columns} FROM ${RIGHT}`;
}

export function joinType(how: How): Sql {
  const { left, right } = WANTED[how];
  return left && right ? "FULL" : left ? "LEFT" : right ? "RIGHT" : "INNER";
}

export function windowJoin(window: WindowSpec | undefined, how: How): Sql {
  const either = (column: string) => `COALESCE(l.${column}, r.${column})`;
  const result = jsonObject([
    ["key", either("key_text")],
    ...windowFields(either("window_start"), either("window_end")),
    ["left", "l.record"],
    ["right", "r.record"],
  ]);
  const columns = "record, key_id, key_text, ts";
  // Only sessions depend on the other input.
  const side = (name: string, condition: Sql) =>
    window?.kind === "session"
      ? `SELECT * FROM (${windowed(bothSides(columns), window)}) WHERE ${condition}`
      : windowed(`SELECT ${columns} FROM ${name}`, window);
  return `SELECT ${result} AS line
FROM (${side(LEFT, "is_left")}) AS l
${joinType(how)} JOIN (${side(RIGHT, "NOT is_left")}) AS r
ON l.key_id = r.key_id AND l.window_start = r.window_start${
    WANTED[how].pairs ? "" : "\nWHERE l.record IS NULL OR r.record IS NULL"
  }`;
}

export function cogroup(window: WindowSpec | undefined): Sql {
  const records = (side: Sql) => {
    const inOrder = `ARRAY_SORT(ARRAY_AGG(CONCAT(place, record)) FILTER (WHERE ${side}))`;
    const listed = `REGEXP_REPLACE(ARRAY_JOIN(${inOrder}, ','), ${literal(PLACE_PATTERN)}, '')`;
    return `CONCAT('[', COALESCE(${listed}, ''), ']')`;
  };
  const result = jsonObject([
    ["key", `COALESCE(${firstKeyText("input", "FILTER (WHERE is_left)")}, ${firstKeyText("input")})`],
    ...windowFields("window_start", "window_end"),
    ["left", records("is_left")],
    ["right", records("NOT is_left")],
  ]);
  return `SELECT ${result} AS line
FROM (${windowed(bothSides("record, key_id, key_text, ts, place"), window)})
GROUP BY key_id, window_start, window_end`;
}

export function intervalJoin(bounds: Bounds, how: How): Sql {
  const { pairs, left, right } = WANTED[how];
  return [
    ...pairs ? [intervalPairs(bounds)] : [],
    ...left ? [unmatched(LEFT, RIGHT, bounds)] : [],
    ...right ? [unmatched(RIGHT, LEFT, { lower: 0 - bounds.upper, upper: 0 - bounds.lower })] : [],
  ].join("\nUNION ALL\n");
}

export function pairResult(key: Sql, ts: Sql, left: Sql, right: Sql): Sql {
  return jsonObject([["key", key], ["ts", asText(ts)], ["left", left], ["right", right]]);
}

/** Joining on a bucket of time as well as the key keeps a hot key from costing the square of its records. */
function intervalPairs({ lower, upper }: Bounds): Sql {
  const width = (upper - lower + 1) * INTERVALS_PER_BUCKET;
  const [first, last] = [lower, upper].map((bound) => roundedDown(`(ts + ${bigint(bound)})`, width));
  const buckets = cases([[`${first} = ${last}`, `ARRAY[${first}]`]], `ARRAY[${first}, ${last}]`);
  return `SELECT ${pairResult("l.key_text", "GREATEST(l.ts, r.ts)", "l.record", "r.record")} AS line
FROM (SELECT * FROM ${LEFT} CROSS JOIN UNNEST(${buckets}) AS spans (time_bucket)) AS l
JOIN (SELECT *, ${roundedDown("ts", width)} AS time_bucket FROM ${RIGHT}) AS r
ON l.key_id = r.key_id AND l.time_bucket = r.time_bucket
AND r.ts BETWEEN l.ts + ${bigint(lower)} AND l.ts + ${bigint(upper)}`;
}

/** A record is unmatched if the latest other record up to the end of its interval lies before the start. */
function unmatched(own: string, other: string, { lower, upper }: Bounds): Sql {
  const timeline = `SELECT record, key_id, key_text, ts, ts + ${bigint(upper)} AS moment FROM ${own}
UNION ALL SELECT ${NO_RECORD}, key_id, key_text, ts, ts FROM ${other} WHERE key_id IS NOT NULL`;
  const latest = `MAX(${cases([["record IS NULL", "ts"]])}) OVER (PARTITION BY key_id ORDER BY moment)`;
  const [left, right] = own === LEFT ? ["record", NO_RECORD] : [NO_RECORD, "record"];
  return `SELECT ${pairResult("key_text", `ts + ${bigint(Math.max(upper, 0))}`, left, right)} AS line
FROM (SELECT *, ${latest} AS latest FROM (${timeline}))
WHERE record IS NOT NULL AND (latest IS NULL OR latest < ts + ${bigint(lower)})`;
}

export function asofJoin(isKeyed: boolean, within: number | undefined, how: "left" | "inner"): Sql {
  const timeline = `SELECT TRUE AS is_left, record, key_id, key_text, ts, ts_nanos, '' AS place FROM ${LEFT}
UNION ALL SELECT FALSE, record, key_id, key_text, ts, ts_nanos, place FROM ${RIGHT}${
    isKeyed ? " WHERE key_id IS NOT NULL" : ""
  }`;
  const inOrder = "PARTITION BY key_id ORDER BY ts, ts_nanos, is_left, place";
  const soFar = `OVER (${inOrder} ROWS UNBOUNDED PRECEDING)`;
  const ofRight = (column: string) => cases([["NOT is_left", column]]);
  // The greatest text is that of the latest record, as it starts with that record's rank.
  const ranked = `SELECT *, LPAD(${asText(`ROW_NUMBER() OVER (${inOrder})`)}, 19, '0') AS ranking
FROM (${timeline})`;
  const carried = `SELECT *, MAX(${ofRight("ts")}) ${soFar} AS right_ts,
SUBSTRING(MAX(${ofRight("CONCAT(ranking, record)")}) ${soFar}, 20) AS right_record FROM (${ranked})`;
  const isMatched = within === undefined ? "right_ts IS NOT NULL" : `right_ts >= ts - ${bigint(within)}`;
  return `SELECT ${pairResult("key_text", "ts", "record", cases([[isMatched, "right_record"]]))} AS line
FROM (${carried})
WHERE is_left${how === "inner" ? ` AND ${isMatched}` : ""}`;
}

/** `reconcile` without bounds: the n-th left record of a key pairs with its n-th right one. */
export function reconcileInTurn(compare: Comparison[], tolerance: string): Sql {
  const differing = compare.map(({ left }, index) => {
    const isSame = cases([[
      `l.number_${index} IS NOT NULL AND r.number_${index} IS NOT NULL`,
      `GREATEST(l.number_${index}, r.number_${index}) <= ${
        exactSum(`LEAST(l.number_${index}, r.number_${index})`, tolerance)
      }`,
    ]], `l.value_${index} IS NOT DISTINCT FROM r.value_${index}`);
    return cases([[`NOT (${isSame})`, asText(literal(JSON.stringify(left)))]]);
  });
  const differs = differing.length === 0 ? "''" : `CONCAT_WS(',', ${differing.join(", ")})`;
  const pairs =
    `SELECT COALESCE(l.key_text, r.key_text) AS key_text, l.record AS left_record, r.record AS right_record,
${differs} AS differs
FROM ${pairedInTurn("FULL")}`;
  const result = (status: string, ...more: [string, Sql][]) =>
    jsonObject([
      ["key", "key_text"],
      ["ts", "'null'"],
      ["status", literal(JSON.stringify(status))],
      ["left", "left_record"],
      ["right", "right_record"],
      ...more,
    ]);
  const line = cases([
    ["right_record IS NULL", result("left_only")],
    ["left_record IS NULL", result("right_only")],
    ["differs = ''", result("matched")],
  ], result("mismatched", ["differs", "CONCAT('[', differs, ']')"]));
  return `SELECT ${line} AS line\nFROM (${pairs})`;
}

function pairedInTurn(type: "FULL" | "INNER"): Sql {
  const numbered = (name: string) =>
    `SELECT *, ROW_NUMBER() OVER (PARTITION BY key_id ORDER BY ts, place) AS turn FROM ${name}`;
  const [left, right] = [LEFT, RIGHT].map(numbered);
  return `(${left}) AS l ${type} JOIN (${right}) AS r ON l.key_id = r.key_id AND l.turn = r.turn`;
}

/**
 * Paired values that differ as text and may be amounts, as `left_sample` and `right_sample`. One pair stands for all
 * that differ from it only in their digits.
 */
export function doubtfulPairs(index: number): Sql {
  const [left, right] = ["left_text", "right_text"];
  const texts = `SELECT SUBSTRING(l.value_${index}, 2) AS ${left}, SUBSTRING(r.value_${index}, 2) AS ${right}
FROM ${pairedInTurn("INNER")}`;
  const shapes = [left, right].map((text) => `REGEXP_REPLACE(${text}, '[0-9]', '1')`);
  return `SELECT MIN(${left}) AS left_sample, MIN(${right}) AS right_sample FROM (${texts})
WHERE ${left} <> ${right} AND ${mayBeAmount(left)} AND ${mayBeAmount(right)}
AND NOT (${isNumeric(left)} AND ${isNumeric(right)})
GROUP BY ${shapes.join(", ")}`;
}

/** Flink drops decimal places from a sum whose type might need more than 38 digits, so the types are narrowed. */
function exactSum(number: Sql, plain: string): Sql {
  const narrowed = (term: Sql) => `CAST(${term} AS DECIMAL(${2 * MAX_DIGITS}, ${MAX_DIGITS}))`;
  return `${narrowed(number)} + ${narrowed(literal(plain))}`;
}
