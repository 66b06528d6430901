// Runs inspect and, for a person who is watching, draws the disorder.

import type { Job } from "../job.ts";
import type { Description } from "../inspect/description.ts";
import { inspect } from "../inspect/inspect.ts";
import type { Observer, Outcome } from "../runtime/report.ts";
import { counted, grouped, singleQuoted } from "../spelling.ts";
import { formatDuration } from "../time/duration.ts";
import { instant } from "./figures.ts";
import { stderr, terminalSize } from "./screen.ts";

const LONGEST_BAR = 40;
const LONGEST_EXAMPLE = 40;
const HEADINGS = ["-d", "would lose", "records"];

export async function runInspect(job: Job, observer: Observer, signal: AbortSignal): Promise<Outcome> {
  const { outcome, description } = await inspect(job, observer, signal);
  if (stderr.isTerminal && !job.settings.quiet) {
    const lines = [...layout(description), ...histogram(description, terminalSize().columns)];
    for (const line of lines) stderr.line(line);
  }
  return outcome;
}

export function layout({ header_line, skipped_lines = [] }: Description): string[] {
  return [
    ...header_line === undefined
      ? []
      : [header_line === 0 ? "no header line" : `the header is line ${header_line}`],
    ...skipped_lines.map(({ rule, count, line, text }) =>
      `skipped ${counted(count, "line")} (${rule}), from line ${line}: ${text.slice(0, LONGEST_EXAMPLE)}`
    ),
  ];
}

export function histogram({ time, records, flags }: Description, columns: number): string[] {
  if (time === null) return records === 0 ? [] : ["no field looks like a time; name one with --time"];
  if (time.min === null) return time.error && !time.formats ? [`${time.field}: ${time.error}`] : [];
  const timed = records - time.missing;
  const rows = time.disorder.map(({ out_of_orderness_ms, late, records }) => [
    formatDuration(out_of_orderness_ms),
    share(late, timed),
    grouped(records),
  ]);
  const widths = HEADINGS.map((heading, at) =>
    Math.max(heading.length, ...rows.map((row) => row[at]!.length))
  );
  const aligned = (cells: string[]): string => cells.map((cell, at) => cell.padStart(widths[at]!)).join("  ");
  const room = Math.max(0, Math.min(LONGEST_BAR, columns - aligned(HEADINGS).length - 2));
  const most = Math.max(...time.disorder.map(({ records }) => records));
  return [
    `${time.field}: ${counted(timed, "time")} from ${instant(time.min)} to ${instant(time.max!)}`,
    aligned(HEADINGS),
    ...rows.map((row, at) =>
      `${aligned(row)} ${"█".repeat(Math.ceil(room * time.disorder[at]!.records / most))}`
    ),
    `suggested flags: ${flags.map(quotedForShell).join(" ")}`,
  ];
}

/** A loss is never rounded down to none. */
function share(part: number, whole: number): string {
  if (part === 0) return "none";
  return part * 1000 < whole ? "<0.1%" : `${(100 * part / whole).toFixed(1)}%`;
}

function quotedForShell(word: string): string {
  return /^[\w@.,:/-]+$/.test(word) ? word : singleQuoted(word);
}
