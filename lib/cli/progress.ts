// The progress of a long run on a terminal.

import { fstatSync } from "node:fs";
import { type Job, sinksOf } from "../job.ts";
import type { InputReport, RunReport } from "../runtime/report.ts";
import { elapsedTime, instant, rounded } from "./figures.ts";
import { type Screen, terminalSize } from "./screen.ts";

const REDRAW_EVERY = 250;
const APPEND_EVERY = 5000;
const RATE_SPAN = 3000;
const MAX_INPUT_LINES = 8;
const BAR_WIDTH = 20;

export interface Moment {
  report: RunReport;
  elapsed: number;
  /** Per second, over the last few seconds. */
  recordRate: number;
  byteRate: number;
}

/** Shows progress from now until `until` is aborted. `startedAt` is on the tracker of `performance.now`. */
export function showProgress(
  job: Job,
  report: () => RunReport,
  screen: Screen,
  startedAt: number,
  until: AbortSignal,
): void {
  if (until.aborted) return;
  const look = meter(report, startedAt);
  const isShared = sharesTerminal(job);
  const show = isShared ? appender(job, screen) : (moment: Moment) => {
    const { columns, rows } = terminalSize();
    screen.draw(progressBlock(job, moment, columns - 1, rows - 1));
  };
  const timer = setInterval(() => show(look()), isShared ? APPEND_EVERY : REDRAW_EVERY);
  until.addEventListener("abort", () => clearInterval(timer));
  show(look());
}

/** A headline and a line for each input, within `width` columns and `height` rows. */
export function progressBlock(job: Job, moment: Moment, width: number, height: number): string[] {
  const { inputs } = moment.report;
  const room = Math.max(0, Math.min(height - 1, MAX_INPUT_LINES));
  // Of many inputs, those furthest behind are the ones that are waited for.
  const shown = inputs.length <= room
    ? inputs
    : inputs.toSorted((a, b) => a.watermark - b.watermark || 0).slice(0, room);
  const nameWidth = Math.min(Math.max(0, ...shown.map(({ name }) => name.length)), Math.floor(width / 3));
  const lines = shown.map((input) => {
    const name = shortened(input.name, nameWidth).padEnd(nameWidth);
    const records = `${rounded(input.records).padStart(5)} read`;
    const losses = [input.late && `${rounded(input.late)} late`, input.bad && `${rounded(input.bad)} bad`];
    const state = stateOf(job, input);
    return widest(width, [
      [` ${name}`, records, state, ...losses],
      [` ${name}`, state, ...losses],
      [` ${name}`, brief(state), ...losses],
      [` ${name}`, brief(state) || records],
    ]);
  });
  return [headline(moment, width), ...lines];
}

/** The whole state in one line, for a terminal that cannot be drawn on. */
export function progressLine(job: Job, moment: Moment, width: number): string {
  const states = moment.report.inputs.flatMap((input) => {
    const state = stateOf(job, input);
    return state ? `${shortened(input.name, 24)}: ${state}` : [];
  });
  const { share, rate, held, results } = figuresOf(moment);
  return widest(width, [
    ["weir:", share, rate, held, results, ...states],
    ["weir:", share, rate, held, ...states.map(brief)],
    ["weir:", share, held, ...states.map(brief)],
    ["weir:", share, held],
  ]);
}

function headline(moment: Moment, width: number): string {
  const { fraction, share, rate, held, results } = figuresOf(moment);
  const filled = Math.floor((fraction ?? 0) * BAR_WIDTH);
  const bar = fraction === undefined ? "" : `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}]`;
  const elapsed = elapsedTime(Math.floor(moment.elapsed / 1000) * 1000);
  return widest(width, [
    [bar, share, elapsed, rate, held, results],
    [share, elapsed, rate, held, results],
    [share, rate, held],
    [share, held],
  ]);
}

function figuresOf({ report, recordRate, byteRate }: Moment) {
  const total = sum(report, (input) => input.bytesTotal ?? NaN);
  const fraction = total > 0 ? Math.min(1, sum(report, (input) => input.bytesRead) / total) : undefined;
  const percent = fraction === undefined ? "" : `${Math.floor(fraction * 100)}%`;
  if (report.phase === "first pass") {
    return { fraction, share: `first pass ${percent}`.trim(), rate: `${rounded(byteRate)}B/s` };
  }
  return {
    fraction,
    share: percent,
    rate: `${rounded(recordRate)} records/s`,
    held: `${rounded(report.held)} held`,
    results: `${rounded(report.results)} written`,
  };
}

function stateOf(job: Job, input: InputReport): string {
  if (input.state === "ended") return "ended";
  if (job.inputs[0]?.time === undefined) return "";
  const watermark = Number.isFinite(input.watermark)
    ? `watermark ${instant(input.watermark)}`
    : "no watermark";
  return input.state === "idle" ? `idle, ${watermark}` : watermark;
}

/** Keeps only the time of day of a watermark. */
function brief(state: string): string {
  return state.replace(/watermark (?:\S+T(\d\d:\d\d:\d\d)\S*|(\S+))$/, "at $1$2");
}

/** The first of the layouts that fits, or else as much as fits of the last. */
function widest(width: number, layouts: (string | 0 | undefined)[][]): string {
  const lines = layouts.map((parts) => parts.filter(Boolean).join("  "));
  return lines.find((line) => line.length <= width) ?? lines.at(-1)!.slice(0, width);
}

/** The end of a path or an address says more than its start. */
function shortened(name: string, width: number): string {
  return name.length <= width ? name : `…${name.slice(name.length - width + 1)}`;
}

function sum(report: RunReport, of: (input: InputReport) => number): number {
  return report.inputs.reduce((total, input) => total + of(input), 0);
}

function meter(read: () => RunReport, startedAt: number): () => Moment {
  const samples = [{ elapsed: 0, records: 0, bytes: 0 }];
  return () => {
    const report = read();
    const elapsed = performance.now() - startedAt;
    const now = {
      elapsed,
      records: sum(report, (input) => input.records),
      bytes: sum(report, (input) => input.bytesRead),
    };
    const previous = samples.at(-1)!;
    // The counts start again after the first pass.
    if (now.bytes < previous.bytes) {
      samples.splice(0, Infinity, { elapsed: previous.elapsed, records: 0, bytes: 0 });
    }
    while (samples.length > 1 && elapsed - samples[1]!.elapsed >= RATE_SPAN) samples.shift();
    const then = samples[0]!;
    samples.push(now);
    const rate = (name: "records" | "bytes") =>
      Math.max(0, now[name] - then[name]) * 1000 / (elapsed - then.elapsed);
    return { report, elapsed, recordRate: rate("records"), byteRate: rate("bytes") };
  };
}

/** Writes a whole line when there is news, unless results on the terminal show the progress themselves. */
function appender(job: Job, screen: Screen): (moment: Moment) => void {
  const showsResults = job.output.kind === "stdout" && Deno.stdout.isTerminal();
  let last = { bytes: 0, results: 0 };
  return (moment) => {
    const now = { bytes: sum(moment.report, (input) => input.bytesRead), results: moment.report.results };
    const hasNews = now.bytes !== last.bytes && !(showsResults && now.results !== last.results);
    if (hasNews) screen.line(progressLine(job, moment, terminalSize().columns - 1), "dim");
    last = now;
  };
}

/** Whether results or typing may appear on the terminal, where a block drawn in place would mix with them. */
function sharesTerminal(job: Job): boolean {
  const kinds = sinksOf(job).map(({ kind }) => kind);
  if (kinds.includes("stderr")) return true;
  if (job.inputs.some(({ source }) => source.kind === "stdin") && Deno.stdin.isTerminal()) return true;
  // Whatever reads a pipe probably writes to this terminal. Deno's own `stat` needs every permission for stdout.
  const stdout = fstatSync(1);
  return kinds.includes("stdout") && (Deno.stdout.isTerminal() || stdout.isFIFO() || stdout.isSocket());
}
