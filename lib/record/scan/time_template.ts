// A template lets the scanners read the times that differ from a known one in their digits alone. It is only a
// guess at which digit is which, and is used if the reference reader takes made-up times of its form in the same way.

import { encode } from "../../bytes.ts";
import { MINUTE, MONTH_PATTERN, monthNamed } from "../../time/calendar.ts";
import { BadTime, TimeReader, type TimeSettings, type TimeState } from "../../time/parse_time.ts";
import { UTC, zoneNamed } from "../../time/zone.ts";
import { instantMarked, OFFSET_PATTERN } from "../../time/zone_marks.ts";
import { Unsettled } from "../../unsettled.ts";
import * as layout from "./layout.ts";

const raw = String.raw;
const YEAR = raw`(?<year>\d{4})`;
const MONTH = raw`(?:(?<month>\d\d?)|(?<monthName>${MONTH_PATTERN}))`;
const DAY = raw`(?<day>\d\d?)`;
const DATES = [
  ...[[YEAR, MONTH, DAY], [DAY, MONTH, YEAR], [MONTH, DAY, YEAR]].map((parts) => parts.join("[ ,./-]{1,2}")),
  raw`${YEAR}(?<month>\d\d)(?<day>\d\d)`,
];
const CLOCK = raw`[ ,:T-]{0,2}(?<hour>\d\d|\d(?=[:.]))[:.]?(?<minute>\d\d)` +
  raw`(?:[:.]?(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?(?: ?(?<half>[ap])m)?`;
const MARK = ` ?(?:UTC|GMT)??(?<mark>${OFFSET_PATTERN}|[a-z]{1,5})(?: [a-z]{3,5})?`;
const FORMS = DATES.map((date) => new RegExp(`^${date}(?:${CLOCK}(?:${MARK})?)?$`, "di"));

/** In the order of `TEMPLATE_PLACES`. */
const PARTS = ["year", "month", "day", "hour", "minute", "second", "fraction"];
/**
 * A part takes as many of the last digits as it has. The first probe's parts all differ, and its day could be a
 * month, so a reader that would have to guess shows that. The second has leading zeros and midnight.
 */
const PROBES = [
  ["2031", "11", "12", "14", "25", "36", "987654321"],
  ["1999", "03", "07", "00", "00", "00", "000000000"],
];
const HOURS_OF_HALF = ["12", "04"];
/** No time names this zone, so it shows whether the reader takes a mark for one. */
const PROBE_ZONE = { name: "+00:07", offset: 7 * MINUTE };

/** The template for a text that has been read, if it has one. `state` is the reader's after that. */
export function templateOf(text: string, settings: TimeSettings, state: TimeState): Uint8Array | undefined {
  if (text.length > layout.TEMPLATE_LENGTH) return undefined;
  for (const pattern of FORMS) {
    const match = pattern.exec(text);
    const form = match && new TimeForm(match);
    if (form && PROBES.every((_, probe) => form.holds(probe, settings, state))) return form.template();
  }
}

class TimeForm {
  private readonly text: string;
  /** For each part, where its digits start and end. */
  private readonly spans: ([number, number] | undefined)[];
  /** 0 unless it is named. */
  private readonly month: number;
  /** The hour at which its half of the day starts, if it has one. */
  private readonly half: number | undefined;
  private readonly offset: number | undefined;
  /** In upper case, and empty if there is none. */
  private readonly mark: string;

  constructor({ input, indices, groups }: RegExpExecArray) {
    const { monthName, half, mark } = groups!;
    this.text = input;
    this.mark = mark?.toUpperCase() ?? "";
    this.spans = PARTS.map((part) => indices!.groups![part]);
    this.month = monthName === undefined ? 0 : monthNamed(monthName);
    this.half = half === undefined ? undefined : half.toLowerCase() === "p" ? 12 : 0;
    this.offset = mark === undefined ? undefined : -instantMarked(0, mark, UTC);
  }

  holds(probe: number, settings: TimeSettings, state: TimeState): boolean {
    const { spans, half, offset = PROBE_ZONE.offset } = this;
    if (zoneNamed(settings.zone).meansOtherwise?.(this.mark, offset)) return false;
    const wanted = half === undefined ? PROBES[probe]! : PROBES[probe]!.with(3, HOURS_OF_HALF[probe]!);
    const parts = spans.map((span, index) => span ? wanted[index]!.slice(span[0] - span[1]) : "");
    const [year, month, day, hour, minute, second] = parts.map(Number) as [number, ...number[]];
    const hourOfDay = half === undefined ? hour : hour! % 12 + half;
    const nanos = Number(parts.at(-1)!.padEnd(9, "0"));
    const time = Date.UTC(year, (this.month || month!) - 1, day, hourOfDay, minute, second, nanos / 1e6) -
      offset;
    const reader = new TimeReader({ ...settings, zone: PROBE_ZONE.name });
    reader.state = structuredClone(state);
    try {
      return reader.fromString(this.withParts(parts)) === time && reader.nanos === nanos % 1e6;
    } catch (thrown) {
      if (thrown instanceof BadTime || thrown instanceof Unsettled) return false;
      throw thrown;
    }
  }

  template(): Uint8Array {
    const { spans, half = -1, offset = layout.LOCAL_TIME } = this;
    const bytes = new Uint8Array(layout.TEMPLATE_BYTES);
    bytes.set(encode(this.withParts(spans.map((span) => span ? "\0".repeat(span[1] - span[0]) : ""))));
    bytes.set(spans.flatMap((span) => span ?? [0, 0]), layout.TEMPLATE_PLACES);
    bytes[layout.TEMPLATE_LENGTH] = this.text.length;
    bytes[layout.TEMPLATE_MONTH] = this.month;
    bytes[layout.TEMPLATE_HALF] = half;
    new Int32Array(bytes.buffer)[layout.TEMPLATE_OFFSET >> 2] = offset;
    return bytes;
  }

  private withParts(parts: string[]): string {
    return this.spans.reduce(
      (text, span, index) => span ? text.slice(0, span[0]) + parts[index] + text.slice(span[1]) : text,
      this.text,
    );
  }
}
