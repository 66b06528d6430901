// The wording of what is said about live inputs while a run goes on.

import type { Job } from "../job.ts";
import type { InputReport } from "../runtime/report.ts";
import { formatDuration } from "../time/duration.ts";
import { inputLabel } from "../ui/text.ts";
import { instant } from "./figures.ts";

/** Two records that were written together can be read this far apart, and in either order. */
const READING_SKEW = 250;
const SUGGESTED_MARGIN = 1000;

export function heldBackHint(job: Job, input: InputReport): string {
  const place = Number.isFinite(input.watermark)
    ? `at watermark ${instant(input.watermark)}`
    : "with no watermark yet";
  const hasOrder = ["union", "connect", "process", "interval-join"].includes(job.operation.kind);
  const remedies = [
    job.idle === undefined ? "--idle DUR stops waiting for it" : "a shorter --idle stops waiting sooner",
  ];
  if (hasOrder && job.order === "time") remedies.push("--order arrival acts on records as they come");
  return `results are held back by ${inputLabel(input.name)}, which is silent ${place}; ${
    remedies.join(", and ")
  }`;
}

export function connectionNotice(job: Job, input: number, isConnected: boolean): string | undefined {
  const { name, source } = job.inputs[input]!;
  const listens = source.kind === "listen";
  if (isConnected) return `${name}: ${listens ? "a client has connected" : "connected"}`;
  if ("preload" in job.operation && input === 1) return `${name}: ended, and so is preloaded`;
  // A dialling input says itself that it dials again.
  if (job.settings.reconnect) {
    return listens ? `${name}: its last client has closed; still listening` : undefined;
  }
  return listens
    ? `${name}: ended, as its last client has closed; --reconnect would keep listening`
    : `${name}: ended, as the peer has closed; --reconnect would dial again`;
}

/** With `@now`, a bound near 0 takes the order of reading for the order of events. */
export function arrivalTimeWarning({ operation, inputs }: Job): string | undefined {
  const bounds = "bounds" in operation ? operation.bounds : undefined;
  if (bounds === undefined) return undefined;
  const isTight = (reach: number): boolean => Math.abs(reach) < READING_SKEW;
  if (!isTight(bounds.lower) && !isTight(bounds.upper)) return undefined;
  const lower = isTight(bounds.lower) ? -SUGGESTED_MARGIN : bounds.lower;
  const upper = isTight(bounds.upper) ? SUGGESTED_MARGIN : bounds.upper;
  const [cause, effect] = (isTight(bounds.lower) ? inputs : inputs.toReversed()).map(({ name }) =>
    inputLabel(name)
  );
  return `--time @now stamps records as they are read, and one of ${effect} can be read just before the one of ` +
    `${cause} that it answers, which leaves both unmatched; use the records' own --time, or ` +
    `--between=${formatDuration(lower)}..${formatDuration(upper)}`;
}
