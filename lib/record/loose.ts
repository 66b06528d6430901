// Ids that are equal where a person would call two values the same: whatever their letter case, surrounding
// blanks and Unicode normal form; as exact decimals if they read as amounts; as instants if they read as times.

import { readRfc3339 } from "../time/rfc3339.ts";
import { readSpelling } from "../time/spellings.ts";
import { dayFirstShownBy, wallTimeOf, withMonthFirst, type WrittenTime } from "../time/written_time.ts";
import { type Zone, zoneNamed } from "../time/zone.ts";
import { instantMarked } from "../time/zone_marks.ts";
import { type DecimalMark, parseAmount } from "./amounts.ts";
import { formatDecimal } from "./decimal.ts";
import { containerId, keyIdOf, type KeyIds, stringId } from "./key.ts";
import { unquote } from "./members.ts";

export interface Conventions {
  /** Of times without an offset. UTC by default. */
  zone?: string;
  /** Settles `1,234` and `1.234`. A point by default. */
  decimalMark?: DecimalMark;
  /** Settles `03/04/2024`, which is otherwise text. */
  isDayFirst?: boolean;
}

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)? ?(?:(z)|([+-]\d\d):?(\d\d)?)?)?$/;
const PLAIN_INTEGER = /^[1-9]\d{0,30}$/;
const ASCII = /^[ -~]*$/;
/** A CSV file has this before a cell that a spreadsheet would take for a formula. */
const FORMULA_GUARD = /^'(?=[=+\-@])/;
/** Every spelling of a date has a day and a year. This spares most other texts the patterns of them all. */
const MAY_BE_DATE = /^(?=.*\d\D+\d|\d{8})(?:[\d[+-]|[adfjmnostw][a-z]{2})[^]{5,200}$/i;

export function looseIds({ zone, decimalMark = ".", isDayFirst }: Conventions = {}): KeyIds {
  const timeZone = zoneNamed(zone);
  return function looseId(json: string): string {
    if (json[0] === "{" || json[0] === "[") return containerId(json, looseId);
    if (json === "true" || json === "false") return json;
    if (json[0] !== '"') return keyIdOf(json);
    const written = unquote(json).trim().replace(FORMULA_GUARD, "");
    if (PLAIN_INTEGER.test(written)) return written;
    const isAscii = ASCII.test(written);
    const text = isAscii ? written : written.normalize("NFKC").trim();
    const amount = parseAmount(text, decimalMark);
    if (amount !== undefined) return keyIdOf(formatDecimal(amount));
    // By way of capitals, so that ß and SS come to the same. A change of case can undo the normal form.
    const folded = isAscii
      ? text.toLowerCase()
      : text.toLowerCase().toUpperCase().toLowerCase().normalize("NFKC");
    return isoInstantId(folded, timeZone) ?? spelledInstantId(text, timeZone, isDayFirst) ?? stringId(folded);
  };
}

function isoInstantId(text: string, zone: Zone): string | undefined {
  const parts = ISO_TIME.exec(text);
  if (parts === null) return undefined;
  const [, date, clock = "00:00", seconds = ":00", fraction = "", utc, hours, minutes = "00"] = parts;
  const offset = utc !== undefined ? "Z" : hours !== undefined ? `${hours}:${minutes}` : "";
  const instant = readRfc3339(`${date}T${clock}${seconds}${offset}`, zone);
  return instantId(instant, fraction);
}

/** The date and time in a text, if it has any of the spellings that need no format, and a year. */
export function writtenTimeIn(text: string): WrittenTime | undefined {
  const written = MAY_BE_DATE.test(text) ? readSpelling(text) : undefined;
  return written?.year === undefined ? undefined : written;
}

export function spelledInstantId(text: string, zone: Zone, isDayFirst?: boolean): string | undefined {
  let written = writtenTimeIn(text);
  if (written === undefined) return undefined;
  if (written.isOrderOpen && written.day !== written.month) {
    const hasDayFirst = dayFirstShownBy(written) ?? isDayFirst;
    if (hasDayFirst === undefined) return undefined;
    if (!hasDayFirst) written = withMonthFirst(written);
  }
  const { year, mark, clock, nanos } = written;
  const millis = clock % 1000;
  const wallTime = wallTimeOf(written, year!) - millis;
  if (Number.isNaN(wallTime)) return undefined;
  const instant = mark === undefined ? zone.instantOf(wallTime) : instantMarked(wallTime, mark, zone);
  return instantId(instant, String(millis * 1e6 + nanos).padStart(9, "0"));
}

/** `instant` is in whole seconds, and `fraction` has the digits after them. */
function instantId(instant: number, fraction: string): string | undefined {
  return Number.isNaN(instant) ? undefined : `\0@${instant}+${keyIdOf(`0.${fraction}0`)}`;
}
