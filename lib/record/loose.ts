// Ids that are equal where a person would call two values the same: whatever their letter case, surrounding
// blanks and Unicode normal form; as exact decimals if they read as amounts; as instants if they read as ISO times.

import { readRfc3339 } from "../time/rfc3339.ts";
import { type Zone, zoneNamed } from "../time/zone.ts";
import { type DecimalMark, parseAmount } from "./amounts.ts";
import { formatDecimal } from "./decimal.ts";
import { containerId, keyIdOf, type KeyIds, stringId } from "./key.ts";
import { unquote } from "./members.ts";

export interface Conventions {
  /** Of times without an offset. UTC by default. */
  zone?: string;
  /** Settles `1,234` and `1.234`. A point by default. */
  decimalMark?: DecimalMark;
}

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)? ?(?:(z)|([+-]\d\d):?(\d\d)?)?)?$/;
const PLAIN_INTEGER = /^[1-9]\d{0,30}$/;
const ASCII = /^[ -~]*$/;

/** The ids of an input's compared values that are no amounts. */
export function keyIdsFor(loose: boolean | undefined, conventions: Conventions): KeyIds {
  return loose ? looseIds(conventions) : keyIdOf;
}

export function looseIds({ zone, decimalMark = "." }: Conventions = {}): KeyIds {
  const timeZone = zoneNamed(zone);
  return function looseId(json: string): string {
    if (json[0] === "{" || json[0] === "[") return containerId(json, looseId);
    if (json === "true" || json === "false") return json;
    if (json[0] !== '"') return keyIdOf(json);
    const written = unquote(json).trim();
    if (PLAIN_INTEGER.test(written)) return written;
    const isAscii = ASCII.test(written);
    const text = isAscii ? written : written.normalize("NFKC").trim();
    const amount = parseAmount(text, decimalMark);
    if (amount !== undefined) return keyIdOf(formatDecimal(amount));
    // By way of capitals, so that ß and SS come to the same. A change of case can undo the normal form.
    const folded = isAscii
      ? text.toLowerCase()
      : text.toLowerCase().toUpperCase().toLowerCase().normalize("NFKC");
    return instantId(folded, timeZone) ?? stringId(folded);
  };
}

function instantId(text: string, zone: Zone): string | undefined {
  const parts = ISO_TIME.exec(text);
  if (parts === null) return undefined;
  const [, date, clock = "00:00", seconds = ":00", fraction = "", utc, hours, minutes = "00"] = parts;
  const offset = utc !== undefined ? "Z" : hours !== undefined ? `${hours}:${minutes}` : "";
  const instant = readRfc3339(`${date}T${clock}${seconds}${offset}`, zone);
  return Number.isNaN(instant) ? undefined : `\0@${instant}+${keyIdOf(`0.${fraction}0`)}`;
}
