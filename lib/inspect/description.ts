// What inspect writes.

import type { ReadSummary } from "../formats/read_summary.ts";
import type { Format, InputSpec } from "../job.ts";
import { formatDuration } from "../time/duration.ts";
import { flagWords, readingFlags } from "./flags.ts";
import type { FooterWatch } from "./footer.ts";
import type { Survey } from "./survey.ts";
import type { TimeCandidate } from "./time_candidate.ts";

export interface Description {
  format: Format | null;
  /** For a format with columns. 0 if their names are not in the input. */
  header_line?: number;
  delimiter?: string;
  records: number;
  bad: number;
  filtered?: number;
  /** Lines that are no records, and the first of them for each rule. Absent if there are none. */
  skipped?: number;
  skipped_lines?: ReadSummary["skips"];
  /** For each field, how many records have it with each type. */
  fields: Record<string, Record<string, number>>;
  /** Present if there were too many fields to list. */
  more_fields?: true;
  time: TimeDescription | null;
  /** The flags with which other commands would read it live and lose nothing. */
  flags: string[];
  /** Absent for an input that is one file or stream. */
  parts?: PartDescription[];
  /** The part whose times end first. While it may still grow, it holds the watermark back. */
  lagging_part?: string;
}

export type PartDescription =
  & { name: string }
  & Pick<Description, "format" | "header_line" | "delimiter" | "records" | "bad">
  & Partial<Pick<TimeDescription, "min" | "max" | "max_disorder_ms" | "missing">>;

export interface TimeDescription {
  field: string;
  /** `date` if the times are not numbers. */
  unit: string | null;
  min: number | null;
  max: number | null;
  max_disorder_ms: number;
  /** Records without a usable time, and why the first that had the field was one. */
  missing: number;
  error?: string;
  /** The patterns between which the values do not decide. */
  formats?: string[];
  disorder: { out_of_orderness_ms: number; records: number; late: number }[];
}

export interface Findings {
  format: Format | undefined;
  summary: ReadSummary;
  bad: number;
  footer: FooterWatch;
}

export function describe(spec: InputSpec, survey: Survey, findings: Findings): Description {
  const { format, summary: { header, skipped, skips, filtered }, bad, footer } = findings;
  const { records } = survey;
  const candidate = survey.time(header !== undefined);
  const time = candidate ? describeTime(candidate, records) : null;
  const skipFooter = footer.rowsToSkip(time?.unit ? time.missing : 0);
  return {
    format: format ?? null,
    ...header && { header_line: header.line, delimiter: header.delimiter },
    records,
    bad,
    ...filtered > 0 && { filtered },
    ...skipped > 0 && { skipped, skipped_lines: skips },
    fields: Object.fromEntries(survey.fields),
    ...survey.hasMoreFields && { more_fields: true as const },
    time,
    flags: [...readingFlags({ ...spec, skipFooter }), ...time?.unit ? timeFlags(candidate!, time) : []],
  };
}

function describeTime(
  { path: field, verdict: { reading, rivals } }: TimeCandidate,
  records: number,
): TimeDescription {
  const { count, min, max, largest } = reading.disorder;
  if (rivals !== undefined || count === 0) {
    const choices = rivals?.map((format) => `'${format}'`).join(" or ");
    const error = rivals
      ? `its dates can be read in more than one way; give --time-format ${choices}`.trim()
      : reading.fault;
    const nothing = { unit: null, min: null, max: null, max_disorder_ms: 0 };
    return { field, ...nothing, missing: records, error, formats: rivals, disorder: [] };
  }
  return {
    field,
    unit: reading.times.unit ?? "date",
    min,
    max,
    max_disorder_ms: largest,
    missing: records - count,
    error: reading.fault,
    disorder: reading.disorder.steps().map(({ outOfOrderness, records, late }) => ({
      out_of_orderness_ms: outOfOrderness,
      records,
      late,
    })),
  };
}

function timeFlags({ verdict }: TimeCandidate, { field, disorder }: TimeDescription): string[] {
  const { format, unit, zone, year } = verdict.reading.settings;
  const enough = disorder.at(-1)!.out_of_orderness_ms;
  return flagWords({
    "--time": field,
    "--time-format": format,
    "--time-unit": unit,
    "--tz": zone,
    "--year": year,
    "--out-of-orderness": enough > 0 ? formatDuration(enough) : undefined,
  });
}
