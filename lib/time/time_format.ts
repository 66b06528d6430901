// The strptime-like patterns of --time-format. A part that the pattern lacks is that of 1970-01-01 00:00:00.

import {
  DAY,
  hourOfDay,
  midnightOf,
  millisOfFraction,
  MONTH_NAMES,
  monthNamed,
  namePattern,
  timeOfDay,
  WEEKDAY_NAMES,
} from "./calendar.ts";
import { instantMarked, OFFSET_PATTERN, type Zone } from "./zone.ts";

/** What each directive matches. A number is the most digits of one whose leading zeros may be left out. */
const DIRECTIVES: Record<string, string | number> = {
  Y: "\\d{4}",
  y: "\\d\\d",
  m: 2,
  d: 2,
  e: 2,
  j: 3,
  H: 2,
  I: 2,
  M: 2,
  S: 2,
  f: "\\d+",
  L: "\\d{3}",
  s: "-?\\d+",
  p: "[ap]m",
  b: namePattern(MONTH_NAMES),
  B: namePattern(MONTH_NAMES),
  a: namePattern(WEEKDAY_NAMES),
  A: namePattern(WEEKDAY_NAMES),
  z: `Z|${OFFSET_PATTERN}`,
  Z: `[a-z]+(?:/[\\w+-]+)*|${OFFSET_PATTERN}`,
};
const SHORTHANDS: Record<string, string> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S" };
const NUMERIC_DIRECTIVE = /^%-?[YymdejHIMSfLs]$/;
const TOKEN = /%-?.?|\s+|./gsu;

/** The text that each directive matched, by its letter. */
type Parts = Record<string, string | undefined>;

export class TimeFormat {
  readonly #letters: string[] = [];
  readonly #pattern: RegExp;

  /** Throws a RangeError that says what is wrong with `format`. */
  constructor(format: string) {
    const tokens = tokensOf(format.trim()).flatMap((token) => tokensOf(SHORTHANDS[token] ?? token));
    const pieces = tokens.map((token, at) => {
      const touchesNumber = [tokens[at - 1], tokens[at + 1]].some((it) => NUMERIC_DIRECTIVE.test(it ?? ""));
      return this.#compile(token, touchesNumber);
    });
    if (this.#letters.length === 0) {
      throw new RangeError(`'${format}' has no % directive; write it like '%d.%m.%Y %H:%M:%S'`);
    }
    if (this.#letters.includes("I") && !this.#letters.includes("p")) {
      throw new RangeError(`'${format}' has %I but no %p for AM or PM; use %H for a 24-hour tracker`);
    }
    this.#pattern = new RegExp(`^${pieces.join("")}$`, "i");
  }

  /** The instant; NaN if the date, time of day or zone does not exist; undefined if the text does not fit. */
  read(text: string, zone: Zone): number | undefined {
    const match = this.#pattern.exec(text);
    if (!match) return undefined;
    const parts: Parts = {};
    this.#letters.forEach((letter, at) => parts[letter] = match[at + 1]);
    const fraction = parts.f ?? parts.L ?? "";
    if (parts.s !== undefined) return fromSeconds(parts.s, fraction);
    const wallTime = dateOf(parts) + clockOf(parts) + millisOfFraction(fraction);
    const mark = parts.z ?? parts.Z;
    return mark === undefined ? zone.instantOf(wallTime) : instantMarked(wallTime, mark);
  }

  #compile(token: string, touchesNumber: boolean): string {
    if (token === "%%") return "%";
    if (token.trim() === "") return "\\s+";
    if (token[0] !== "%") return token.replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
    const letter = token.replace(/^%-?/, "");
    const matches = DIRECTIVES[letter];
    if (matches === undefined) {
      const known = [...Object.keys(DIRECTIVES).map((it) => `%${it}`), ...Object.keys(SHORTHANDS), "%%"];
      throw new RangeError(`${token} is not a time directive; use ${known.join(" ")}`);
    }
    this.#letters.push(letter);
    if (typeof matches === "string") return `(${matches})`;
    // With nothing between the numbers, only their width tells 2024-1-11 from 2024-11-1.
    const padded = touchesNumber && token[1] !== "-";
    return padded ? `([ \\d]\\d{${matches - 1}})` : `( ?\\d{1,${matches}})`;
  }
}

/** Throws a RangeError if `format` is not a pattern that can be read. */
export function checkTimeFormat(format: string): void {
  new TimeFormat(format);
}

function tokensOf(format: string): string[] {
  return format.match(TOKEN) ?? [];
}

function fromSeconds(seconds: string, fraction: string): number {
  const whole = Math.abs(Number(seconds)) * 1000 + millisOfFraction(fraction);
  if (seconds[0] !== "-") return whole;
  return 0 - whole - (/[1-9]/.test(fraction.slice(3)) ? 1 : 0);
}

function dateOf({ Y, y, m, b, B, d, e, j }: Parts): number {
  const year = y === undefined ? Number(Y ?? 1970) : Number(y) + (y < "69" ? 2000 : 1900);
  if (j !== undefined) {
    const midnight = midnightOf(year, 1, 1) + (Number(j) - 1) * DAY;
    return Number(j) >= 1 && midnight < midnightOf(year + 1, 1, 1) ? midnight : NaN;
  }
  const monthName = b ?? B;
  return midnightOf(year, monthName ? monthNamed(monthName) : Number(m ?? 1), Number(d ?? e ?? 1));
}

function clockOf({ H, I, p, M, S }: Parts): number {
  const hour = Number(H ?? I ?? 0);
  return timeOfDay(p ? hourOfDay(hour, p) : hour, Number(M ?? 0), Number(S ?? 0));
}
