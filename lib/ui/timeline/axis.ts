// The stretch of event time that is drawn, and its ticks.

import { DAY, HOUR, MINUTE } from "../../time/calendar.ts";
import type { TimeLabels } from "../time_labels.ts";

export interface Axis {
  from: number;
  to: number;
  ticks: { time: number; label: string }[];
}

const MOST_STEPS = 8;
const LEAST_LENGTH = 10;
/** Labels stand beside their marks, and need room at the edges. */
const MARGIN = 0.06;
const CLOCK_STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * 1000, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
].sort((a, b) => a - b);

/** It ends on ticks, so that it stands still while the times move a little. */
export function axisOver(times: number[], labels: TimeLabels): Axis {
  const [least, most] = [Math.min(...times), Math.max(...times)];
  const length = Math.max(most - least, LEAST_LENGTH);
  const step = stepOfAtLeast(length / MOST_STEPS, labels.arePlain);
  const offset = labels.arePlain ? 0 : labels.zone.offsetAt(most);
  const first = Math.floor((least + offset) / step);
  const last = Math.ceil((least + length + offset) / step);
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => {
    const time = (first + index) * step - offset;
    return { time, label: labels.of(time) };
  });
  const margin = (last - first) * step * MARGIN;
  return { from: ticks[0]!.time - margin, to: ticks.at(-1)!.time + margin, ticks };
}

function stepOfAtLeast(least: number, isPlain: boolean): number {
  if (isPlain || least <= 500) return roundNumber(least);
  return CLOCK_STEPS.find((step) => step >= least) ?? roundNumber(least / DAY) * DAY;
}

/** The least of 1, 2, 5, 10, 20 and so on that is not below `least`. */
function roundNumber(least: number): number {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((number) => number >= least)!;
}
