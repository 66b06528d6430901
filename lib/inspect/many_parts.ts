// Describes an input by the descriptions of its parts. Disorder counts within each part, as lateness does.

import type { InputSpec } from "../job.ts";
import { formatDuration } from "../time/duration.ts";
import type { Description, PartDescription, TimeDescription } from "./description.ts";
import { flagWords, readingFlags } from "./flags.ts";

const DELAY_FLAG = "--out-of-orderness";

export function describeParts(spec: InputSpec, named: [name: string, Description][]): Description {
  const all = named.map(([, description]) => description);
  const sum = (name: "records" | "bad" | "filtered" | "skipped"): number =>
    all.reduce((sum, each) => sum + (each[name] ?? 0), 0);
  const formats = new Set(all.filter(({ records }) => records > 0).map(({ format }) => format));
  const time = mergeTimes(all, sum("records"));
  const parts = named.map(([name, description]) => describePart(name, description));
  const [lagging] = parts.filter(({ max }) => typeof max === "number").sort((a, b) => a.max! - b.max!);
  return {
    format: formats.size === 1 ? [...formats][0]! : null,
    records: sum("records"),
    bad: sum("bad"),
    ...sum("filtered") > 0 && { filtered: sum("filtered") },
    ...sum("skipped") > 0 && { skipped: sum("skipped") },
    fields: mergeFields(all),
    time,
    flags: commonFlags(spec, all, time),
    parts,
    lagging_part: lagging?.name,
  };
}

function describePart(name: string, description: Description): PartDescription {
  const { format, header_line, delimiter, records, bad, time } = description;
  const { min, max, max_disorder_ms, missing } = time ?? {};
  return { name, format, header_line, delimiter, records, bad, min, max, max_disorder_ms, missing };
}

function mergeFields(all: Description[]): Description["fields"] {
  const merged = new Map<string, Record<string, number>>();
  for (const [path, types] of all.flatMap(({ fields }) => Object.entries(fields))) {
    const counts = merged.get(path) ?? {};
    for (const [type, count] of Object.entries(types)) counts[type] = (counts[type] ?? 0) + count;
    merged.set(path, counts);
  }
  return Object.fromEntries(merged);
}

function mergeTimes(all: Description[], records: number): TimeDescription | null {
  const found = all.flatMap(({ time }) => time ?? []);
  const times = found.filter(({ unit }) => unit !== null);
  if (times.length === 0) return found[0] ?? null;
  const byDelay = Map.groupBy(times.flatMap(({ disorder }) => disorder), (step) => step.out_of_orderness_ms);
  const steps = [...byDelay].sort(([a], [b]) => a - b).map(([delay, steps]) => ({
    out_of_orderness_ms: delay,
    records: steps.reduce((sum, { records }) => sum + records, 0),
  }));
  const timed = steps.reduce((sum, { records }) => sum + records, 0);
  let late = timed;
  return {
    field: times[0]!.field,
    unit: times[0]!.unit,
    min: times.reduce((least, { min }) => Math.min(least, min!), Infinity),
    max: times.reduce((most, { max }) => Math.max(most, max!), -Infinity),
    max_disorder_ms: times.reduce((most, time) => Math.max(most, time.max_disorder_ms), 0),
    missing: records - timed,
    error: found.find(({ error }) => error !== undefined)?.error,
    disorder: steps.map((step) => ({ ...step, late: late -= step.records })),
  };
}

/** A flag that suits only some parts, such as a pattern of dates, would make bad records of the others. */
function commonFlags(spec: InputSpec, all: Description[], time: TimeDescription | null): string[] {
  const own = all.filter(({ records }) => records > 0).map(({ flags }) =>
    flags.includes(DELAY_FLAG) ? flags.slice(0, flags.lastIndexOf(DELAY_FLAG)) : flags
  );
  const agree = new Set(own.map((flags) => JSON.stringify(flags))).size === 1;
  const field = time?.unit ? time.field : undefined;
  const delay = time?.disorder.at(-1)?.out_of_orderness_ms;
  return [
    ...agree ? own[0]! : [...readingFlags(spec), ...flagWords({ "--time": field })],
    ...delay ? [DELAY_FLAG, formatDuration(delay)] : [],
  ];
}
