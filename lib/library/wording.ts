// What the library's error messages have in common.

import { inspect } from "node:util";
import { messageOf } from "../errors.ts";

const LONGEST_SHOWN = 60;

/** A value as a message shows it. */
export function shown(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise";
  const text = typeof value === "string"
    ? JSON.stringify(value)
    : inspect(value, { depth: 1, breakLength: Infinity, compact: true });
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/** The message of an error from code that is shared with the command line, with options in place of flags. */
export function withOptionNames(thrown: unknown): string {
  return messageOf(thrown)
    .replace(/ \(--reconnect [^)]*\)/, "")
    .replaceAll("--time-format", "timeFormat")
    .replaceAll("--time-unit", "timeUnit")
    .replace("--decimal-mark , or --decimal-mark .", 'decimalMark: "," or "."')
    .replaceAll("--decimal-mark", "decimalMark")
    .replace(/--(time|retry|tz|year)\b/g, "the $1 option");
}
