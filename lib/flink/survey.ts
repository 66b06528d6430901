// A first job that only counts. What would make a run fail, or make it differ from a local one, is found here,
// before any result is written.

import { RunError } from "../errors.ts";
import type { InputReport } from "../runtime/report.ts";
import { MAX_DIGITS } from "./numbers.ts";
import type { Reading } from "./records.ts";
import { RUN_LOCALLY } from "./refusals.ts";
import { cases, type Sql } from "./sql.ts";
import { UNIT_SHIFTS } from "./times.ts";

/** What one input holds. */
export type Findings = {
  input_index: number;
  records: number;
  bad: number;
  keyless: number;
  watermark_lines: number;
  /** The index of a key field that no record has. */
  absent_key: number | null;
  /** The index of a value field whose total would overflow. */
  too_large: number | null;
  /** The index of a value field that has both 1.234 and a decimal comma. */
  open_mark: number | null;
  /** The index of a value field with texts that may be amounts, such as "$7.00". */
  may_be_amount: number | null;
  compact_dates: number;
  least_shift: number | null;
  greatest_shift: number | null;
  min_time: number | null;
  max_time: number | null;
  /** How many records have the value field of each index. */
  [count: `with_value_${number}`]: number;
};

export function surveyQuery(readings: Reading[]): Sql {
  return readings.map(({ name, input, values }, index) => {
    const usable = "FILTER (WHERE kind = 'record' AND error IS NULL)";
    const firstOf = (conditions: (Sql | undefined)[]) =>
      cases([
        ["FALSE", "0"],
        ...conditions.flatMap((test, at): [Sql, Sql][] => test ? [[test, `${at}`]] : []),
      ]);
    const absent = (input.key ?? []).map((_, at) => `NOT MAX(has_key_${at}) ${usable}`);
    // Flink's SUM starts again from nothing when it overflows.
    const large = values.map(({ summed }, at) =>
      summed ? `SUM(ABS(CAST(number_${at} AS DOUBLE))) ${usable} >= 1e${MAX_DIGITS}` : undefined
    );
    const inAny = (column: string) => `MAX(${column}) FILTER (WHERE kind = 'record')`;
    const ofAmounts = (test: (at: number) => Sql) =>
      firstOf(values.map(({ use }, at) => use === "identity" ? undefined : test(at)));
    const countWhere = (condition: Sql) => `COUNT(${cases([[condition, "1"]])}) ${usable}`;
    const withValues = values.map((_, at) => `,\n  ${countWhere(`has_value_${at}`)} AS with_value_${at}`);
    return `SELECT ${index} AS input_index,
  COUNT(*) ${usable} AS records,
  COUNT(error) AS bad,
  ${countWhere("key_id IS NULL")} AS keyless,
  COUNT(*) FILTER (WHERE kind = 'watermark') AS watermark_lines,
  ${firstOf(absent)} AS absent_key,
  ${firstOf(large)} AS too_large,
  ${ofAmounts((at) => `${inAny(`may_be_grouped_${at}`)} AND ${inAny(`shows_comma_${at}`)}`)} AS open_mark,
  ${ofAmounts((at) => inAny(`may_be_amount_${at}`))} AS may_be_amount,
  ${countWhere("is_compact_date")} AS compact_dates,
  MIN(unit_shift) ${usable} AS least_shift, MAX(unit_shift) ${usable} AS greatest_shift,
  MIN(ts) ${usable} AS min_time, MAX(ts) ${usable} AS max_time${withValues.join("")}
FROM ${name}_lines`;
  }).join("\nUNION ALL\n");
}

/** Throws a RunError if the input is of no use as it is, or if Flink would read it unlike a local run. */
export function refuseUnfit({ input, values }: Reading, findings: Findings): void {
  const fieldAt = (index: number) => JSON.stringify(values[index]!.field);
  if (findings.compact_dates > 0) {
    throw new RunError(
      `${input.name}: some times are strings such as "20240304", which Flink does not read as dates; ` +
        `${RUN_LOCALLY}, or give --time-unit if they are epoch times`,
    );
  }
  if (findings.open_mark !== null) {
    throw new RunError(
      `${input.name}: ${fieldAt(findings.open_mark)} has decimal commas, so its values such as "1.234" are ` +
        `over a thousand, which Flink would misread; ${RUN_LOCALLY}`,
    );
  }
  if (findings.least_shift !== findings.greatest_shift) {
    const [finest, coarsest] = [findings.least_shift, findings.greatest_shift].map((shift) =>
      Object.entries(UNIT_SHIFTS).find(([, known]) => known === shift)![0]
    );
    throw new RunError(
      `${input.name}: by their size some times are in ${coarsest} and some in ${finest}, and Flink cannot ` +
        "tell which comes first; give --time-unit",
    );
  }
  if (findings.too_large !== null) {
    throw new RunError(
      `${input.name}: the values of ${fieldAt(findings.too_large)} add up to ` +
        `1e${MAX_DIGITS} or more, past what Flink sums exactly; ${RUN_LOCALLY}`,
    );
  }
}

/** Flink sees no order among records, so it measures no disorder. */
export function inputReport({ input }: Reading, findings: Findings): InputReport {
  return {
    name: input.name,
    records: findings.records,
    late: 0,
    bad: findings.bad,
    keyless: input.key ? findings.keyless : 0,
    maxDisorder: NaN,
    minTime: findings.min_time ?? Infinity,
    maxTime: findings.max_time ?? -Infinity,
    watermark: Infinity,
    hasOwnWatermarks: false,
    state: "ended",
    bytesRead: 0,
  };
}
