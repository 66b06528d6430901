// The fast path for the spelling that programs write: 2024-03-24T09:30:00, then perhaps .123, then Z or +01:00.

import { HOUR, midnightOf, MINUTE, timeOfDay } from "./calendar.ts";
import type { Zone } from "./zone.ts";

const SECONDS_END = "2024-03-24T09:30:00".length;

/** The instant, or NaN for a text that is spelt in any other way or names no real time. */
export function readRfc3339(text: string, zone: Pick<Zone, "instantOf">): number {
  if (text.length < SECONDS_END || text[4] !== "-" || text[7] !== "-") return NaN;
  if ((text[10] !== "T" && text[10] !== " ") || text[13] !== ":" || text[16] !== ":") return NaN;
  let wallTime = midnightOf(pairAt(text, 0) * 100 + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8)) +
    timeOfDay(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17));

  // The end of a day, 24:00:00, is left to the slower path.
  if (pairAt(text, 11) === 24) return NaN;

  let at = SECONDS_END;
  if (at < text.length && text[at] === ".") {
    for (at++; at < text.length; at++) {
      const digit = digitAt(text, at);
      if (Number.isNaN(digit)) break;
      const place = at - SECONDS_END;
      if (place <= 3) wallTime += digit * (place === 1 ? 100 : place === 2 ? 10 : 1);
    }
    if (at === SECONDS_END + 1) return NaN;
  }

  if (at === text.length) return zone.instantOf(wallTime);
  const sign = text[at];
  if (sign === "Z") return at + 1 === text.length ? wallTime : NaN;
  if ((sign !== "+" && sign !== "-") || at + 6 !== text.length || text[at + 3] !== ":") return NaN;
  const hours = pairAt(text, at + 1);
  const minutes = pairAt(text, at + 4);
  if (hours > 23 || minutes > 59) return NaN;
  const offset = hours * HOUR + minutes * MINUTE;
  return sign === "+" ? wallTime - offset : wallTime + offset;
}

/** The digits below the millisecond of a text that `readRfc3339` has read. */
export function nanosOfRfc3339(text: string): number {
  if (text[SECONDS_END] !== ".") return 0;
  let nanos = 0;
  for (let place = 1, worth = 1e8; place <= 9; place++, worth /= 10) {
    const digit = digitAt(text, SECONDS_END + place);
    if (Number.isNaN(digit)) break;
    if (place > 3) nanos += digit * worth;
  }
  return nanos;
}

function digitAt(text: string, at: number): number {
  const digit = text.charCodeAt(at) - 0x30;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}

function pairAt(text: string, at: number): number {
  return digitAt(text, at) * 10 + digitAt(text, at + 1);
}
