// `aggregate` as a query over the view `only_input`. It gives the column `line`.

import type { AggregateSpec } from "../../ops/aggregate.ts";
import type { Measure } from "../../ops/aggregate/measures.ts";
import type { WindowSpec } from "../../ops/shared/windows.ts";
import { decimalText, meanSteps } from "./numbers.ts";
import { firstKeyText, type ValueField } from "./records.ts";
import { asText, cases, jsonObject, type Sql, withColumns } from "./sql.ts";
import { windowed, windowFields } from "./windows.ts";

export const ONLY = "only_input";

/** The fields that the measures read, each once per use. */
export function measuredFields(measures: Measure[]): ValueField[] {
  const fields: ValueField[] = [];
  for (const measure of measures) {
    if (measure.kind === "count") continue;
    if (indexOf(measure, fields) < 0) fields.push(fieldOf(measure));
    if (measure.kind === "sum" || measure.kind === "mean") fields[indexOf(measure, fields)]!.summed = true;
  }
  return fields;
}

function fieldOf({ kind, field }: Exclude<Measure, { kind: "count" }>): ValueField {
  return { field, use: kind === "distinct" ? "identity" : "number" };
}

function indexOf(measure: Exclude<Measure, { kind: "count" }>, fields: ValueField[]): number {
  const { field, use } = fieldOf(measure);
  return fields.findIndex((other) => other.field === field && other.use === use);
}

/** Gives `window_start`, `window_end` and the `totals` for each key and window. */
type Grouping = (window: WindowSpec, totals: Sql) => Sql;

function inBatch(window: WindowSpec, totals: Sql): Sql {
  return `SELECT window_start, window_end, ${totals}
FROM (${windowed(`SELECT * FROM ${ONLY}`, window)}) GROUP BY key_id, window_start, window_end`;
}

export function aggregate(spec: AggregateSpec, isTimed: boolean, grouped: Grouping = inBatch): Sql {
  const { measures, window, final } = spec;
  const fields = measuredFields(measures);
  const isRunning = !window && !final;
  const over = isRunning ? "OVER (PARTITION BY key_id ORDER BY ts, place ROWS UNBOUNDED PRECEDING)" : "";
  const order = isTimed && window?.kind !== "fixed" ? "time" : "input";
  const totals = [`${firstKeyText(order, over)} AS first_key_text`];
  const steps: Record<string, Sql>[] = [];

  const results = measures.map((measure, position): [string, Sql] => {
    const total = `total_${position}`;
    if (measure.kind === "count") {
      totals.push(`COUNT(*) ${over} AS ${total}`);
      return ["count", asText(total)];
    }
    const index = indexOf(measure, fields);
    const name = `${measure.kind}_${measure.field}`;
    if (measure.kind === "distinct") {
      // Flink has no running COUNT(DISTINCT), so there the first sight of each value is counted.
      const counted = isRunning
        ? cases([[`sight_${index} = 1`, `value_${index}`]])
        : `DISTINCT value_${index}`;
      totals.push(`COUNT(${counted}) ${over} AS ${total}`);
      return [name, asText(total)];
    }
    if (measure.kind === "mean") {
      totals.push(
        `SUM(number_${index}) ${over} AS ${total}, COUNT(number_${index}) ${over} AS ${total}_count`,
      );
      steps.push(...meanSteps(`mean_${position}`, total, `${total}_count`));
      return [name, `mean_${position}`];
    }
    totals.push(`${measure.kind.toUpperCase()}(number_${index}) ${over} AS ${total}`);
    return [name, decimalText(total)];
  });

  const sights = fields.flatMap(({ use }, index) =>
    use === "identity"
      ? [`ROW_NUMBER() OVER (PARTITION BY key_id, value_${index} ORDER BY ts, place) AS sight_${index}`]
      : []
  );
  const totalled = window
    ? grouped(window, totals.join(",\n"))
    : final
    ? `SELECT MAX(ts) AS ts, ${totals.join(",\n")}\nFROM ${ONLY} GROUP BY key_id`
    : `SELECT ts, ${totals.join(",\n")}\nFROM (SELECT ${["*", ...sights].join(", ")} FROM ${ONLY})`;
  const times: [string, Sql][] = window
    ? windowFields("window_start", "window_end")
    : isTimed
    ? [["ts", asText("ts")]]
    : [];
  return `SELECT ${jsonObject([["key", "first_key_text"], ...times, ...results])} AS line
FROM (${withColumns(totalled, steps)})`;
}
