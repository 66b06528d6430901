// Turns the inputs, and the options that belong to each, into what a run needs to read them.

import { LEFT, RIGHT } from "../../state/item.ts";
import { checkTimeFormat } from "../../time/time_format.ts";
import { zoneNamed } from "../../time/zone.ts";
import type { InputPlan } from "../run/source_reader.ts";
import { isInput, isReadOnce } from "../run/source.ts";
import { type Getter, getterOf } from "../values/field.ts";
import { ValueTimes } from "../values/time.ts";
import { Argument, type Options } from "./checks.ts";
import type { Input } from "./types.ts";

const SIDES = ["left", "right"] as const;
const PER_INPUT = ["time", "timeUnit", "timeFormat", "year", "outOfOrderness"];

const forSide = (side: string, name: string): string => side + name[0]!.toUpperCase() + name.slice(1);
const onBothSides = (name: string): string[] => [name, ...SIDES.map((side) => forSide(side, name))];

export const TIME_OPTIONS = [...PER_INPUT, "tz", "onLate"];
export const SIDED_TIME_OPTIONS = [...[...PER_INPUT, "tz"].flatMap(onBothSides), "onLate"];
export const KEY_OPTIONS = [...onBothSides("key"), "loose"];
export const SIDED_AMOUNT_OPTIONS = onBothSides("decimalMark");
export const KEYED_OPTIONS = [...KEY_OPTIONS, ...SIDED_TIME_OPTIONS];

/** `default`: the field `ts` unless another is named. `if present`: the same, but a record may have none. */
export type TimeUse = "default" | "if present" | "if named";

export function fieldOf(field: Argument): Getter {
  if (typeof field.value === "function") return { get: field.callback() };
  return getterOf(field.text("a field name or a function"));
}

export function zoneOf(options: Options): string | undefined {
  return zoneIn(options.get("tz"));
}

function zoneIn(tz: Argument | undefined): string | undefined {
  return tz?.parsed((name) => {
    zoneNamed(name);
    return name;
  });
}

/** Inputs that have no sides. An option that is not a key may be a list, with one value for each. */
export function planInputs(options: Options, inputs: Argument[], time: TimeUse): InputPlan[] {
  const timed = usesTime(options, time, ["time"]);
  return checkedInputs(inputs).map((records, index) => {
    const option = (name: string): Argument | undefined => {
      const given = options.get(name);
      if (name === "key" || !Array.isArray(given?.value)) return given;
      if (given.value.length === inputs.length) return given.list()[index];
      throw given.wrong(`one value, or a list of ${inputs.length}, one for each input`, RangeError);
    };
    return { records, name: index, label: inputs[index]!.name, ...plan(records, option, timed) };
  });
}

export function planSides(options: Options, left: unknown, right: unknown, time: TimeUse): InputPlan[] {
  const timed = usesTime(options, time, onBothSides("time"));
  const inputs = [left, right].map((input, index) => new Argument(options.caller, SIDES[index]!, input));
  return checkedInputs(inputs).map((records, index) => {
    const side = SIDES[index]!;
    const option = (name: string) => options.get(forSide(side, name)) ?? options.get(name);
    return { records, name: side, label: side, ...plan(records, option, timed) };
  });
}

/** Says whether the two sides have keys, and refuses keys that could never be equal. */
export function areKeyed(options: Options, sides: InputPlan[]): boolean {
  const [left, right] = [sides[LEFT]!.key, sides[RIGHT]!.key];
  if (left === undefined && right === undefined) return false;
  if (left === undefined || right === undefined) {
    throw options.misuse(`only one input has a key; give ${left ? "rightKey" : "leftKey"} too`);
  }
  // A function on its own may give any number of parts.
  const isOpen = (key: Getter[]): boolean => key.length === 1 && key[0]!.path === undefined;
  if (left.length === right.length || isOpen(left) || isOpen(right)) return true;
  throw options.misuse(`the left key has ${left.length} fields and the right ${right.length}; give as many`);
}

export function planKeyedSides(options: Options, left: unknown, right: unknown, time: TimeUse): InputPlan[] {
  const sides = planSides(options, left, right, time);
  if (areKeyed(options, sides)) return sides;
  throw options.misuse("a key is needed; give key, or leftKey and rightKey");
}

export function orderOf(options: Options): "time" | "arrival" | undefined {
  return options.get("order")?.choice(["time", "arrival"]);
}

function usesTime(options: Options, use: TimeUse, timeOptions: string[]): TimeUse | undefined {
  if (use !== "if named" || timeOptions.some((name) => options.has(name))) return use;
  options.requireWith(SIDED_TIME_OPTIONS, "time");
  if (orderOf(options) === "time") options.requireWith(["order"], "time");
  return undefined;
}

function checkedInputs(inputs: Argument[]): Input<unknown>[] {
  return inputs.map((input, index) => {
    const { value } = input;
    if (!isInput(value)) throw input.wrong("an array, an iterable, an async iterable or a ReadableStream");
    if (value instanceof ReadableStream && value.locked) throw input.wrong("a stream that is not locked");
    if (isReadOnce(value) && inputs.slice(0, index).some((earlier) => earlier.value === value)) {
      throw new TypeError(`${input.caller}: ${input.name} is given twice but can be read only once; tee it`);
    }
    return value;
  });
}

function yearIn(year: Argument | undefined): number | undefined {
  if (year === undefined || typeof year.value === "number" && /^\d{4}$/.test(`${year.value}`)) {
    return year?.value as number;
  }
  throw year.outOfRange("a year of four digits, as a number");
}

function plan(
  records: Input<unknown>,
  option: (name: string) => Argument | undefined,
  timed: TimeUse | undefined,
): Omit<InputPlan, "records" | "name" | "label"> {
  const key = option("key")?.list().map(fieldOf);
  const decimalMark = option("decimalMark")?.choice([".", ","]);
  if (timed === undefined) return { key, decimalMark };
  const zone = zoneIn(option("tz"));
  const time = option("time");
  const timeField = time ? fieldOf(time) : getterOf("ts");
  const times = new ValueTimes(timeField, {
    unit: option("timeUnit")?.choice(["s", "ms", "us", "ns"]),
    format: option("timeFormat")?.parsed((format) => {
      checkTimeFormat(format);
      return format;
    }),
    zone,
    year: yearIn(option("year")),
    stored: Array.isArray(records) ? records : undefined,
    optional: timed === "if present",
  });
  const disorder = option("outOfOrderness");
  const isUnbounded = disorder?.value === "all" || disorder?.value === Infinity;
  return {
    key,
    decimalMark,
    zone,
    times,
    timeField: timeField.path,
    outOfOrderness: isUnbounded ? Infinity : disorder?.duration(0),
  };
}
