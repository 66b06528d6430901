// A sheet keeps a duration as it does a date, as a number of days. Only the cell's style tells them apart.

import { DAY } from "../../time/calendar.ts";

/** `elapsed` is a format such as `[h]:mm`, and `clock` one such as `h:mm`. */
export type TimeStyle = "elapsed" | "clock" | undefined;

/** The formats of time alone that a workbook need not spell out. */
const BUILT_IN_FORMATS: [id: string, code: string][] = [
  ["18", "h:mm AM/PM"],
  ["19", "h:mm:ss AM/PM"],
  ["20", "h:mm"],
  ["21", "h:mm:ss"],
  ["45", "mm:ss"],
  ["46", "[h]:mm:ss"],
  ["47", "mmss.0"],
];
/** Below this, what is shown as a clock is a sum of times, and hides no date. */
const LEAST_DAYS_OF_DATE = 366;

/** By the index that cells name. `xml` is the workbook's part with the styles. */
export function timeStylesIn(xml: string): TimeStyle[] {
  const codes = new Map(BUILT_IN_FORMATS);
  for (const tag of tagsIn(xml, "numFmts", "numFmt")) {
    codes.set(attributeOf(tag, "numFmtId"), attributeOf(tag, "formatCode"));
  }
  const styles = new Map([...codes].map(([id, code]) => [id, timeStyleOf(code)]));
  return tagsIn(xml, "cellXfs", "xf").map((tag) => styles.get(attributeOf(tag, "numFmtId")));
}

/** Such as `36:00:00`, if a cell with this number and style is a duration. */
export function durationText(days: number, style: TimeStyle): string | undefined {
  const isDuration = style === "elapsed" || (style === "clock" && days < LEAST_DAYS_OF_DATE);
  const length = Math.round(Math.abs(days) * DAY);
  if (!isDuration || !Number.isSafeInteger(length)) return undefined;
  const hours = String(Math.floor(length / (DAY / 24))).padStart(2, "0");
  const rest = new Date(length % DAY).toISOString().slice("1970-01-01T00".length).replace(/(?:\.000)?Z$/, "");
  return `${days < 0 && length > 0 ? "-" : ""}${hours}${rest}`;
}

function timeStyleOf(code: string): TimeStyle {
  const withoutLiterals = code.replaceAll("&quot;", '"').replace(/"[^"]*"|\\./g, "");
  if (/\[(?:h+|m+|s+)\]/i.test(withoutLiterals)) return "elapsed";
  // Other brackets hold a colour, a condition or a locale.
  const letters = withoutLiterals.replace(/\[[^[\]]*\]/g, "");
  return /[hs]/i.test(letters) && !/[dey]/i.test(letters) ? "clock" : undefined;
}

/** The opening tags named `item` in the element named `list`. */
function tagsIn(xml: string, list: string, item: string): string[] {
  const inside = xml.split(new RegExp(String.raw`</?(?:[\w.-]+:)?${list}(?=[\s/>])`))[1] ?? "";
  return inside.split("<").filter((tag) => /^(?:[\w.-]+:)?(\w+)/.exec(tag)?.[1] === item);
}

function attributeOf(tag: string, name: string): string {
  return new RegExp(String.raw`\s${name}\s*=\s*(["'])(.*?)\1`).exec(tag)?.[2] ?? "";
}
