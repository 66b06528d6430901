// Teaches the scanners an input's local times, from those that the reference reader has had to read: where their
// digits stand, as in 24.03.2024 09:30, and the zone's offset on the days around them.

import { encode } from "../../bytes.ts";
import { DAY } from "../../time/calendar.ts";
import { BadTime, TimeReader, type TimeSettings, type TimeState } from "../../time/parse_time.ts";
import { UTC, type Zone, zoneNamed } from "../../time/zone.ts";
import { Unsettled } from "../../unsettled.ts";
import type { Arena } from "../arena.ts";
import * as layout from "./layout.ts";

/** Each letter stands for a digit, and `_` for the character that the input has there. */
const DATES = ["YYYY_MM_DD", "DD_MM_YYYY", "MM_DD_YYYY", "YYYYMMDD"];
const CLOCKS = ["", "_hh_mm", "_hh_mm_ss", "hhmmss"];
const TEMPLATES = DATES.flatMap((date) => CLOCKS.map((clock) => date + clock));
const PARTS = ["YYYY", "MM", "DD", "hh", "mm", "ss"];
/** Its parts all differ, and its day could be a month, so a reader that would have to guess shows that. */
const PROBE = [2031, 11, 12, 14, 25, 36];
const MOST_TRIES = 8;
const DAYS_AROUND = 200;

export class TimeHints {
  private readonly zone: Zone;
  /** A word for each day, or absent in UTC. */
  private readonly offsets: Int32Array | undefined;
  private triesLeft = MOST_TRIES;

  /** `plan` is the address of the plan that they are for. */
  constructor(
    private readonly arena: Arena,
    private readonly plan: number,
    private readonly settings: TimeSettings,
  ) {
    this.zone = zoneNamed(settings.zone);
    if (this.zone === UTC) return;
    const address = arena.reserveZeroed(4 * layout.OFFSET_DAYS);
    this.offsets = new Int32Array(arena.bytes.buffer, address, layout.OFFSET_DAYS);
    arena.words[plan + layout.PLAN_DAY_OFFSETS >> 2] = address;
  }

  /** Takes a string that has been read as `time`, and the reader's state after it. */
  learn(text: string, time: number, state: TimeState): void {
    const day = Math.floor(time / DAY);
    if (this.offsets?.[day] === 0) this.learnOffsetsAround(day, this.offsets);
    if (this.triesLeft === 0) return;
    const template = TEMPLATES.find((template) => this.holds(template, text, state));
    this.triesLeft = template === undefined ? this.triesLeft - 1 : 0;
    if (template !== undefined) this.publish(template, text);
  }

  /** Whether the text has that form, and the reader takes another of that form in the same way. */
  private holds(template: string, text: string, state: TimeState): boolean {
    if (text.replace(/[ ./:T-]/g, "_").replace(/\d/g, "0") !== template.replace(/[^_]/g, "0")) return false;
    const probe = PARTS.reduce((probe, part, index) => probe.replace(part, String(PROBE[index])), template)
      .replace(/_/g, (_, at) => text[at]!);
    const [year, month, day, ...clock] = PROBE.filter((_, index) => template.includes(PARTS[index]!));
    const reader = new TimeReader({ ...this.settings, zone: undefined });
    reader.state = structuredClone(state);
    try {
      return reader.fromString(probe) === Date.UTC(year!, month! - 1, day, ...clock);
    } catch (thrown) {
      if (thrown instanceof BadTime || thrown instanceof Unsettled) return false;
      throw thrown;
    }
  }

  private publish(template: string, text: string): void {
    const bytes = new Uint8Array(layout.TEMPLATE_BYTES);
    bytes.set(encode(text.replace(/\d/g, "\0")));
    bytes[layout.TEMPLATE_LENGTH] = text.length;
    bytes.set(PARTS.map((part) => template.indexOf(part)), layout.TEMPLATE_PLACES);
    Atomics.store(this.arena.words, this.plan + layout.PLAN_TEMPLATE >> 2, this.arena.keep(bytes));
  }

  private learnOffsetsAround(middle: number, offsets: Int32Array): void {
    const offsetAt = (wallTime: number): number => wallTime - this.zone.instantOf(wallTime);
    for (
      let day = Math.max(0, middle - DAYS_AROUND);
      day < Math.min(middle + DAYS_AROUND, offsets.length);
      day++
    ) {
      const offset = offsetAt(day * DAY);
      offsets[day] = offset === offsetAt((day + 1) * DAY - 1)
        ? offset + layout.OFFSET_BIAS
        : layout.OFFSET_CHANGES;
    }
  }
}
