// The picture of event time: all that the page draws on its axis, with the words already chosen.

import type { Job } from "../../job.ts";
import type { RunReport } from "../../runtime/report.ts";
import { formatDuration } from "../../time/duration.ts";
import { windowOf } from "../describe.ts";
import type { InputSample, RecentRecord } from "../recent_records.ts";
import { TimeLabels } from "../time_labels.ts";
import { slowestInput, watermarkOf } from "../watermarks.ts";
import { type Axis, axisOver } from "./axis.ts";
import { type Awaited, explain, type Explanation, neededTime, whyLate } from "./explanation.ts";
import { keyLabel, type Span, spansOf } from "./spans.ts";

/** A place on the axis. One at an infinite time stands at the edge. */
interface Mark {
  time: number;
  label: string;
}

interface Lane {
  watermark: Mark;
  /** From the watermark to the largest time, where `-d` puts one behind the other. */
  allowance?: Mark;
  /** Where a record would have to be for the next span to come due. */
  needed?: Mark;
  records: (Mark & { text: string; key?: string; state: "waiting" | "passed" | "late"; whyLate?: string })[];
}

export interface Timeline {
  explanation: Explanation;
  axis: Axis;
  /** What the labels leave out: that they are milliseconds, or their date and zone. */
  unit: string;
  watermark: Mark;
  slowest?: number;
  lanes: Lane[];
  spans: (Span & { state: "fired" | "next" | "open" })[];
  /** The watermark that the operator waits for. */
  due?: Mark;
  isSample: boolean;
}

/** So many of each input's latest records decide what the axis covers. */
const RECORDS_IN_VIEW = 30;
const FIRED_SPANS = 3;
const OPEN_SPANS = 12;
/** The lanes are drawn before there is a time, so that the first record moves nothing below them. */
const EMPTY_AXIS: Axis = { from: 0, to: 1, ticks: [] };

export function timelineOf(job: Job, report: RunReport, samples: InputSample[]): Timeline {
  const { inputs, watermark = -Infinity } = report;
  const records = samples.map(({ onTime, late }) =>
    [...onTime, ...late].filter(({ ts }) => !Number.isNaN(ts))
  );
  const isSample = samples.some(({ onTime, late }, index) =>
    inputs[index]!.records > onTime.length + late.length
  );
  const all = spansOf(job, report, records, isSample);
  const open = all.filter(({ due }) => due > watermark).slice(0, OPEN_SPANS);
  const fired = all.filter(({ due }) => due <= watermark).slice(-FIRED_SPANS);
  const next = firstAwaited(job, report, open[0], records.flat());
  const needed = inputs.map((input, index) => next && neededTime(job.inputs[index]!, input, next.due));

  const times = timesInView(samples, [
    ...[watermark, next?.due, ...needed],
    ...inputs.flatMap((input) => [watermarkOf(input), input.maxTime]),
    ...[fired.at(-1), open[0]].flatMap((span) => [span?.start, span?.end]),
  ]);
  const labels = new TimeLabels(times, job.zone);
  const axis = times.length > 0 ? axisOver(times, labels) : EMPTY_AXIS;
  const markAt = (time: number, label = labels.of(time)): Mark => ({
    time: Math.max(axis.from, Math.min(time, axis.to)),
    label,
  });

  const lanes = inputs.map((input, index): Lane => {
    const { outOfOrderness } = job.inputs[index]!;
    const trails = input.state !== "ended" && outOfOrderness &&
      input.maxTime - input.watermark === outOfOrderness + 1;
    const shown = records[index]!.filter(({ ts, lateAgainst }) =>
      lateAgainst !== undefined || ts >= axis.from
    );
    return {
      watermark: markAt(watermarkOf(input)),
      allowance: trails ? markAt(input.maxTime, `-d ${formatDuration(outOfOrderness)}`) : undefined,
      needed: needed[index] === undefined ? undefined : markAt(needed[index]),
      records: shown.map(({ ts, text, key, lateAgainst }) => ({
        ...markAt(ts),
        text,
        key: keyLabel(key),
        state: lateAgainst !== undefined
          ? "late"
          : isWaiting(job, ts, open, watermark)
          ? "waiting"
          : "passed",
        whyLate: lateAgainst === undefined ? undefined : whyLate(job, ts, lateAgainst, labels),
      })),
    };
  });
  return {
    explanation: explain(job, report, next, labels),
    axis,
    unit: labels.arePlain
      ? "milliseconds"
      : [labels.sharedDate, job.zone ?? "UTC"].filter(Boolean).join(", "),
    watermark: markAt(watermark),
    slowest: slowestInput(job, report),
    lanes,
    spans: [
      ...fired.map((span) => ({ ...span, state: "fired" as const })),
      ...open.map((span) => ({ ...span, state: span === next ? "next" as const : "open" as const })),
    ],
    due: next && markAt(next.due),
    isSample,
  };
}

/** For a job that is not waiting for its inputs, whatever their watermarks say. */
export function withoutWaiting(timeline: Timeline): Timeline {
  const lanes = timeline.lanes.map((lane) => ({ ...lane, needed: undefined }));
  return { ...timeline, lanes, slowest: undefined, due: undefined };
}

/** Without windows, a record in time order has to wait until the watermark reaches it. */
function waitsInOrder(job: Job): boolean {
  return job.order === "time" && windowOf(job) === undefined;
}

function firstAwaited(
  job: Job,
  { watermark = -Infinity, nextTimer }: RunReport,
  span: Span | undefined,
  records: RecentRecord[],
): Awaited | undefined {
  const waiting = waitsInOrder(job) ? records.filter(({ lateAgainst }) => lateAgainst === undefined) : [];
  const candidates: Awaited[] = waiting.map(({ ts }) => ({ kind: "record", due: ts }));
  if (span !== undefined) candidates.unshift(span);
  if (nextTimer !== undefined) candidates.push({ kind: "timer", due: nextTimer });
  return candidates.filter(({ due }) => due > watermark).sort((a, b) => a.due - b.due)[0];
}

function isWaiting(job: Job, ts: number, open: Span[], watermark: number): boolean {
  if (ts > watermark) return job.order === "time" || open.length > 0;
  return open.some(({ start, end }) => start <= ts && ts < end);
}

/** A late record far in the past would squeeze all else together, so it is left at the edge. */
function timesInView(samples: InputSample[], landmarks: (number | undefined)[]): number[] {
  const recent = samples.flatMap(({ onTime }) => onTime.slice(-RECORDS_IN_VIEW).map(({ ts }) => ts));
  const times = [...recent, ...landmarks].filter((time): time is number => Number.isFinite(time));
  const earliest = 2 * Math.min(...times) - Math.max(...times);
  const late = samples.flatMap(({ late }) => late.map(({ ts }) => ts));
  return [...times, ...late.filter((ts) => ts >= earliest)];
}
