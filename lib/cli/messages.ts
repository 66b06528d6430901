// The wording of hints and of what is said when a run ends.

import { type FieldTotals, type PassTally, STATUSES, type Tally } from "../../ops/reconcile/tally.ts";
import type { StopSignal } from "../io/signals.ts";
import type { Job } from "../job.ts";
import type { InputReport, Outcome, RunReport } from "../runtime/report.ts";
import { counted, grouped } from "../spelling.ts";
import { formatDuration } from "../time/duration.ts";
import { arrivalTimeWarning } from "../ui/notices.ts";
import { inputLabel } from "../ui/text.ts";
import { elapsedTime, instant } from "./figures.ts";

const HOUR = 3_600_000;

export function heldBackHint(job: Job, input: InputReport): string {
  const place = Number.isFinite(input.watermark)
    ? `at watermark ${instant(input.watermark)}`
    : "with no watermark yet";
  const remedies = [
    job.idle === undefined ? "--idle DUR stops waiting for it" : "a shorter --idle stops waiting sooner",
  ];
  if (job.traits.order && job.order === "time") {
    remedies.push("--order arrival acts on records as they come");
  }
  const name = inputLabel(input.parts?.listed[0]?.name ?? input.name);
  return `results are held back by ${name}, which is silent ${place}; ${remedies.join(", and ")}`;
}

/** What is worth saying even to a log. Records that a sink took are mentioned only on a terminal. */
export function closingWarnings(
  job: Job,
  outcome: Outcome,
  isTerminal: boolean,
  stoppedBy?: StopSignal,
): string[] {
  const lines = [...lateWarnings(job, outcome, isTerminal), ...badWarnings(job, outcome, isTerminal)];
  if (stoppedBy) lines.push(stopWarning(job, outcome, stoppedBy));
  if (outcome.ending === "already finished") {
    lines.push(
      `already finished, so nothing was changed; to run it again, remove ${job.settings.checkpoint?.dir} or ` +
        "name another --checkpoint",
    );
  }
  return lines;
}

export function remarksForTerminal(job: Job, outcome: Outcome, stoppedBy?: StopSignal): string[] {
  const lines = outcome.inputs.flatMap(({ name, keyless }, index) =>
    keyless === 0 ? [] : `${counted(keyless, "record")} of ${inputLabel(name)} had no key: ` +
      `${job.inputs[index]?.key?.join(" or ")} was missing, null or empty`
  );
  const { tally, totals = [], passes = [] } = outcome;
  if (tally) {
    lines.push(STATUSES.map((status) => `${grouped(tally[status])} ${status}`).join(", "));
    if (passes.length > 1 || passes[0]?.groups || passes[0]?.guesses) lines.push(...passes.map(passLine));
    if (STATUSES.some((status) => tally[status] > 0)) {
      lines.push(...totals.map((it) => totalsLine(it, tally)));
    }
  }
  const cause = outcome.ending === "finished" && !stoppedBy ? whyNothingMatched(job, outcome) : undefined;
  return cause ? [...lines, `nothing matched: ${cause}`] : lines;
}

/** Those that are given before and after the run. A report counts late and bad records itself. */
export function warningsForReport(job: Job, outcome: Outcome): string[] {
  const hasPairedNothing = outcome.ending !== "stopped" && outcome.inputs.some(({ records }) => records > 0);
  const cause = hasPairedNothing && whyNothingMatched(job, outcome);
  return [
    job.inputs.some(({ time }) => time === "@now") && arrivalTimeWarning(job),
    ...lateWarnings(job, outcome, true).slice(1),
    cause && `nothing matched: ${cause}`,
  ].filter((line) => typeof line === "string");
}

export function summary(report: RunReport, elapsed: number): string {
  const total = (name: "records" | "skipped" | "filtered") =>
    report.inputs.reduce((sum, input) => sum + (input[name] ?? 0), 0);
  return [
    `${counted(total("records"), "record")} read and ${counted(report.results, "result")} written in ` +
    elapsedTime(elapsed),
    total("filtered") > 0 && `${counted(total("filtered"), "record")} filtered out`,
    total("skipped") > 0 && `${counted(total("skipped"), "line")} skipped`,
  ].filter(Boolean).join("; ");
}

function passLine(
  { matched, mismatched, groups, guesses, searchesLeftOut }: PassTally,
  index: number,
): string {
  return [
    `pass ${index + 1}: ${grouped(matched)} matched`,
    mismatched > 0 && `, ${grouped(mismatched)} mismatched`,
    groups > 0 && `, in ${counted(groups, "group")}`,
    guesses > 0 && `; ${grouped(guesses)} by a guess`,
    searchesLeftOut > 0 && `; ${counted(searchesLeftOut, "record")} had too many others to search for a sum`,
  ].filter(Boolean).join("");
}

/** "amount: matched 10.5, mismatched 7 against 7.5, left_only 3" */
function totalsLine({ field, currency, sums, unread }: FieldTotals, tally: Tally): string {
  const parts = STATUSES.filter((status) => tally[status] > 0).map((status) => {
    const { left, right } = sums[status];
    if (status === "right_only") return `${status} ${right}`;
    return status === "left_only" || left === right
      ? `${status} ${left}`
      : `${status} ${left} against ${right}`;
  });
  const rest = unread > 0 ? `; ${counted(unread, "value")} could not be added` : "";
  return `total ${field}${currency ? ` in ${currency}` : ""}: ${parts.join(", ")}${rest}`;
}

function stopWarning({ settings }: Job, { held }: Outcome, signal: StopSignal): string {
  const waiting = `stopped by ${signal} with ${counted(held, "record")} still waiting`;
  if (settings.drain) {
    return held === 0 ? `stopped by ${signal}, which --drain took as the end of input` : waiting;
  }
  if (settings.checkpoint) return `${waiting}; the same command resumes from ${settings.checkpoint.dir}`;
  return held === 0 ? waiting : `${waiting}; --drain would treat the signal as the end of input`;
}

function badWarnings(job: Job, { inputs, lost }: Outcome, isTerminal: boolean): string[] {
  const bad = countOf(inputs, "bad");
  if (!bad || lost?.includes("bad") || (job.bad && !isTerminal)) return [];
  return [job.bad ? `${bad} went to the --bad sink` : `${bad} set aside; --bad SINK keeps such records`];
}

function lateWarnings(job: Job, { inputs, lost }: Outcome, isTerminal: boolean): string[] {
  const late = countOf(inputs, "late");
  const areWritten = job.traits.passesRecords;
  if (!late || (job.late && !areWritten && !isTerminal)) return [];
  const fate = areWritten
    ? "written out of time order"
    : lost?.includes("late")
    ? "set aside"
    : job.late
    ? "went to the --late sink"
    : "set aside; --late SINK keeps such records";
  return [`${late} ${fate}`, ...furthestSteps(job, inputs), ...lateRemedies(job, inputs)];
}

/** "3 late records (2 of a, 1 of b)", or nothing if there are none. */
function countOf(inputs: InputReport[], kind: "late" | "bad"): string | undefined {
  const affected = inputs.filter((input) => input[kind] > 0);
  if (affected.length === 0) return undefined;
  const total = counted(affected.reduce((sum, input) => sum + input[kind], 0), `${kind} record`);
  if (affected.length === 1) return `${total} of ${inputLabel(affected[0]!.name)}`;
  const shares = affected.map((input) => `${grouped(input[kind])} of ${inputLabel(input.name)}`);
  return `${total} (${shares.join(", ")})`;
}

function furthestSteps(job: Job, inputs: InputReport[]): string[] {
  return inputs.flatMap(({ name, late, furthest, hasOwnWatermarks }) => {
    if (late === 0 || !furthest || hasOwnWatermarks) return [];
    const step = Number.isFinite(furthest.by) ? `, by ${formatDuration(furthest.by)}` : "";
    const looksWrong = furthest.by >= HOUR && job.maxJump === undefined;
    return `${furthest.name ?? name}:${furthest.line} moved the watermark furthest${step}, with time ${
      instant(furthest.ts)
    }` +
      (looksWrong ? "; if that time is wrong, --max-jump DUR sets such records aside" : "");
  });
}

function lateRemedies(job: Job, inputs: InputReport[]): string[] {
  const lines = [];
  const disordered = inputs.filter((input, index) =>
    input.late > 0 && !input.hasOwnWatermarks && input.maxDisorder > (job.inputs[index]?.outOfOrderness ?? 0)
  );
  const byLines = inputs.filter((input) =>
    input.late > 0 && !disordered.includes(input) && (input.hasOwnWatermarks || job.idle === undefined)
  );
  if (disordered.length > 0) {
    const isWholeCure = byLines.length === 0 && job.idle === undefined;
    const effect = isWholeCure ? "would have lost nothing" : "would have covered the disorder";
    lines.push(`${enoughOutOfOrderness(job, inputs, disordered)} ${effect}`);
  }
  for (const { name } of byLines) {
    lines.push(
      `${
        inputLabel(name)
      } has records behind its own watermark lines; hold those back where they are written`,
    );
  }
  if (job.idle !== undefined) {
    lines.push(
      `an input that speaks again after --idle ${formatDuration(job.idle)} can be late; try a longer one`,
    );
  }
  return lines;
}

function enoughOutOfOrderness(job: Job, inputs: InputReport[], disordered: InputReport[]): string {
  // The shared flag also replaces the exact watermarks of files, so it must cover their disorder too.
  const forAll = Math.max(...inputs.map((input) => input.hasOwnWatermarks ? 0 : input.maxDisorder));
  const shared = `--out-of-orderness ${formatDuration(forAll)}`;
  const only = disordered[0]!;
  if (job.operation.kind === "union" || disordered.length > 1 || only.maxDisorder === forAll) return shared;
  const side = only === inputs[0] ? "left" : "right";
  return `${shared}, or just --${side}-out-of-orderness ${formatDuration(only.maxDisorder)},`;
}

function whyNothingMatched(
  job: Job,
  { inputs: [left, right], pairs }: Outcome,
): string | undefined {
  if (!left || !right || (pairs ?? 0) > 0) return undefined;
  const { reach } = job.traits;
  const haveTimes = left.minTime <= left.maxTime && right.minTime <= right.maxTime;
  if (reach && haveTimes) {
    const canMeet = right.maxTime >= left.minTime + reach.lower &&
      right.minTime <= left.maxTime + reach.upper;
    if (!canMeet) return whyTimesAreApart(left, right);
  }
  if (pairs === undefined) return undefined;
  const empty = [left, right].find((input) => input.records === 0);
  if (empty) return `${inputLabel(empty.name)} has no records`;
  const keyless = [left, right].find((input) => input.keyless >= input.records);
  if (keyless) return `no record of ${inputLabel(keyless.name)} has a key; check --key`;
  const both = `${inputLabel(left.name)} and ${inputLabel(right.name)}`;
  if (job.inputs[0]!.key === undefined) {
    if (!("compare" in job.operation)) {
      return `no records of ${both} are close enough in time; check --time, and the bounds`;
    }
    const check = "check the fields of --compare, and their signs and --tolerance";
    return reach
      ? `no records of ${both} agree close enough in time; ${check}, or widen the bounds`
      : `no records of ${both} agree; ${check}`;
  }
  const check = "check that --key names fields with the same values";
  if (!reach) return `${both} share no key; ${check}`;
  const limit = "window" in job.operation ? "window" : "bounds";
  return `no key is in both ${both} close enough in time; ${check}, or widen the ${limit}`;
}

function whyTimesAreApart(left: InputReport, right: InputReport): string {
  const span = ({ name, minTime, maxTime }: InputReport) =>
    `${inputLabel(name)} spans ${instant(minTime)} to ${instant(maxTime)}`;
  const gap = Math.max(right.minTime - left.maxTime, left.minTime - right.maxTime);
  const ratio = Math.abs(left.maxTime / right.maxTime);
  const remedy = ratio > 100 || ratio < 0.01
    ? "their units may differ, so set --left-time-unit or --right-time-unit"
    : gap >= HOUR / 4 && gap <= 14 * HOUR
    ? "one may be in local time, so set --tz, or --left-tz and --right-tz"
    : "check --time, and the window or bounds";
  return `${span(left)}, but ${span(right)}; ${remedy}`;
}
