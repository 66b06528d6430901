// The options that choose windows.

import { MAX_WINDOWS_PER_RECORD } from "../../limits.ts";
import { fixedWindows, type Windows } from "../../time/windows.ts";
import type { Options } from "./checks.ts";
import { zoneOf } from "./inputs.ts";

export const WINDOW_OPTIONS = ["window", "slide", "offset", "session"];

export function windowsOf(options: Options): Windows | { gap: number } | undefined {
  options.refuseWith("session", "window", "slide", "offset");
  options.requireWith(["slide", "offset"], "window");
  const gap = options.get("session")?.duration(1);
  if (gap !== undefined) return { gap };
  const size = options.get("window")?.duration(1);
  if (size === undefined) return undefined;
  const slide = options.get("slide")?.duration(1) ?? size;
  if (size / slide > MAX_WINDOWS_PER_RECORD) {
    const wanted = `long enough to put a record in at most ${MAX_WINDOWS_PER_RECORD} windows`;
    throw options.get("slide")!.wrong(wanted, RangeError);
  }
  const offset = options.get("offset")?.duration() ?? 0;
  return fixedWindows({ kind: "fixed", size, slide, offset }, zoneOf(options));
}

export function requiredWindows(options: Options): Windows | { gap: number } {
  const windows = windowsOf(options);
  if (windows === undefined) throw options.misuse("a window is needed; give window or session");
  return windows;
}
