// The time parsers against Temporal, and against integer arithmetic.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { MAX_TIME } from "../../lib/limits.ts";
import { BadTime, TimeReader } from "../../lib/time/parse_time.ts";
import type { Random, Target } from "./random.ts";

const ZONES = [
  ...["UTC", "-03:30", "Europe/Berlin", "Europe/Dublin", "Africa/Casablanca", "Asia/Gaza", "Asia/Kathmandu"],
  ...["America/New_York", "America/Sao_Paulo", "America/Nuuk", "Australia/Lord_Howe", "Pacific/Apia"],
];

export const isoTimes: Target = {
  name: "ISO times",
  run(random, note) {
    const valid = instant(random, random.pick([5e12, 8e15])).toString({
      timeZone: random.pick([undefined, "+05:30", "-11:00"]),
      smallestUnit: random.pick(["minute", "second", "millisecond", "nanosecond"] as const),
    });
    const text = random.chance(0.3)
      ? valid
      : new TextDecoder().decode(random.damage(valid, "0123456789-:.,+TZ "));
    note(text);
    const time = attempt(() => new TimeReader({}).fromString(text), BadTime);
    const expected = attempt(() => Temporal.Instant.from(text).epochMilliseconds, RangeError);
    // weir reads more than Temporal does, and of what damage leaves it may refuse more too.
    if (text === valid || (time !== undefined && expected !== undefined)) same(time, expected);
    ok(time === undefined || (Number.isInteger(time) && Math.abs(time) <= MAX_TIME));
    if (/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/.test(text)) same(time, expected);
  },
};

export const localTimes: Target = {
  name: "local times near transitions",
  run(random, note) {
    const zone = random.pick(ZONES);
    // Temporal's rules are older than weir's, so they are sure to agree only on the past.
    const start = instant(random, 8e11).add({ hours: 222_222 }).toZonedDateTimeISO(zone);
    const local = (start.getTimeZoneTransition("next") ?? start).toPlainDateTime()
      .add({ minutes: random.integer(-6, 6) * random.pick([15, 240]) })
      .add({ milliseconds: random.integer(-1, 1) });
    note({ zone, local: local.toString() });
    const expected = local.toZonedDateTime(zone, { disambiguation: "compatible" }).epochMilliseconds;
    same(new TimeReader({ zone }).fromString(local.toString()), expected);
    same(new TimeReader({}).fromString(`${local}[${zone}]`), expected);
    const { year, dayOfYear, hour, minute, second, millisecond } = local;
    const text = `${dayOfYear}/${year} ${hour}:${minute}:${second}.${String(millisecond).padStart(3, "0")}`;
    same(new TimeReader({ zone, format: "%j/%Y %T.%L" }).fromString(text), expected);
  },
};

export const numericTimes: Target = {
  name: "numeric times",
  run(random, note) {
    const digits = (min: number, max: number) => random.list(min, max, () => random.pick("0001599")).join("");
    const [sign, whole, fraction] = [random.pick(["", "-"]), digits(1, 20), digits(1, 8)];
    const exponent = random.integer(-12, 6);
    const [unit, nanos] = random.pick([["s", 9], ["ms", 6], ["us", 3], ["ns", 0]] as const);
    const text = `${sign}${whole}.${fraction}e${exponent}`;
    note({ text, unit });

    const scaled = BigInt(sign + whole + fraction) * 10n ** BigInt(30 + exponent - fraction.length + nanos);
    const divisor = 10n ** 36n;
    const floored = Number(scaled / divisor - (scaled % divisor < 0n ? 1n : 0n));
    const reader = new TimeReader({ unit });
    const time = attempt(() => reader.fromNumber(text), BadTime);
    same(time, Math.abs(floored) <= MAX_TIME ? floored : undefined);
    if (time !== undefined) same(reader.nanos, Number((scaled - BigInt(floored) * divisor) / 10n ** 30n));
  },
};

export const writtenDates: Target = {
  name: "dates as people write them",
  run(random, note) {
    const date = new Date(random.integer(0, 4e6) * 1e6);
    const [, day, name, year, clock] = date.toUTCString().split(" ") as string[];
    const month = random.pick([`${date.getUTCMonth() + 1}`, date.toISOString().slice(5, 7)]);
    const dates = [
      ...[`${day}.${month}.${year}`, `${year}/${month}/${day}`, `${year}. ${month}. ${day}.`],
      ...[`${day}-${name}-${year}`, `${name} ${Number(day)}, ${year}`, `${year} ${name} ${day}`],
    ];
    const valid = random.pick(dates) + random.pick([" ", ", ", "  "]) + clock +
      random.pick(["", " UTC", "+00"]);
    const text = random.chance(0.5)
      ? valid
      : new TextDecoder().decode(random.damage(valid, "0123456789-/:., aMT"));
    note(text);
    const time = attempt(() => new TimeReader({}).fromString(text), BadTime);
    if (text === valid) same(time, date.getTime());
    ok(time === undefined || (Number.isInteger(time) && Math.abs(time) <= MAX_TIME));
  },
};

function instant(random: Random, range: number): Temporal.Instant {
  const nanoseconds = BigInt(random.integer(-range, range)) * 1_000_000n + BigInt(random.integer(0, 1e12));
  return new Temporal.Instant(nanoseconds);
}

function attempt(read: () => number, refusal: new (message: string) => Error): number | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof refusal) return undefined;
    throw error;
  }
}
