// Every measure, by the name of its option. Missing, null and empty values are passed over, and a measure of amounts
// without any is null.

import { parseDecimal } from "../../lib/record/decimal.ts";
import type { Accumulator } from "../groups/accumulator.ts";
import type { Totals } from "../groups/totals.ts";
import type { Options, OptionValue } from "../shared/options.ts";
import { Count } from "./count.ts";
import { Distinct } from "./distinct.ts";
import { Extreme } from "./extreme.ts";
import { Mean } from "./mean.ts";
import { Percentiles } from "./percentile.ts";
import { Sum } from "./sum.ts";

export const FIELD_MEASURES = ["sum", "min", "max", "mean", "distinct", "percentile"] as const;

export type Measure =
  | { kind: "count" }
  | { kind: Exclude<typeof FIELD_MEASURES[number], "percentile">; field: string }
  /** `percents` are decimals, as the user wrote them. */
  | { kind: "percentile"; field: string; percents: string[] };

const PERCENTILES = /^(\d+(?:\.\d+)?(?:,\d+(?:\.\d+)?)*):(.+)$/s;

/** In the order of the result's members. There is at least one. */
export function readMeasures(options: Options): Measure[] {
  const names = new Set<string>();
  const ofFields = options.each(FIELD_MEASURES).map((value) => {
    if (value.name !== "percentile") {
      return { kind: value.name, field: value.text("a field name") } as Measure;
    }
    const measure = readPercentiles(value);
    if (namesOf(measure).every((name) => names.size < names.add(name).size)) return measure;
    throw value.outOfRange("free of repeats, as each percentile of a field is given once");
  });
  return options.switched("count") || ofFields.length === 0 ? [{ kind: "count" }, ...ofFields] : ofFields;
}

export function accumulatorOf<T>(measure: Measure, totals: Totals<T>): Accumulator<T> {
  const { table } = totals;
  if (measure.kind === "count") return new Count(table);
  const { kind, field } = measure;
  const names = namesOf(measure);
  switch (kind) {
    case "sum":
      return new Sum(table, totals.field(field, kind, "amounts"), names);
    case "mean":
      return new Mean(table, totals.field(field, kind, "amounts"), names);
    case "min":
    case "max":
      return new Extreme(
        totals,
        totals.field(field, kind, "amounts or times"),
        names,
        kind === "min" ? -1 : 1,
      );
    case "distinct":
      return new Distinct(totals, totals.field(field, kind, "values").column.reader, names);
    case "percentile":
      return new Percentiles(table, totals.field(field, kind, "amounts"), names, measure.percents);
  }
}

function namesOf(measure: Exclude<Measure, { kind: "count" }>): string[] {
  const prefixes = measure.kind === "percentile"
    ? measure.percents.map((each) => `p${each}`)
    : [measure.kind];
  return prefixes.map((prefix) => `${prefix}_${measure.field}`);
}

function readPercentiles(value: OptionValue): Measure & { kind: "percentile" } {
  const wanted = "percents from 0 to 100, a colon and a field, as in 50,95,99.9:ms";
  const [, list, field] = PERCENTILES.exec(value.text(wanted)) ?? [];
  const percents = list?.split(",");
  const isInRange = (percent: string): boolean => {
    const share = parseDecimal(percent);
    return share !== undefined && share.units <= 100n * 10n ** BigInt(share.scale);
  };
  if (!percents?.every(isInRange)) throw value.outOfRange(wanted);
  return { kind: "percentile", field: field!, percents };
}
