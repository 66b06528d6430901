// Teaches the scanners an input's times, from those that the reference reader has had to read: where their digits
// stand, as in 24.03.2024 09:30, and the zone's offset on the days around them.

import { viewOf } from "../../bytes.ts";
import { DAY } from "../../time/calendar.ts";
import { isDayOfChange } from "../../time/clock_sequence.ts";
import type { TimeSettings, TimeState } from "../../time/parse_time.ts";
import { UTC, type Zone, zoneNamed } from "../../time/zone.ts";
import type { Arena } from "../arena.ts";
import { bytes, words } from "../memory.ts";
import * as layout from "./layout.ts";
import { templateOf } from "./time_template.ts";

/** Each month's name, offset and count of digits needs its own, and the scanners try them in turn. */
const MOST_TEMPLATES = 96;
/** Looking for a template costs as much as reading ten times. */
const TIMES_PER_LOOK = 256;
const DAYS_AROUND = 200;

/** Which times a scan reads by itself, as the `TASK_` words of these names have it. */
export interface TimeReadings {
  readonly spellings: number;
  readonly shift: number;
  readonly lengths: number;
  readonly template: number;
}

export function areSameReadings(a: TimeReadings, b: TimeReadings): boolean {
  return a.spellings === b.spellings && a.shift === b.shift && a.lengths === b.lengths &&
    a.template === b.template;
}

export class TimeHints {
  private readonly zone: Zone;
  /** A word for each day, or absent in UTC. */
  private readonly offsets: Int32Array | undefined;
  private readonly templates = new Set<string>();
  private timesRead = 0;

  constructor(
    private readonly arena: Arena,
    private readonly plan: { readonly address: number; readings: TimeReadings },
    private readonly settings: TimeSettings,
  ) {
    this.zone = zoneNamed(settings.zone);
    if (this.zone === UTC) return;
    const address = arena.once(
      `offsets of ${settings.zone}`,
      () => arena.reserveZeroed(4 * layout.OFFSET_DAYS),
    );
    this.offsets = new Int32Array(bytes.buffer, address, layout.OFFSET_DAYS);
    words[plan.address + layout.PLAN_DAY_OFFSETS >> 2] = address;
  }

  /** Takes a string that has been read as `time`, and the reader's state after it. Says whether it had a new template. */
  learn(text: string, time: number, state: TimeState): boolean {
    const day = Math.floor(time / DAY);
    if (this.offsets?.[day] === 0) this.learnOffsetsAround(day, this.offsets);
    if (this.timesRead++ % TIMES_PER_LOOK > 0 || this.templates.size === MOST_TEMPLATES) return false;
    const template = templateOf(text, this.settings, state);
    if (template === undefined || this.templates.has(template.join())) return false;
    this.publish(template);
    return true;
  }

  /** It goes first, as in a file in time order the newest is the likeliest. */
  private publish(template: Uint8Array): void {
    const { arena, plan } = this;
    this.templates.add(template.join());
    viewOf(template).setInt32(layout.TEMPLATE_NEXT, plan.readings.template, true);
    // Parts that learn the same get the same address, and so the same readings.
    plan.readings = { ...plan.readings, template: arena.intern(template) };
  }

  private learnOffsetsAround(middle: number, offsets: Int32Array): void {
    const offsetAt = (wallTime: number): number => wallTime - this.zone.instantOf(wallTime);
    for (
      let day = Math.max(0, middle - DAYS_AROUND);
      day < Math.min(middle + DAYS_AROUND, offsets.length);
      day++
    ) {
      offsets[day] = isDayOfChange(day * DAY, this.zone)
        ? layout.OFFSET_CHANGES
        : offsetAt(day * DAY) + layout.OFFSET_BIAS;
    }
  }
}
