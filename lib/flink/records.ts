// One input as two views. `NAME_lines` has every line, with what weir reads from it and, for a bad one,
// the cause. `NAME` has the usable records.

import type { InputSpec } from "../job.ts";
import { MAX_TIME } from "../limits.ts";
import {
  fieldToken,
  isOneValue,
  isString,
  joinedFieldToken,
  MAX_FLINK_NESTING,
  membersOf,
  unquoted,
} from "./json.ts";
import {
  BLANK,
  isFormattedNumber,
  isNumeric,
  MAX_DIGITS,
  mayBeAmount,
  mayBeGrouped,
  plainSpelling,
  showsDecimalComma,
  toDecimal,
} from "./numbers.ts";
import {
  asText,
  captured,
  cases,
  fileTable,
  literal,
  matches,
  NUL,
  type Sql,
  view,
  withColumns,
} from "./sql.ts";
import { flooredMillis, isCompactDate, millisText, nanosPastMillis, unitShift } from "./times.ts";

/** A field that an operation reads besides key and time. It becomes the columns `value_N` and `number_N`. */
export interface ValueField {
  field: string;
  /**
   * `number`: anything else makes the record bad. `identity`: compared as keys are. `equality`: so too, but
   * numeric strings are numbers. `nearness`: as `equality`, and numbers are also subtracted.
   */
  use: "number" | "identity" | "equality" | "nearness";
  summed?: boolean;
}

export interface Reading {
  /** The name of the view of usable records. */
  name: string;
  input: InputSpec;
  values: ValueField[];
  /** Whether records get a `place`: text that sorts as they stand in the input. It costs a pass through one task. */
  ordered: boolean;
  maxRecord: number;
}

export type FileReading = Reading & { uri: string };

const WATERMARK_LINE = String.raw`\A\{\s*"\$watermark"\s*:\s*(?:null|-?\d[\d.eE+-]*)\s*\}\z`;
/** Once the escapes of whole pairs are passed over, any that is left is half of one. */
const HALF_SURROGATE = String.raw`(?i)\A(?:[^\\]++|\\ud[89ab]..\\ud[c-f]|\\(?!ud[89a-f]).)*+\\`;

/**
 * Flink has no line numbers. But it reads each file front to back in one task, and a running count sees that
 * task's rows as they were sent. Ordering by a constant keeps the count running without adding a sort.
 */
const ARRIVAL = "COUNT(*) OVER (ORDER BY 'arrival' ROWS UNBOUNDED PRECEDING)";

/** Matches a `place` in text that holds places and records. Neither a path nor JSON can hold a NUL. */
export const PLACE_PATTERN = String.raw`\x00[^\x00]*\x00\d+\x00`;

export function inputStatements(reading: FileReading): Sql[] {
  const { name, uri } = reading;
  const rows = `SELECT path, content, ${asText("content")} AS decoded FROM ${name}_files`;
  return [
    fileTable(`${name}_files`, "content BYTES, path STRING METADATA FROM 'file.path' VIRTUAL", uri),
    view(`${name}_lines`, lines([reading], rows, "path")),
    view(name, usableRecords(reading)),
  ];
}

/** The bad records of an input, as `source`, `line`, `error` and `record`. A folder's `source` names the file too. */
export function badRecords({ name, input, uri }: FileReading): Sql {
  const root = uri.replace(/^[^/]*\/\/[^/]*/, "").replace(/\/+$/, "");
  const source = cases(
    [[
      `STARTSWITH(path, ${literal(`${root}/`)})`,
      `CONCAT(${literal(input.name.replace(/\/+$/, ""))}, SUBSTRING(path, ${[...root].length + 1}))`,
    ]],
    literal(input.name),
  );
  const arrived = `SELECT path, error, ${
    cases([["error IS NOT NULL", "record"]])
  } AS record, ${ARRIVAL} AS arrival
FROM ${name}_lines`;
  const line = "ROW_NUMBER() OVER (PARTITION BY path ORDER BY arrival)";
  return `SELECT * FROM (SELECT ${source} AS source, ${line} AS line, error, record FROM (${arrived})) WHERE error IS NOT NULL`;
}

/** An aggregate: the key as the first record spells it. `clause` is its FILTER or OVER clause, if any. */
export function firstKeyText(order: "input" | "time", clause: Sql = ""): Sql {
  const rank = order === "time" ? `LPAD(${asText(`ts + ${MAX_TIME}`)}, 17, '0'), place` : "place";
  return captured(`MIN(CONCAT(${rank}, key_text)) ${clause}`, `(?s)${PLACE_PATTERN}(.*)`);
}

function usableRecords({ name, values, ordered }: Reading): Sql {
  const columns = [
    "record, key_id, key_text, ts, ts_nanos",
    ...values.map((_, index) => `value_${index}, number_${index}`),
    ...ordered ? [`CONCAT(${NUL}, path, ${NUL}, LPAD(${asText(ARRIVAL)}, 19, '0'), ${NUL}) AS place`] : [],
  ];
  return `SELECT ${columns.join(", ")}\nFROM ${name}_lines WHERE kind = 'record' AND error IS NULL`;
}

/** A field as the steps below see it: each suffix is a column. */
function columnsOf(field: string, prefix: string) {
  return { field, token: `${prefix}_token`, text: `${prefix}_text`, id: `${prefix}_id` };
}
type FieldColumns = ReturnType<typeof columnsOf>;

function fieldsOf({ input, values }: Reading) {
  return {
    keys: (input.key ?? []).map((field, index) => columnsOf(field, `key_${index}`)),
    others: values.map(({ field, use }, index) => ({ ...columnsOf(field, `value_${index}`), use })),
    time: input.time === undefined ? undefined : columnsOf(input.time, "time"),
  };
}

/** For the rows of several readings, whose column `side` has the index of each one's. */
export function bySide(readings: Reading[], valueOf: (reading: Reading) => Sql): Sql {
  const values = readings.map(valueOf);
  return new Set(values).size === 1
    ? values[0]!
    : cases(values.map((value, side) => [`side = ${side}`, value]));
}

/**
 * Judges the rows of `from`, which have a line as `content` and as the text `decoded`, and passes `carried` on.
 * Several readings may differ in the names of their keys.
 */
export function lines(readings: Reading[], from: Sql, carried: Sql): Sql {
  const { input } = readings[0]!;
  const { keys, others, time } = fieldsOf(readings[0]!);
  const tokenOf = (field: string) => fieldToken(field, "record", "members");
  const fields = [...keys, ...others, ...time ? [time] : []];
  const each = <T>(list: T[], column: (item: T, index: number) => [string, Sql]) =>
    Object.fromEntries(list.map(column));

  const rows = withColumns(from, [
    { record: trimmed("decoded") },
    { members: membersOf("record") },
    {
      is_json: isOneValue("record", "members"),
      ...each(keys, ({ token }, at) => [token, bySide(readings, ({ input }) => tokenOf(input.key![at]!))]),
      ...each(others, ({ field, token }) => [token, tokenOf(field)]),
      ...time && { [time.token]: joinedFieldToken(time.field, "record", "members") },
    },
    each(fields, ({ token, text }) => [text, unquoted(token)]),
    {
      ...each(keys, (key) => [key.id, identity(key, false)]),
      ...each(others, (other) => [other.id, valueIdentity(other, other.use)]),
      ...time && { unit_shift: unitShift(time.text, input.timeUnit) },
    },
    time ? { millis: millisText(time.text, "unit_shift") } : {},
    {
      ...time && { floored: flooredMillis("millis") },
      ...each(others, ({ id }, index) => [`number_${index}`, toDecimal(`SUBSTRING(${id}, 2)`)]),
    },
  ]);

  const kind = cases(
    [["record = ''", "'blank'"], [matches("record", WATERMARK_LINE), "'watermark'"]],
    "'record'",
  );
  const columns = [
    `${carried}, record`,
    `${asText(kind)} AS kind`,
    `${bySide(readings, (reading) => errorOf(reading, kind))} AS error`,
    ...keyColumns(keys),
    ...timeColumns(time, input),
    ...others.flatMap(valueColumns),
  ];
  return `SELECT\n  ${columns.join(",\n  ")}\nFROM (${rows})`;
}

function errorOf(reading: Reading, kind: Sql): Sql {
  const { maxRecord } = reading;
  const { keys, others, time } = fieldsOf(reading);
  const faults: [Sql, string][] = [
    [
      // Only HEX counts bytes. The first test spares most lines its cost.
      `CHAR_LENGTH(record) > ${Math.floor(maxRecord / 4)} AND CHAR_LENGTH(HEX(record)) > ${2 * maxRecord}`,
      `longer than --max-record (${maxRecord} bytes)`,
    ],
    [
      `POSITION(${literal("\ufffd")} IN record) > 0 AND CAST(CONCAT(decoded, '') AS BYTES) <> content`,
      "not valid UTF-8 (Flink reads no other encoding, and gzip only from a file named *.gz)",
    ],
    [
      "is_json IS NOT TRUE",
      `not one JSON value, or nested deeper than ${MAX_FLINK_NESTING}, the limit on Flink`,
    ],
    ...time ? timeFaults(time) : [],
    ...[...keys, ...others].flatMap(identityFaults),
    ...others.flatMap((other, index) => numberFaults(other, other.use, `number_${index}`)),
  ];
  return cases([
    [`${kind} <> 'record'`, "CAST(NULL AS STRING)"],
    ...faults.map(([condition, cause]): [Sql, Sql] => [condition, asText(literal(cause))]),
  ]);
}

function timeColumns(time: FieldColumns | undefined, { timeUnit }: InputSpec): Sql[] {
  if (time === undefined) {
    return [
      "CAST(NULL AS BIGINT) AS ts, CAST(NULL AS INT) AS unit_shift, 0 AS ts_nanos, FALSE AS is_compact_date",
    ];
  }
  return [
    "floored AS ts, unit_shift",
    `${nanosPastMillis(time.text, "unit_shift", "millis")} AS ts_nanos`,
    `(${timeUnit ? "FALSE" : `${isString(time.token)} AND ${isCompactDate(time.text)}`}) AS is_compact_date`,
  ];
}

/** The value, and for the survey whether it is there and whether a local run may read it in another way. */
function valueColumns({ token, text, id }: FieldColumns, index: number): Sql[] {
  return [
    `${id} AS value_${index}, number_${index}`,
    `${token} IS NOT NULL AS has_value_${index}`,
    `(${isString(token)} AND ${mayBeGrouped(text)}) AS may_be_grouped_${index}`,
    `${showsDecimalComma(text)} AS shows_comma_${index}`,
    `(${mayBeAmount(text)} AND NOT ${isNumeric(text)}) AS may_be_amount_${index}`,
  ];
}

/** Flink's trimming is slow, and most lines need none. */
function trimmed(line: Sql): Sql {
  return cases(
    [[`STARTSWITH(${line}, '{') AND ENDSWITH(${line}, '}')`, line]],
    `BTRIM(LTRIM(${line}, ${literal("\ufeff")}), ${literal(" \t\r")})`,
  );
}

/**
 * Text that is equal for equal values, or NULL for `null` and a missing field. Numbers share the mark `=` with
 * strings, as 42 equals "42". If `isLenient`, "42.0" equals them too, and `true` equals "true".
 */
function identity({ token, text }: FieldColumns, isLenient: boolean): Sql {
  return cases([
    [`${token} = 'null'`, "CAST(NULL AS STRING)"],
    [isNumeric(isLenient ? text : token), `CONCAT('=', ${plainSpelling(text)})`],
    [isString(token), `CONCAT('=', ${text})`],
  ], `CONCAT('${isLenient ? "=" : "!"}', ${token})`);
}

/** Also NULL for an empty cell: "" in a comparison, any blank string in a measure, and a dash for a number. */
function valueIdentity(value: FieldColumns, use: ValueField["use"]): Sql {
  const isMeasured = use === "number" || use === "identity";
  const dash = use === "number" ? String.raw`(?:[-\x{2013}\x{2014}]${BLANK}*)?` : "";
  const isEmpty = isMeasured ? matches(value.text, String.raw`\A${BLANK}*${dash}\z`) : `${value.text} = ''`;
  return cases([[isEmpty, "CAST(NULL AS STRING)"]], identity(value, use !== "identity"));
}

/** `key_id` is equal for equal keys and `key_text` is the key as spelt. Both are NULL for a keyless record. */
function keyColumns(keys: FieldColumns[]): Sql[] {
  if (keys.length === 0) return ["CAST(NULL AS STRING) AS key_id, CAST(NULL AS STRING) AS key_text"];
  const isKeyed = keys.map(({ id }) => `${id} <> '='`).join(" AND ");
  const id = keys.length === 1
    ? keys[0]!.id
    : `CONCAT(${keys.map(({ id }) => `${asText(`CHAR_LENGTH(${id})`)}, ${id}`).join(", ")})`;
  const text = keys.length === 1
    ? keys[0]!.token
    : `CONCAT('[', ${keys.map(({ token }) => token).join(", ',', ")}, ']')`;
  return [
    `${cases([[isKeyed, id]])} AS key_id`,
    `${cases([[isKeyed, text]])} AS key_text`,
    ...keys.map(({ token }, index) => `${token} IS NOT NULL AS has_key_${index}`),
  ];
}

function timeFaults({ field, token }: FieldColumns): [Sql, string][] {
  const name = JSON.stringify(field);
  return [
    [`${token} IS NULL`, `${name} is missing`],
    ["millis IS NULL", `${name} is neither a number nor an ISO 8601 time, the only times that Flink reads`],
    ["floored IS NULL", `${name} is more than ${MAX_TIME} ms from 1970`],
  ];
}

function identityFaults({ field, token, text, id }: FieldColumns): [Sql, string][] {
  const name = JSON.stringify(field);
  return [
    [
      `${id} IS NULL AND ${isNumeric(text)}`,
      `${name} has an exponent of more than 2 digits, the limit on Flink`,
    ],
    [matches(token, String.raw`\A[\[{]`), `${name} is an object or an array, which Flink cannot compare`],
    [matches(token, HALF_SURROGATE), `${name} holds half a surrogate pair, which Flink cannot compare`],
  ];
}

function numberFaults(
  { field, text, id }: FieldColumns,
  use: ValueField["use"],
  number: Sql,
): [Sql, string][] {
  const name = JSON.stringify(field);
  const tooLong: [Sql, string] = [
    `${isNumeric(text)} AND ${number} IS NULL`,
    `${name} has more than ${MAX_DIGITS} digits on one side of the point, the limit on Flink`,
  ];
  const formatted: [Sql, string] = [
    `${isFormattedNumber(text)} AND NOT ${isNumeric(text)}`,
    `${name} is a number written otherwise than 1234.56, the only way that Flink reads`,
  ];
  const noNumber: [Sql, string] = [
    `${id} IS NOT NULL AND ${number} IS NULL`,
    `${name} is not a number, or not written as 1234.56`,
  ];
  return {
    identity: [],
    equality: [formatted],
    nearness: [formatted, tooLong],
    number: [formatted, tooLong, noNumber],
  }[use];
}
