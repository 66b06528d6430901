// The progress of a long run on a terminal.

import { fstatSync } from "node:fs";
import { type Job, sinksOf } from "../job.ts";
import type { InputReport, RunReport } from "../runtime/report.ts";
import { rounded, tailOf, widest } from "../ui/fitting.ts";
import { RateMeter } from "../ui/rate_meter.ts";
import { statusLine } from "../ui/status_line.ts";
import { usesTime } from "../ui/watermarks.ts";
import { elapsedTime, instant } from "./figures.ts";
import { type Screen, terminalSize } from "./screen.ts";

const REDRAW_EVERY = 250;
const APPEND_EVERY = 5000;
const MAX_INPUT_LINES = 8;
const BAR_WIDTH = 20;

export interface Moment {
  report: RunReport;
  elapsed: number;
  /** Per second, over the last few seconds. */
  recordRate: number;
  byteRate: number;
}

interface Display {
  show(moment: Moment): void;
  every: number;
}

/** Shows progress from now until `until` is aborted. `startedAt` is on the clock of `performance.now`. */
export function showProgress(
  job: Job,
  report: () => RunReport,
  screen: Screen,
  startedAt: number,
  until: AbortSignal,
): void {
  if (until.aborted) return;
  const look = meter(report, startedAt);
  const { show, every } = displayFor(job, report(), screen);
  const timer = setInterval(() => show(look()), every);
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
    const name = tailOf(input.name, nameWidth).padEnd(nameWidth);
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
    return state ? `${tailOf(input.name, 24)}: ${state}` : [];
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
  if (!usesTime(job)) return "";
  const watermark = Number.isFinite(input.watermark)
    ? `watermark ${instant(input.watermark)}`
    : "no watermark";
  return input.state === "idle" ? `idle, ${watermark}` : watermark;
}

/** Keeps only the time of day of a watermark. */
function brief(state: string): string {
  return state.replace(/watermark (?:\S+T(\d\d:\d\d:\d\d)\S*|(\S+))$/, "at $1$2");
}

function sum(report: RunReport, of: (input: InputReport) => number): number {
  return report.inputs.reduce((total, input) => total + of(input), 0);
}

function meter(read: () => RunReport, startedAt: number): () => Moment {
  const [records, bytes] = [new RateMeter(startedAt), new RateMeter(startedAt)];
  return () => {
    const [report, now] = [read(), performance.now()];
    return {
      report,
      elapsed: now - startedAt,
      recordRate: records.read(sum(report, (input) => input.records), now),
      byteRate: bytes.read(sum(report, (input) => input.bytesRead), now),
    };
  };
}

/** How progress is shown depends on who else writes to the terminal. */
function displayFor(job: Job, { inputs }: RunReport, screen: Screen): Display {
  if (inputs.some(({ isLive }) => isLive) && (isEndless(job) || !feedsProgram(job))) {
    const show = ({ report, recordRate }: Moment): void => {
      const size = terminalSize();
      screen.pin(statusLine(job, report, recordRate, size.columns - 1), size);
    };
    return { show, every: REDRAW_EVERY };
  }
  if (sharesTerminal(job)) return { show: appender(job, screen), every: APPEND_EVERY };
  const show = (moment: Moment): void => {
    const { columns, rows } = terminalSize();
    screen.draw(progressBlock(job, moment, columns - 1, rows - 1));
  };
  return { show, every: REDRAW_EVERY };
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

/** Whether results may appear on the terminal, where a block drawn in place would mix with them. */
function sharesTerminal(job: Job): boolean {
  const kinds = sinksOf(job).map(({ kind }) => kind);
  return kinds.includes("stderr") || (kinds.includes("stdout") && Deno.stdout.isTerminal()) ||
    feedsProgram(job);
}

/** Whatever reads a pipe probably writes to this terminal, and may be a pager that needs all of it. */
function feedsProgram(job: Job): boolean {
  // Deno's own `stat` needs every permission for stdout.
  const stdout = fstatSync(1);
  return sinksOf(job).some(({ kind }) => kind === "stdout") && (stdout.isFIFO() || stdout.isSocket());
}

/** A pipe may only be another program reading a file, but these inputs are watched as they go. */
function isEndless({ inputs, settings }: Job): boolean {
  return settings.follow ||
    inputs.some(({ source }) => "port" in source || (source.kind === "stdin" && Deno.stdin.isTerminal()));
}
