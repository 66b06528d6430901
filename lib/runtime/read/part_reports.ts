// What the parts of an input contribute to its report.

import type { InputReport, PartsReport } from "../report.ts";
import type { Slot } from "./part_queue.ts";

export type InputSummary = Pick<InputReport, "skipped" | "skips" | "filtered" | "header">;

const MOST_PARTS_LISTED = 12;

export function summaryOf(slots: readonly Slot[], isWhole: boolean): InputSummary {
  const total = { skipped: 0, filtered: 0, skips: [] as NonNullable<InputReport["skips"]> };
  const columns = new Set<string>();
  for (const { part, state: { place: { summary }, skippedMessages = 0 } } of slots) {
    total.skipped += skippedMessages + (summary?.skipped ?? 0);
    total.filtered += summary?.filtered ?? 0;
    for (const skip of summary?.skips ?? []) {
      const known = total.skips.find(({ rule }) => rule === skip.rule);
      if (known !== undefined) known.count += skip.count;
      else total.skips.push(isWhole ? { ...skip } : { ...skip, part: part.spec.name });
    }
    for (const column of summary?.header?.columns ?? []) columns.add(column);
  }
  return { ...total, header: columns.size > 0 ? [...columns] : undefined };
}

export function reportOn(slots: readonly Slot[]): PartsReport {
  const rank = ({ tracker }: Slot): number => ["active", "idle", "ended"].indexOf(tracker.state);
  const listed = slots.toSorted((a, b) => rank(a) - rank(b) || a.tracker.watermark - b.tracker.watermark || 0)
    .slice(0, MOST_PARTS_LISTED);
  return {
    count: slots.length,
    ended: slots.filter(({ tracker }) => tracker.state === "ended").length,
    listed: listed.map(({ part, state: { records }, tracker: { watermark, state } }) => ({
      name: part.spec.name,
      ...{ records, watermark, state },
    })),
  };
}
