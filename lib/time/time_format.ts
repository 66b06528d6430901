// The strptime-like patterns of --time-format. A part that the pattern lacks is that of 1 January, 00:00:00.

import { MONTH_PATTERN, monthNamed, WEEKDAY_PATTERN } from "./calendar.ts";
import { epochMillis, epochNanos, parseEpochNumber } from "./epoch_number.ts";
import { clockOf, type WrittenTime } from "./written_time.ts";
import { OFFSET_PATTERN } from "./zone_marks.ts";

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
  p: "[ap]\\.?m\\.?",
  b: MONTH_PATTERN,
  B: MONTH_PATTERN,
  a: WEEKDAY_PATTERN,
  A: WEEKDAY_PATTERN,
  z: `Z|${OFFSET_PATTERN}`,
  Z: `[a-z]+(?:/[\\w+-]+)*|${OFFSET_PATTERN}`,
};
const SHORTHANDS: Record<string, string> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S" };
const NUMERIC_DIRECTIVE = /^%-?[YymdejHIMSfLs]$/;
const TOKEN = /%-?.?|\s+|./gsu;

/** The text that each directive matched, by its letter. */
type Parts = Record<string, string | undefined>;

/** Messages try a few patterns for every bad time, and those follow the input's spellings. */
const MOST_COMPILED = 256;

export class TimeFormat {
  static readonly #compiled = new Map<string, TimeFormat>();
  readonly #letters: string[] = [];
  readonly #pattern: RegExp;

  /** Throws a RangeError that says what is wrong with `format`. */
  static of(format: string): TimeFormat {
    const compiled = TimeFormat.#compiled;
    if (compiled.size === MOST_COMPILED) compiled.clear();
    if (!compiled.has(format)) compiled.set(format, new TimeFormat(format));
    return compiled.get(format)!;
  }

  private constructor(format: string) {
    const tokens = tokensOf(format.trim()).flatMap((token) => tokensOf(SHORTHANDS[token] ?? token));
    const pieces = tokens.map((token, at) => {
      const touchesNumber = [tokens[at - 1], tokens[at + 1]].some((it) => NUMERIC_DIRECTIVE.test(it ?? ""));
      // 9:30AM and 9:30 AM are one spelling.
      if (token.trim() === "" && tokens[at + 1] === "%p") return "";
      if (token === "%p") return `\\s*${this.#compile(token, false)}`;
      return this.#compile(token, touchesNumber);
    });
    if (this.#letters.length === 0) {
      throw new RangeError(`'${format}' has no % directive; write it like '%d.%m.%Y %H:%M:%S'`);
    }
    if (this.#letters.includes("I") && !this.#letters.includes("p")) {
      throw new RangeError(`'${format}' has %I but no %p for AM or PM; use %H for a 24-hour clock`);
    }
    this.#pattern = new RegExp(`^${pieces.join("")}$`, "i");
  }

  /** `undefined` if the text does not fit. Whether the date exists is not checked. */
  read(text: string): WrittenTime | undefined {
    const match = this.#pattern.exec(text);
    if (!match) return undefined;
    const parts: Parts = {};
    this.#letters.forEach((letter, at) => parts[letter] = match[at + 1]);
    return parts.s === undefined ? writtenTimeOf(parts) : fromSeconds(parts.s, parts.f ?? parts.L);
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
  TimeFormat.of(format);
}

function tokensOf(format: string): string[] {
  return format.match(TOKEN) ?? [];
}

function fromSeconds(seconds: string, fraction = "0"): WrittenTime {
  const number = parseEpochNumber(`${seconds}.${fraction}`)!;
  return {
    year: 1970,
    month: 1,
    day: 1,
    clock: epochMillis(number, "s"),
    nanos: epochNanos(number, "s"),
    mark: "Z",
  };
}

function writtenTimeOf({ Y, y, m, b, B, d, e, j, H, I, p, M, S, f, L, z, Z }: Parts): WrittenTime {
  const monthName = b ?? B;
  const dayOfYear = j === undefined ? undefined : Number(j);
  return {
    year: y !== undefined ? Number(y) + (y < "69" ? 2000 : 1900) : Y === undefined ? undefined : Number(Y),
    // With a day of the year, the month only serves to notice New Year.
    month: dayOfYear ? Math.ceil(dayOfYear / 30.5) : monthName ? monthNamed(monthName) : Number(m ?? 1),
    day: Number(d ?? e ?? 1),
    dayOfYear,
    ...clockOf({ hour: H ?? I, minute: M, second: S, fraction: f ?? L, half: p }),
    mark: z ?? Z,
    isClockAlone: (Y ?? y ?? m ?? monthName ?? d ?? e ?? j) === undefined,
  };
}
