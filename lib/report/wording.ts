// Figures and names as a report shows them.

import type { Status } from "../../ops/reconcile/tally.ts";
import { type Decimal, formatDecimal } from "../record/decimal.ts";
import { counted, grouped } from "../spelling.ts";
import { formatDuration } from "../time/duration.ts";
import { zoneNamed } from "../time/zone.ts";
import { inputLabel } from "../ui/text.ts";
import type { Findings } from "./findings.ts";
import { type Content, element, type Markup } from "./markup.ts";

export const SIGNATURES = ["Prepared by", "Reviewed by"];

const LONGEST_NAME = 24;
const UNITS: Record<string, string> = { d: "day", h: "hour", m: "minute", s: "second", ms: "millisecond" };

/** With at least `decimals` places. Nothing is ever rounded. */
export function amount(value: Decimal, decimals: number, plus: "" | "+" = ""): Markup {
  const plain = formatDecimal(value);
  const [whole, fraction = ""] = plain.slice(value.units < 0n ? 1 : 0).split(".");
  const sign = value.units < 0n ? "−" : value.units > 0n ? plus : "";
  const places = fraction.padEnd(decimals, "0");
  return element("data", { value: plain }, sign, grouped(BigInt(whole!)), places && `.${places}`);
}

/** On the clock of `zone`, with no more places than it needs. */
export function clockTime(time: number, zone: string | undefined): string {
  const date = new Date(time + zoneNamed(zone).offsetAt(time));
  if (Number.isNaN(date.getTime())) return String(time);
  return date.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "").replace("T", " ");
}

export function period(first: number, last: number, zone: string | undefined): string | undefined {
  return first <= last ? `${clockTime(first, zone)} to ${clockTime(last, zone)}` : undefined;
}

/** "1 day 12 hours". */
export function duration(milliseconds: number): string {
  const parts = formatDuration(milliseconds).matchAll(/([\d.]+)([a-z]+)/g);
  return Array.from(parts, ([, count, unit]) => counted(Number(count), UNITS[unit!]!)).join(" ");
}

export function statusName(status: Status, { names }: Findings): string {
  if (status === "matched") return "Matched";
  return status === "mismatched" ? "Mismatched" : `Only in ${names[status === "left_only" ? 0 : 1]}`;
}

/** A field's name, or other words of the user's that stand in a sentence. */
export function quoted(text: string): Markup {
  return element("code", {}, text);
}

/** "a, b and c". */
export function listed(items: Content[]): Content {
  return items.map((item, at) => [at === 0 ? "" : at === items.length - 1 ? " and " : ", ", item]);
}

/** Without their folders, unless only those tell them apart, or they are patterns. */
export function titlesOf(inputs: { name: string }[]): string[] {
  const names = inputs.map(({ name }) => inputLabel(name));
  const files = names.map((name) =>
    /^(\w+:\/|\/dev)\/|[*?{]|\/$/.test(name) ? name : name.split("/").at(-1)!
  );
  return files[0] === files[1] ? names : files;
}

/** Short enough for a table's heading, and different from each other. */
export function shortNames(inputs: { name: string }[]): Findings["names"] {
  const [left, right] = titlesOf(inputs) as [string, string];
  return left === right || Math.max(left.length, right.length) > LONGEST_NAME
    ? ["Left", "Right"]
    : [left, right];
}
