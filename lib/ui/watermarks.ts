// What a report says about event time, for the page and the status line alike.

import type { Job } from "../job.ts";
import type { InputReport, RunReport } from "../runtime/report.ts";
import { RIGHT } from "../state/backend.ts";

export function usesTime({ inputs }: Job): boolean {
  return inputs[0]!.time !== undefined;
}

/** An input that has ended promises that nothing at all is still to come. */
export function watermarkOf({ state, watermark }: InputReport): number {
  return state === "ended" ? Infinity : watermark;
}

/** The index of the active input whose watermark is the least, if there is another that it could hold back. */
export function slowestInput(job: Job, { inputs }: RunReport): number | undefined {
  const active = inputs.filter(({ state }) => state === "active");
  if (!usesTime(job) || inputs.length === 1 || active.length === 0) return undefined;
  const slowest = active.reduce((least, input) => input.watermark < least.watermark ? input : least);
  const isBehind = inputs.some((other) => watermarkOf(other) > slowest.watermark);
  return isBehind ? inputs.indexOf(slowest) : undefined;
}

/** The input of `--preload`, until it has ended. Nothing else is read meanwhile. */
export function preloadingInput({ operation }: Job, { inputs }: RunReport): InputReport | undefined {
  return "preload" in operation && inputs[RIGHT]?.state === "active" ? inputs[RIGHT] : undefined;
}
