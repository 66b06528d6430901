// What decoding an input has shown beside its records, for `--stats`, `inspect` and the columns of CSV output.

import type { Header } from "./decoder.ts";

/** Plain data, which a checkpoint keeps. */
export interface ReadSummary {
  skipped: number;
  /** The same lines by rule, each with the first of them. */
  skips: { rule: string; count: number; line: number; text: string }[];
  filtered: number;
  header?: Header;
}

export const EMPTY_SUMMARY: Readonly<ReadSummary> = { skipped: 0, skips: [], filtered: 0 };

const EXAMPLE_LENGTH = 200;

export function copySummary(summary: Readonly<ReadSummary>): ReadSummary {
  return { ...summary, skips: summary.skips.map((skip) => ({ ...skip })) };
}

export function countSkip(summary: ReadSummary, rule: string, text: string, line: number): void {
  summary.skipped++;
  const known = summary.skips.find((skip) => skip.rule === rule);
  if (known) known.count++;
  else summary.skips.push({ rule, count: 1, line, text: text.slice(0, EXAMPLE_LENGTH).toWellFormed() });
}
