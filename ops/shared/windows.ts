// The options that choose windows, for join, cogroup and aggregate.

import { MAX_WINDOWS_PER_RECORD } from "../../lib/limits.ts";
import {
  calendarWindows,
  type CalendarWindowSpec,
  fixedWindows,
  type FixedWindowSpec,
  type Windows,
} from "../../lib/time/windows.ts";
import type { Options } from "./options.ts";

export interface SessionSpec {
  kind: "session";
  gap: number;
}

export type WindowSpec = FixedWindowSpec | CalendarWindowSpec | SessionSpec;

export const WINDOW_OPTIONS = ["window", "slide", "offset", "session"];

export function readWindow(options: Options): WindowSpec | undefined {
  options.refuseWith("session", "window", "slide", "offset");
  options.requireWith(["slide", "offset"], "window");
  const gap = options.get("session")?.duration(1);
  if (gap !== undefined) return { kind: "session", gap };
  const window = options.get("window");
  if (window === undefined) return undefined;

  const months = window.months();
  if (months !== undefined) {
    const shift = options.get("slide") ?? options.get("offset");
    if (shift) throw shift.outOfRange("left out, as windows of months and years tumble from January");
    if (12 % months === 0 || (months > 0 && months % 12 === 0)) return { kind: "calendar", months };
    throw window.outOfRange("1, 2, 3, 4 or 6 months, or whole years, so that windows start in January");
  }
  const size = window.duration(1);
  const slide = options.get("slide")?.duration(1) ?? size;
  if (size / slide > MAX_WINDOWS_PER_RECORD) {
    throw options.get("slide")!.outOfRange(
      `long enough to keep to the limit of ${MAX_WINDOWS_PER_RECORD} windows per record`,
    );
  }
  return { kind: "fixed", size, slide, offset: options.get("offset")?.duration() ?? 0 };
}

/** Sessions depend on the records, so they stay as they are. */
export function windowsOf(spec: WindowSpec, zone: string | undefined): Windows | SessionSpec {
  if (spec.kind === "session") return spec;
  return spec.kind === "fixed" ? fixedWindows(spec, zone) : calendarWindows(spec, zone);
}
