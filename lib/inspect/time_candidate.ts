// A field that may hold the time, read in every way that its values suggest until one way is left.

import { isDigit, MINUS } from "../bytes.ts";
import { bareText } from "../cell_text.ts";
import { JoinedField } from "../record/field.ts";
import { unquote } from "../record/members.ts";
import { unreadable } from "../time/bad_time.ts";
import { formatsOfDigits } from "../time/date_like_numbers.ts";
import { isRareFormat, likelyFormats } from "../time/likely_formats.ts";
import { BadTime, TimeReader, type TimeSettings } from "../time/parse_time.ts";
import { Unsettled } from "../unsettled.ts";
import { Disorder } from "./disorder.ts";

const MOST_READINGS = 10;
/** A reading that has lost this many more values than the best is given up, as each loss costs a message. */
const HOPELESS_LAG = 200;

/** One way to read a field: with a pattern, or as weir does unasked. */
export class Reading {
  disorder = new Disorder();
  readonly times: TimeReader;
  /** Why the first value that was no time was not. */
  fault: string | undefined = undefined;

  constructor(readonly settings: TimeSettings) {
    this.times = new TimeReader(settings);
  }

  get span(): number {
    return this.disorder.max - this.disorder.min;
  }

  /** `undefined` unless it reads dates that start with a day and a month, both in digits. */
  get isDayFirst(): boolean | undefined {
    const first = /^%([dm])[-/]%[dm]/.exec(this.settings.format ?? "")?.[1];
    return first === undefined ? this.times.state.order?.isDayFirst : first === "d";
  }

  /** Says whether the value is a time. */
  add(text: string, isString: boolean): boolean {
    try {
      this.disorder.add(isString ? this.times.fromString(text) : this.times.fromNumber(text));
      return true;
    } catch (thrown) {
      if (!(thrown instanceof BadTime)) throw thrown;
      this.fault ??= thrown.message;
      return false;
    }
  }

  /** A copy that carries on in the given order of day and month. */
  withOrder(isDayFirst: boolean, shownBy: string): Reading {
    const copy = new Reading(this.settings);
    copy.disorder = this.disorder.copy();
    copy.fault = this.fault;
    copy.times.state = { ...this.times.state, order: { isDayFirst, shownBy } };
    return copy;
  }
}

export interface Verdict {
  reading: Reading;
  /** The patterns that fit as well as each other, if the values leave the choice open. */
  rivals?: string[];
}

export class TimeCandidate {
  /** Whether a value has shown a time of day. */
  hasClock = false;
  /** The value of `isDayFirst` that the input's fields have ruled out, for dates that show none. */
  ruledOut: boolean | undefined = undefined;
  private readonly field: JoinedField;
  private readings: Reading[];
  private first: string | undefined = undefined;
  private readonly triedFormats = new Set<string>();
  private readonly triesFormats: boolean;

  /** `isNamedLikeTime` admits spellings that could as well be other things, such as 12.05 and 240304. */
  constructor(
    readonly path: string,
    private readonly settings: TimeSettings,
    private readonly isNamedLikeTime: boolean,
  ) {
    this.field = new JoinedField(path);
    this.readings = [new Reading(settings)];
    this.triesFormats = settings.format === undefined && settings.unit === undefined;
  }

  /** The reading that loses the fewest values. */
  get verdict(): Verdict {
    const eligible = this.readings.filter((reading) => !isDoubtful(reading) || reading.fault === undefined);
    const most = mostReadBy(eligible);
    const tied = eligible.filter(({ disorder }) => disorder.count === most);
    const inOrder = tied.filter(({ isDayFirst }) => isDayFirst === undefined || isDayFirst !== this.ruledOut);
    const best = inOrder.length > 0 ? inOrder : tied;
    const [plain, otherOrder] = best.filter(({ settings }) => settings.format === undefined);
    const patterns = withoutUnlikely(best.filter(({ settings }) => settings.format !== undefined));
    const { order, likeness } = plain?.times.state ?? {};
    // Where the file's rows settle the order, a pattern is still better, as it serves a live input too.
    if (plain && (most === 0 || !order && !likeness)) return { reading: plain };
    const reading = patterns[0] ?? best[0]!;
    const rivals = patterns.filter((other) =>
      other === reading || !other.disorder.hasTimesOf(reading.disorder)
    );
    if (rivals.length > 1) return { reading, rivals: rivals.map(({ settings }) => settings.format!) };
    return patterns.length === 0 && otherOrder ? { reading, rivals: [] } : { reading };
  }

  /** Whether the day comes first, if one order reads more of the values than the other. */
  get orderShown(): boolean | undefined {
    const [dayFirst, monthFirst] = [true, false].map((order) =>
      mostReadBy(this.readings.filter(({ isDayFirst }) => isDayFirst === order))
    );
    return dayFirst === monthFirst ? undefined : dayFirst! > monthFirst!;
  }

  add(bytes: Uint8Array, start: number): void {
    const json = this.field.jsonIn({ bytes }, start);
    const isString = json?.[0] === '"';
    if (json === undefined || !isString && json.charCodeAt(0) !== MINUS && !isDigit(json.charCodeAt(0))) {
      return;
    }
    const text = isString ? unquote(json) : json;
    this.hasClock ||= /\d:\d|\d \d{6}|\d{10}/.test(text);
    const isFirst = mostReadBy(this.readings) === 0;
    let isRead = false;
    for (const reading of [...this.readings]) isRead = this.addTo(reading, text, isString) || isRead;
    if (this.triesFormats && (isFirst || !isRead)) this.tryFormats(bareText(text), isRead);
    this.first ??= text;
    if (this.readings.length === 1) return;
    const least = mostReadBy(this.readings.filter((reading) => !isDoubtful(reading))) - HOPELESS_LAG;
    this.readings = this.readings.filter(({ disorder }) => disorder.count > least);
  }

  private addTo(reading: Reading, text: string, isString: boolean): boolean {
    try {
      return reading.add(text, isString);
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) throw thrown;
      if (thrown.question.concernsOrder) return this.addTo(reading, text, isString);
      // Going on in both orders tells as much as looking ahead would.
      const orders = [true, false].map((isDayFirst) => reading.withOrder(isDayFirst, text));
      this.readings.splice(this.readings.indexOf(reading), 1, ...orders);
      return orders.map((order) => order.add(text, isString)).includes(true);
    }
  }

  private tryFormats(text: string, isRead: boolean): void {
    const { order, likeness } = this.readings[0]!.times.state;
    const formats = likeness ? formatsOfDigits(text) : order || !isRead ? likelyFormats(text) : [];
    for (const format of formats) {
      const isPlainlyDate = likeness ? format.startsWith("%Y%m%d") : /%[yYM]/.test(format);
      if (!isPlainlyDate && !this.isNamedLikeTime) continue;
      if (this.triedFormats.has(format) || this.triedFormats.size === MOST_READINGS) continue;
      this.triedFormats.add(format);
      const reading = new Reading({ ...this.settings, format });
      // It has missed the earlier values, and the first of them tells why.
      if (this.first !== undefined) reading.fault = unreadable(this.first, format).message;
      reading.add(text, true);
      this.readings.push(reading);
    }
  }
}

function mostReadBy(readings: Reading[]): number {
  return readings.reduce((most, { disorder }) => Math.max(most, disorder.count), 0);
}

/** A year of two digits before the month is rare, so it must fit better than any other reading to be believed. */
function isDoubtful({ settings: { format = "" } }: Reading): boolean {
  return /^%y[^%]/.test(format);
}

/**
 * In 24/03/04 the year is last if the dates lie closer together that way. With points or a month's name, it is
 * also last if they lie as close.
 */
function withoutUnlikely(readings: Reading[]): Reading[] {
  const leastSpan = Math.min(...readings.filter((reading) => !isDoubtful(reading)).map(({ span }) => span));
  return readings.filter((reading) =>
    !isDoubtful(reading) || reading.span < leastSpan ||
    reading.span === leastSpan && !isRareFormat(reading.settings.format!)
  );
}
