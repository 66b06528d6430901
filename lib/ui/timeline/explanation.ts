// Says in words what the operator waits for, and what each input would have to send.

import type { InputSpec, Job } from "../../job.ts";
import type { InputReport, RunReport } from "../../runtime/report.ts";
import { formatDuration } from "../../time/duration.ts";
import { windowOf } from "../describe.ts";
import { inputLabel, listed } from "../text.ts";
import type { TimeLabels } from "../time_labels.ts";
import { preloadingInput } from "../watermarks.ts";
import { gridOf, type Span } from "./spans.ts";

/** What comes due next: a span, a module's timer, or a record that waits for its turn in time order. */
export type Awaited = Span | { kind: "record" | "timer"; due: number };

export interface Explanation {
  headline: string;
  rule?: string;
  /** One for each input that is waited for, the slowest first. */
  reasons: { input: number; text: string }[];
  remedy?: string;
}

/** The least time of a record that would take the input's watermark to `due`, where records move it. */
export function neededTime(spec: InputSpec, input: InputReport, due: number): number | undefined {
  const { outOfOrderness = input.isLive ? 0 : Infinity } = spec;
  const followsRecords = outOfOrderness < Infinity && !input.hasOwnWatermarks && spec.time !== "@now" &&
    spec.time !== undefined;
  return followsRecords && isShortOf(input, due) ? due + outOfOrderness + 1 : undefined;
}

export function explain(
  job: Job,
  report: RunReport,
  next: Awaited | undefined,
  labels: TimeLabels,
): Explanation {
  const { inputs, watermark = -Infinity } = report;
  if (next === undefined) return { headline: whileNothingIsDue(job, report, labels), reasons: [] };

  const waitedFor = [...inputs.keys()].filter((index) => isShortOf(inputs[index]!, next.due))
    .sort((a, b) => inputs[a]!.watermark - inputs[b]!.watermark || 0);
  const keeper = inputs.length > 1 && waitedFor.length > 0 ? "the slowest input keeps it" : "it stands";
  const position = watermark === -Infinity ? "there is none yet" : `${keeper} at ${labels.of(watermark)}`;
  const rule = `The watermark must reach ${labels.of(next.due)}, but ${position}.`;
  const reasons = waitedFor.map((input) => ({
    input,
    text: whatIsNeeded(job.inputs[input]!, inputs[input]!, next.due, labels),
  }));
  return {
    headline: headlineOf(next, labels),
    rule,
    reasons,
    remedy: remedyFor(job, report, waitedFor, next.due),
  };
}

export function explainFailure(message: string): Explanation {
  return { headline: "The job has failed.", rule: message, reasons: [] };
}

export function explainBlockedSinks(names: string[]): Explanation | undefined {
  return names.length === 0 ? undefined : {
    headline: `The job waits for ${listed(names)} to be read.`,
    rule: "What it has written has not been taken yet, and it reads no faster than it can write.",
    reasons: [],
    remedy: "Look at the program that reads the results, such as a pager.",
  };
}

export function explainUntimed(hasStarted: boolean): Explanation {
  const headline = hasStarted
    ? "This job does not use event time, so it has no watermarks."
    : "The inputs and sinks are being opened.";
  return { headline, reasons: [], remedy: hasStarted ? "--time FIELD gives it some." : undefined };
}

/** `watermark` is the one that the record met. Under windows, the first of them decides and not its own time. */
export function whyLate(job: Job, ts: number, watermark: number, labels: TimeLabels): string {
  const window = windowOf(job);
  if (window === undefined || window.kind === "session") {
    return `${labels.of(ts)} is not after the watermark ${labels.of(watermark)}`;
  }
  const grid = gridOf(window, job.zone);
  const first = grid.firstEndingAfter(ts);
  const isInOthers = grid.start(grid.firstEndingAfter(watermark + 1)) <= ts;
  return `${labels.of(ts)} belongs to the window from ${labels.of(grid.start(first))} to ` +
    `${labels.of(grid.end(first))}, whose last millisecond the watermark ${
      labels.of(watermark)
    } had reached` +
    (isInOthers ? " (it still counts in its open windows)" : "");
}

function isShortOf({ state, watermark }: InputReport, due: number): boolean {
  return state === "active" && watermark < due;
}

function headlineOf(next: Awaited, labels: TimeLabels): string {
  if (!("start" in next)) {
    const state = next.kind === "timer" ? "has not fired" : "has not had its turn";
    return `The ${next.kind} at ${labels.of(next.due)} ${state}.`;
  }
  const owner = next.key === undefined ? "" : ` of ${next.key}`;
  const range = `from ${labels.of(next.start)} to ${labels.of(next.end)}`;
  return `The ${next.kind}${owner} ${range} has not ${next.kind === "interval" ? "closed" : "fired"}.`;
}

function whatIsNeeded(spec: InputSpec, input: InputReport, due: number, labels: TimeLabels): string {
  if (spec.time === undefined) return "is being preloaded, and must end first.";
  if (spec.time === "@now") return "follows the clock, which has not got there yet.";
  if (spec.outOfOrderness === Infinity) return "has no watermark until it ends, because of -d all.";
  if (input.hasOwnWatermarks) return `states its own watermarks. It needs the line {"$watermark":${due}}.`;
  const needed = neededTime(spec, input, due);
  if (needed === undefined) return "is a file that has not been read that far.";
  const need = `It needs a record at ${labels.of(needed)} or later.`;
  if (input.maxTime === -Infinity) return `has sent no record, so it has no watermark. ${need}`;
  const allowance = spec.outOfOrderness
    ? ` and may be ${formatDuration(spec.outOfOrderness)} out of order`
    : "";
  return `has got to ${labels.of(input.maxTime)}${allowance}, so its watermark is ` +
    `${labels.of(input.watermark)}. ${need}`;
}

function remedyFor(job: Job, report: RunReport, waitedFor: number[], due: number): string | undefined {
  const { inputs, watermark = -Infinity } = report;
  if (waitedFor.length === 0) {
    if (!job.advance) return "Every input that has not ended is idle. --advance would move the watermark on.";
    const left = Math.ceil((due - watermark) / 1000) * 1000;
    return left < Infinity
      ? `Every input is idle, so --advance gets there in ${formatDuration(left)}.`
      : undefined;
  }
  const silent = waitedFor.filter((index) => inputs[index]!.isLive && job.inputs[index]!.time !== "@now");
  if (silent.length === 0) return undefined;
  if (job.idle !== undefined) return `An input stops counting after ${formatDuration(job.idle)} of silence.`;
  return silent.length < inputs.length
    ? "--idle DUR would stop waiting for a silent input."
    : "--idle DUR with --advance would move the watermark on when all is silent.";
}

function whileNothingIsDue(job: Job, report: RunReport, labels: TimeLabels): string {
  const { inputs, phase, watermark = -Infinity } = report;
  if (phase === "first pass") {
    return "The files are being read once for their times, which gives exact watermarks.";
  }
  const preloading = preloadingInput(job, report);
  if (preloading) {
    return `Nothing else is read until ${inputLabel(preloading.name)} ends, because of --preload.`;
  }
  if (watermark === Infinity) {
    return "Every input has ended, so the watermark is +∞ and nothing waits any more.";
  }
  const silent = inputs.filter(({ state, watermark }) => state === "active" && watermark === -Infinity);
  const position = watermark > -Infinity
    ? `The watermark stands at ${labels.of(watermark)}.`
    : silent.length > 0
    ? `There is no watermark until ${listed(silent.map(({ name }) => inputLabel(name)))} ` +
      `${silent.length === 1 ? "has" : "have"} one.`
    : "There is no watermark yet.";
  if (inputs.every(({ records }) => records === 0)) return `No record has come yet. ${position}`;
  return job.order === "arrival" ? `${position} In arrival order, records do not wait for it.` : position;
}
