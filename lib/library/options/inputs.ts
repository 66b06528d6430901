// Turns the inputs, and the options that belong to each, into what a run needs to read them.

import type { Order, Traits } from "../../../ops/shared/definition.ts";
import { checkKeys, type KeyLength } from "../../../ops/shared/keys.ts";
import { RIGHT } from "../../state/backend.ts";
import { readDate } from "../../time/holidays.ts";
import { checkTimeFormat } from "../../time/time_format.ts";
import { zoneNamed } from "../../time/zone.ts";
import { isInput, isReadOnce } from "../run/source.ts";
import type { InputPlan } from "../run/source_reader.ts";
import { type Getter, getterOf } from "../values/field.ts";
import { preparationOf } from "../values/prepare.ts";
import { ValueTimes } from "../values/time.ts";
import { Argument, type Options } from "./checks.ts";
import type { Input } from "./types.ts";

/** Two sides, or inputs that have none. */
export type Inputs = { left: unknown; right: unknown } | Argument[];

const SIDES = ["left", "right"];
const TIME_OPTIONS = ["time", "timeUnit", "timeFormat", "year", "outOfOrderness", "tz"];

const forSide = (side: string, name: string): string => side + name[0]!.toUpperCase() + name.slice(1);
const onBothSides = (name: string): string[] => [name, ...SIDES.map((side) => forSide(side, name))];

export const INPUT_OPTIONS = ["filter", "set", ...TIME_OPTIONS, "onLate"];
export const SIDED_INPUT_OPTIONS = [...["filter", "set", ...TIME_OPTIONS].flatMap(onBothSides), "onLate"];
export const KEY_OPTIONS = ["key", "loose", "decimalMark"];
export const SIDED_KEY_OPTIONS = [...onBothSides("key"), "loose", ...onBothSides("decimalMark")];
export const KEYED_OPTIONS = [...SIDED_KEY_OPTIONS, ...SIDED_INPUT_OPTIONS];

export function orderOf(options: Options): Order | undefined {
  return options.get("order")?.choice(["time", "arrival"]);
}

export function zoneOf(tz: Argument | undefined): string | undefined {
  return tz?.checked(zoneNamed);
}

export function holidaysOf(options: Options, { countsBusinessDays }: Traits): number[] | undefined {
  const holidays = options.get("holidays");
  if (holidays === undefined) return undefined;
  if (!countsBusinessDays) {
    throw options.misuse('holidays has no effect without bounds in business days, such as "0..2bd"');
  }
  if (!Array.isArray(holidays.value)) throw holidays.wrong("a list of dates");
  return holidays.value.map((value, index) => {
    const holiday = holidays.part(index, value);
    const date = readDate(holiday.text());
    if (date === undefined) throw holiday.outOfRange('a date such as "2025-12-25"');
    return date;
  });
}

export function planInputs(options: Options, inputs: Inputs, traits: Traits): InputPlan[] {
  const hasSides = !Array.isArray(inputs);
  const each = hasSides
    ? Object.entries(inputs).map(([side, input]) => new Argument(options.caller, side, input))
    : inputs;
  const timed = traits.time === "required" || onBothSides("time").some((name) => options.has(name));
  if (!timed) options.requireWith([...TIME_OPTIONS.flatMap(onBothSides), "onLate"], "time");
  if (!timed && orderOf(options) === "time") options.requireWith(["order"], "time");
  const mayLackTime = traits.toleratesMissingTime === true && orderOf(options) === "arrival";

  const plans = each.map((input, index): InputPlan => {
    const option = (name: string): Argument | undefined =>
      hasSides
        ? options.get(forSide(input.name, name)) ?? options.get(name)
        : share(options.get(name), index, each.length);
    const records = checkedInput(input, each.slice(0, index));
    const isPreloaded = index === RIGHT && options.switched("preload");
    const isBroadcast = index === RIGHT && options.switched("broadcast");
    const sided = hasSides ? [forSide(input.name, "filter"), forSide(input.name, "set")] : [];
    const plan: InputPlan = {
      records,
      stored: Array.isArray(records) ? records.slice() : undefined,
      name: hasSides ? input.name : index,
      label: input.name,
      prepare: preparationOf([...options.inOrder(["filter", "set"]), ...options.inOrder(sided)]),
      key: isBroadcast ? undefined : option("key")?.list().map(fieldOf),
      decimalMark: option("decimalMark")?.choice([".", ","]),
      isPreloaded,
    };
    if (timed && !isPreloaded) planTimes(plan, option, mayLackTime);
    else if (traits.countsAsTime) plan.times = "count";
    return plan;
  });
  if (hasSides) checkKeys(options, traits, lengthOfKey(plans[0]!), lengthOfKey(plans[1]!));
  return plans;
}

/** An option that is not a key may be a list, with one value for each input. */
function share(given: Argument | undefined, index: number, count: number): Argument | undefined {
  if (given?.name === "key" || !Array.isArray(given?.value)) return given;
  if (given.value.length === count) return given.list()[index];
  throw given.outOfRange(`one value, or a list of ${count}, one for each input`);
}

function checkedInput(input: Argument, earlier: Argument[]): Input<unknown> {
  const { value } = input;
  if (!isInput(value)) throw input.wrong("an array, an iterable, an async iterable or a ReadableStream");
  if (value instanceof ReadableStream && value.locked) throw input.wrong("a stream that is not locked");
  if (isReadOnce(value) && earlier.some((other) => other.value === value)) {
    throw new TypeError(`${input.caller}: ${input.name} is given twice but can be read only once; tee it`);
  }
  return value;
}

function lengthOfKey({ key }: InputPlan): KeyLength {
  return key?.length === 1 && key[0]!.path === undefined ? "any" : key?.length;
}

function fieldOf(field: Argument): Getter {
  if (typeof field.value === "function") return { get: field.callback() };
  return getterOf(field.text("a field name or a function"));
}

function planTimes(plan: InputPlan, option: (name: string) => Argument | undefined, optional: boolean): void {
  const [time, year, disorder] = ["time", "year", "outOfOrderness"].map(option);
  if (year && !(typeof year.value === "number" && /^\d{4}$/.test(`${year.value}`))) {
    throw year.outOfRange("a year of four digits, as a number");
  }
  const field = time ? fieldOf(time) : getterOf("ts");
  plan.timeField = field.path;
  plan.zone = zoneOf(option("tz"));
  plan.times = new ValueTimes(field, {
    unit: option("timeUnit")?.choice(["s", "ms", "us", "ns"]),
    format: option("timeFormat")?.checked(checkTimeFormat),
    zone: plan.zone,
    year: year?.value as number | undefined,
    stored: plan.stored,
    optional,
  });
  const isUnbounded = disorder?.value === "all" || disorder?.value === Infinity;
  plan.outOfOrderness = isUnbounded ? Infinity : disorder?.duration(0);
}
