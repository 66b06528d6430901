// The figures, as Markdown.

import type { Outcome } from "./compare.ts";

export interface Table {
  columns: string[];
  cells(outcome: Outcome): string[];
}

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
const seconds = (time: number): string =>
  time < 0.1 ? `${(time * 1000).toFixed(0)} ms` : `${time.toFixed(2)} s`;
const times = (ratio: number): string => `${ratio.toFixed(2)}×`;
const count = ({ results }: Outcome): string => results?.toLocaleString("en") ?? "";
const ratioOf = ({ base, other }: Outcome): number => other.wall / base.wall;

function figures(outcome: Outcome): string[] {
  const { base, other } = outcome;
  return [
    seconds(base.wall),
    seconds(other.wall),
    times(ratioOf(outcome)),
    megabytes(base.memory),
    megabytes(other.memory),
  ];
}

export const JOBS_TABLE: Table = {
  columns: ["Job", "Input", "Results", "weir", "DuckDB", "Speed-up", "weir's memory", "DuckDB's"],
  cells: (outcome) => [megabytes(outcome.inputBytes), count(outcome), ...figures(outcome)],
};

export const COSTS_TABLE: Table = {
  columns: ["Cost of", "Before", "After", "Ratio", "Memory before", "After"],
  cells: figures,
};

/** Times say nothing on tiny inputs. */
export const TINY_TABLE: Table = {
  columns: ["Check", "Results"],
  cells: (outcome) => [count(outcome) || "ran"],
};

export const row = (cells: string[]): string => `| ${cells.join(" | ")} |`;

export function head({ columns }: Table): string {
  return `${row(columns)}\n${row(columns.map((_, index) => index === 0 ? "---" : "---:"))}`;
}

export function summary(outcomes: Map<string, Outcome>): string {
  const jobs = [...outcomes].map(([title, outcome]) => ({
    title,
    ratio: ratioOf(outcome),
    memory: outcome.base.memory / outcome.other.memory,
  }));
  const mean = Math.exp(jobs.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / jobs.length);
  const worst = jobs.reduce((a, b) => b.ratio < a.ratio ? b : a);
  const largest = jobs.reduce((a, b) => b.memory > a.memory ? b : a);
  return `The speed-up is ${times(mean)} in the geometric mean, and ${
    times(worst.ratio)
  } at worst (${worst.title}). ` +
    `weir takes at most ${Math.round(largest.memory * 100)}% of DuckDB's memory (${largest.title}).`;
}
