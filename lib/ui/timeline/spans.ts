// The stretches of event time that the operator waits on, worked out from the job and the recent records.

import { type Reach, reachesOf } from "../../../ops/shared/reach.ts";
import type { WindowSpec } from "../../../ops/shared/windows.ts";
import type { Job } from "../../job.ts";
import type { RunReport } from "../../runtime/report.ts";
import { calendarWindows, fixedWindows, type Windows } from "../../time/windows.ts";
import { boundsOf, windowOf } from "../describe.ts";
import type { RecentRecord } from "../recent_records.ts";

export interface Span {
  /** An interval is the time in which a left record's partners may lie. */
  kind: "window" | "session" | "interval";
  start: number;
  end: number;
  /** The watermark at which it is over. */
  due: number;
  /** How many of the recent records are in it. */
  count: number;
  key?: string;
}

/** Of the many sliding windows that a record may be in, only so many on each side of the watermark are drawn. */
const WINDOWS_PER_SIDE = 12;

/** By `due`. `records` are by input, and `isSample` says that there were more. */
export function spansOf(job: Job, report: RunReport, records: RecentRecord[][], isSample: boolean): Span[] {
  const [window, bounds] = [windowOf(job), boundsOf(job)];
  const spans = window === undefined
    ? bounds ? intervals(reachesOf(bounds, { zone: job.zone, holidays: job.holidays })[0], records[0]!) : []
    : window.kind === "session"
    ? sessions(window.gap, records.flat())
    : windows(gridOf(window, job.zone), report, records.flat(), isSample);
  return spans.sort((a, b) => a.due - b.due);
}

export function gridOf(spec: Exclude<WindowSpec, { kind: "session" }>, zone: string | undefined): Windows {
  return spec.kind === "fixed" ? fixedWindows(spec, zone) : calendarWindows(spec, zone);
}

function windows(
  grid: Windows,
  { watermark = -Infinity, inputs }: RunReport,
  records: RecentRecord[],
  isSample: boolean,
): Span[] {
  const found = new Map<number, Span>();
  const spanAt = (index: number): Span => {
    const [start, end] = [grid.start(index), grid.end(index)];
    if (!found.has(index)) found.set(index, { kind: "window", start, end, due: end - 1, count: 0 });
    return found.get(index)!;
  };
  const latest = Math.max(...inputs.map(({ maxTime }) => maxTime));
  const frontier = Math.max(watermark + 1, Math.min(...inputs.map(({ minTime }) => minTime)));
  if (latest === -Infinity) return [];
  const firstOpen = grid.firstEndingAfter(Math.min(frontier, latest));

  for (const { ts, lateAgainst = -Infinity } of records) {
    const first = grid.firstEndingAfter(Math.max(ts, lateAgainst + 1));
    const last = grid.lastStartingBy(ts);
    const from = Math.max(first, Math.min(firstOpen, last) - WINDOWS_PER_SIDE);
    const to = Math.min(last, Math.max(firstOpen, first) + WINDOWS_PER_SIDE);
    for (let index = from; index <= to; index++) spanAt(index).count++;
  }
  // The records of the window that fires next may have left the sample long ago.
  if (isSample && grid.start(firstOpen) <= latest) spanAt(firstOpen);
  return [...found.values()];
}

function sessions(gap: number, records: RecentRecord[]): Span[] {
  const all: Span[] = [];
  const latestOfKey = new Map<string | undefined, Span>();
  for (const { ts, key } of records.filter(isOnTime).sort((a, b) => a.ts - b.ts)) {
    const id = keyLabel(key);
    let session = latestOfKey.get(id);
    if (session === undefined || ts > session.end) {
      session = { kind: "session", start: ts, end: ts, due: ts, count: 0, key: id };
      all.push(session);
      latestOfKey.set(id, session);
    }
    session.due = session.end = ts + gap;
    session.count++;
  }
  return all;
}

function intervals(reach: Reach, lefts: RecentRecord[]): Span[] {
  return lefts.filter(isOnTime).map(({ ts, key }) => ({
    kind: "interval",
    start: reach.earliest(ts),
    end: reach.latest(ts),
    due: reach.deadline(ts),
    count: 1,
    key: keyLabel(key),
  }));
}

function isOnTime({ lateAgainst }: RecentRecord): boolean {
  return lateAgainst === undefined;
}

/** `"42"` and `42` are one key. */
export function keyLabel(json: string): string | undefined {
  return json === "null" ? undefined : json.replaceAll('"', "");
}
