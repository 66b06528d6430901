// From the value of a time field to epoch milliseconds.

import type { TimeUnit } from "./duration.ts";
import { bareText } from "../cell_text.ts";
import { MAX_TIME } from "../limits.ts";
import { type Question, Unsettled } from "../unsettled.ts";
import * as bad from "./bad_time.ts";
import {
  afterReading,
  type ClockSequence,
  instantInSequence,
  isDayOfChange,
  MOST_JITTER,
  NO_READINGS,
  onCurrentDay,
} from "./clock_sequence.ts";
import {
  type DateLikeness,
  isCompactDate,
  likenessOf,
  likenessWarning,
  narrowLikeness,
} from "./date_like_numbers.ts";
import {
  epochMillis,
  epochNanos,
  type EpochNumber,
  lengthsLikelyIn,
  likelyUnit,
  parseEpochNumber,
} from "./epoch_number.ts";
import { type LatestDate, supplyYear } from "./missing_years.ts";
import { nanosOfRfc3339, readRfc3339 } from "./rfc3339.ts";
import { readSpelling } from "./spellings.ts";
import { TimeFormat } from "./time_format.ts";
import { dayFirstShownBy, wallTimeOf, withMonthFirst, type WrittenTime } from "./written_time.ts";
import { UTC, type Zone, zoneNamed } from "./zone.ts";
import { instantMarked } from "./zone_marks.ts";

export { BadTime } from "./bad_time.ts";

export interface TimeSettings {
  unit?: TimeUnit;
  format?: string;
  zone?: string;
  /** Where times without a year start. */
  year?: number;
  /** The time field, if the input is a file. The reader may then throw `Unsettled` to learn of its other rows. */
  askAbout?: string;
}

/** What an input's times have shown so far. Plain data, which a checkpoint keeps. */
export interface TimeState {
  /** As given, or as the first number has decided. */
  unit?: TimeUnit;
  /** The first number was a date such as "20240304", and so are the others. */
  isCompact?: true;
  /** While all numbers have looked like dates. */
  likeness?: DateLikeness;
  /** Of dates such as 03/04/2024, with the one that showed it; `null` if no row of the file does. */
  order?: { isDayFirst: boolean; shownBy: string } | null;
  latest?: LatestDate;
  /** The first number whose size speaks for another unit than the first number's did. */
  oddNumber?: { text: string; unit: TimeUnit; isTold: boolean };
  /** Of the times of day without a date, or else of the local times on days when the clock changes. */
  sequence?: ClockSequence;
  /** The file has been looked at for whether it is in order. */
  isSurveyed?: true;
}

/** The times that a scanner may read by itself. The others it must leave to the reader, in input order. */
export interface PlainReadings {
  /** Of numbers, bare or in strings. `undefined` while it may read none. It changes only at a time left to the reader. */
  unit: TimeUnit | undefined;
  /** Bit n is set if such a number may have n digits before its point. */
  lengths: number;
  /** ISO 8601: none, those with `Z` or an offset, or also those without, as UTC. It never changes. */
  dates: "none" | "withOffset" | "utc";
}

/** No date is this long, and patterns need not be quick on a text that is. */
const MAX_DATE_LENGTH = 200;
/** Ten years of a statement's dates. */
const MOST_REMEMBERED = 4096;
/** A file whose first so many times are in order is taken to be so throughout, until it shows otherwise. */
const MOST_SURVEYED = 20_000;
const ANY_LENGTH = -1;

/** Reads the times of one input, floored to whole milliseconds. */
export class TimeReader {
  state: TimeState;
  /** The nanoseconds, 0 to 999,999, by which the time read last lies after its millisecond. */
  nanos = 0;
  readonly #settings: TimeSettings;
  readonly #format: TimeFormat | undefined;
  readonly #zone: Zone;
  readonly #local = { instantOf: (wallTime: number): number => this.#fromLocal(wallTime) };
  /** Dates that were read before, and that mean the same wherever they stand. */
  readonly #remembered = new Map<string, number>();
  /** A time without a year means the same only until another has moved `latest`. A busy log repeats it many times. */
  #lastWithoutYear: { text: string; time: number; latest: LatestDate } | undefined = undefined;

  /** Throws a RangeError for a format or zone that does not exist. */
  constructor(settings: TimeSettings) {
    this.#settings = settings;
    this.state = { unit: settings.unit };
    this.#format = settings.format === undefined ? undefined : TimeFormat.of(settings.format);
    this.#zone = zoneNamed(settings.zone);
  }

  get unit(): TimeUnit | undefined {
    return this.state.unit;
  }

  get plainReadings(): PlainReadings {
    if (this.#format) return { unit: undefined, lengths: 0, dates: "none" };
    const { unit, likeness } = this.state;
    const lengths = unit && this.#watchesUnit ? lengthsLikelyIn(unit) : ANY_LENGTH;
    return { unit: likeness ? undefined : unit, lengths, dates: this.#zone === UTC ? "utc" : "withOffset" };
  }

  /** Takes the spelling of a JSON number. Throws BadTime. */
  fromNumber(text: string): number {
    const number = this.#format ? undefined : parseEpochNumber(text);
    if (number === undefined || this.state.isCompact && isCompactDate(text)) return this.#fromDate(text);
    return this.#fromEpoch(number, text);
  }

  /** Takes the content of a JSON string. Throws BadTime, or `Unsettled` if it may. */
  fromString(text: string): number {
    const time = this.#format ? NaN : readRfc3339(text, this.#local);
    if (!Number.isNaN(time)) {
      this.nanos = nanosOfRfc3339(text);
      return time;
    }
    text = bareText(text);
    const last = this.#lastWithoutYear;
    const known = last?.text === text && last.latest === this.state.latest
      ? last.time
      : this.#remembered.get(text);
    if (known !== undefined) {
      this.nanos = 0;
      return known;
    }
    const { state } = this;
    if (state.unit === undefined && !this.#format && isCompactDate(text)) state.isCompact = true;
    return state.isCompact ? this.#fromDate(text) : this.fromNumber(text);
  }

  /** For a time that is not wanted. If it has no year, it still shows when the next year begins. */
  passOver(text: string): void {
    const written = this.#parse(bareText(text));
    if (written === undefined || written.year !== undefined) return;
    const { year, latest } = this.#supplyYear(written);
    const wallTime = wallTimeOf(written, year);
    if (Number.isNaN(wallTime)) return;
    this.state.latest = latest;
    const { sequence = NO_READINGS } = this.state;
    if (written.isClockAlone) this.state.sequence = afterReading(sequence, onCurrentDay(sequence, wallTime));
  }

  /** Each once: of numbers that differ in unit, and of at least `count` numbers that have all looked like dates. */
  takeWarning(count: number): string | undefined {
    const { likeness, unit, oddNumber } = this.state;
    if (oddNumber?.isTold === false) {
      this.state.oddNumber = { ...oddNumber, isTold: true };
      return `the time ${oddNumber.text} looks like ${oddNumber.unit} by its size, but is read as ${unit} as the first ` +
        "time was; mend the odd ones with --set, or name the unit of all with --time-unit";
    }
    if (likeness === undefined || likeness.count < count) return undefined;
    this.state.likeness = undefined;
    return likenessWarning(likeness, unit!);
  }

  /** Whether the unit is a guess that no number has contradicted yet. */
  get #watchesUnit(): boolean {
    return this.#settings.unit === undefined && this.state.oddNumber === undefined;
  }

  #fromEpoch(number: EpochNumber, text: string): number {
    const { state } = this;
    const unit = state.unit ?? likelyUnit(number);
    const time = epochMillis(number, unit);
    if (Math.abs(time) > MAX_TIME) throw bad.numberOutOfRange(text, unit);
    if (this.#watchesUnit && likelyUnit(number) !== unit) {
      state.oddNumber = { text, unit: likelyUnit(number), isTold: false };
    }
    if (state.likeness) state.likeness = narrowLikeness(state.likeness, text);
    // Among compact dates no unit is kept, or a scanner would take those for numbers too.
    else if (state.unit === undefined && !state.isCompact) {
      Object.assign(state, { unit, likeness: likenessOf(text) });
    }
    this.nanos = epochNanos(number, unit);
    return time;
  }

  #fromDate(text: string): number {
    const { format } = this.#settings;
    let written = this.#parse(text);
    if (written === undefined) throw bad.unreadable(text, format, this.state.isCompact);
    if (written.isOrderOpen) written = this.#inOrder(written, text);
    const supplied = written.year === undefined ? this.#supplyYear(written) : undefined;
    let wallTime = wallTimeOf(written, written.year ?? supplied!.year);
    if (Number.isNaN(wallTime)) throw bad.impossible(text, format, supplied?.year);
    const { mark, isMail, isClockAlone } = written;
    const { sequence } = this.state;
    if (isClockAlone) wallTime = this.#inSequence(wallTime, (known) => onCurrentDay(known, wallTime));
    const time = mark !== undefined
      ? instantMarked(wallTime, mark, this.#zone, isMail)
      : (isClockAlone ? this.#zone : this.#local).instantOf(wallTime);
    if (Number.isNaN(time)) throw bad.unknownZone(text, mark!);
    if (Math.abs(time) > MAX_TIME) throw bad.dateOutOfRange(text);

    this.nanos = written.nanos;
    if (supplied) this.state.latest = supplied.latest;
    if (written.nanos > 0 || sequence !== this.state.sequence) return time;
    if (supplied) this.#lastWithoutYear = { text, time, latest: supplied.latest };
    else this.#remember(text, time);
    return time;
  }

  #fromLocal(wallTime: number): number {
    const zone = this.#zone;
    const first = zone.instantOf(wallTime);
    if (zone === UTC || Number.isNaN(first) || !isDayOfChange(wallTime, zone)) return first;
    return this.#inSequence(first, (known) => instantInSequence(known, wallTime, zone));
  }

  /** Places a reading after those before it. `first` is its earliest meaning, which needs no order. */
  #inSequence(first: number, place: (known: ClockSequence) => number): number {
    const { state, state: { sequence = NO_READINGS } } = this;
    const time = place(sequence);
    const field = this.#settings.askAbout;
    if (time !== first && field !== undefined && !state.isSurveyed) {
      state.isSurveyed = true;
      throw new Unsettled(this.#orderQuestion(field));
    }
    state.sequence = afterReading(sequence, time);
    return time;
  }

  /** Reads the file's times from its start as if they were in order, to see whether they then are. */
  #orderQuestion(field: string): Question {
    const { state, state: { unit, isCompact, order } } = this;
    const trial = new TimeReader(this.#settings);
    trial.state = { unit, isCompact, order: order ?? null, isSurveyed: true };
    let [seen, count] = [NO_READINGS, 0];
    const consider = (text: string): boolean => {
      try {
        seen = afterReading(seen, trial.fromString(text));
      } catch (thrown) {
        if (!(thrown instanceof bad.BadTime)) throw thrown;
      }
      if (seen.disorder > state.sequence!.disorder) {
        state.sequence = { ...state.sequence!, disorder: seen.disorder };
      }
      return seen.disorder > MOST_JITTER || ++count === MOST_SURVEYED;
    };
    return { field, consider, concernsOrder: true };
  }

  #supplyYear(written: WrittenTime): { year: number; latest: LatestDate } {
    return supplyYear(written, this.state.latest, this.#settings.year ?? 1970);
  }

  #parse(text: string): WrittenTime | undefined {
    if (text.length > MAX_DATE_LENGTH) return undefined;
    return this.#format ? this.#format.read(text) : readSpelling(text);
  }

  #inOrder(written: WrittenTime, text: string): WrittenTime {
    const { state } = this;
    const field = this.#settings.askAbout;
    if (field === undefined) throw bad.openOrder(text);
    if (state.order === undefined && !this.#learnOrder(text)) {
      state.order = null;
      throw new Unsettled({ field, consider: (other) => this.#learnOrder(bareText(other)) });
    }
    if (!state.order) throw bad.openOrder(text);
    const { isDayFirst, shownBy } = state.order;
    if (dayFirstShownBy(written) === !isDayFirst) throw bad.otherOrder(text, shownBy, isDayFirst);
    return isDayFirst ? written : withMonthFirst(written);
  }

  /** Says whether the text shows the order. */
  #learnOrder(text: string): boolean {
    const written = this.#parse(text);
    const isDayFirst = written?.isOrderOpen ? dayFirstShownBy(written) : undefined;
    if (isDayFirst !== undefined) this.state.order = { isDayFirst, shownBy: text };
    return isDayFirst !== undefined;
  }

  #remember(text: string, time: number): void {
    if (this.#remembered.size === MOST_REMEMBERED) this.#remembered.clear();
    this.#remembered.set(text, time);
  }
}
