// The wording of what is said about live inputs while a run goes on.

import type { Job } from "../job.ts";
import { formatDuration } from "../time/duration.ts";
import { inputLabel } from "./text.ts";

/** Two records that were written together can be read this far apart, and in either order. */
const READING_SKEW = 250;
const SUGGESTED_MARGIN = 1000;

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
  if (bounds === undefined || bounds.units) return undefined;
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
