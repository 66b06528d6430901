// Checks arguments when a function is called, so that a mistake is thrown there and not from its stream.

import {
  Options as OperatorOptions,
  type OptionValue,
  type Problem,
  type Route,
} from "../../../ops/shared/options.ts";
import { PASS_OPTIONS } from "../../../ops/reconcile/spec.ts";
import { messageOf } from "../../errors.ts";
import { MAX_TIME } from "../../limits.ts";
import { formatDecimal, parseDecimal } from "../../record/decimal.ts";
import { type Offset, parseDuration, parseMonths, parseOffset } from "../../time/duration.ts";
import { shown } from "../wording.ts";

/** An argument, or a part of one. Each reader gives the checked value or throws. */
export class Argument implements OptionValue {
  constructor(readonly caller: string, readonly name: string, readonly value: unknown) {}

  wrong(wanted: string, Kind: ErrorConstructor = TypeError): Error {
    return new Kind(`${this.caller}: ${this.name} must be ${wanted}, but got ${shown(this.value)}`);
  }

  outOfRange(wanted: string): Error {
    return this.wrong(wanted, RangeError);
  }

  part(at: string | number, value: unknown): Argument {
    return new Argument(this.caller, this.name + (typeof at === "number" ? `[${at}]` : `.${at}`), value);
  }

  /** The elements of an array that is not empty, or else the value alone. */
  list(): Argument[] {
    if (!Array.isArray(this.value)) return [this];
    if (this.value.length === 0) throw this.wrong("a list of at least one", RangeError);
    return Array.from(this.value, (element, index) => this.part(index, element));
  }

  object(wanted = "an object"): Record<string, unknown> {
    if (typeof this.value !== "object" || this.value === null || Array.isArray(this.value)) {
      throw this.wrong(wanted);
    }
    return this.value as Record<string, unknown>;
  }

  members(wanted?: string): [name: string, member: Argument][] {
    return Object.entries(this.object(wanted)).map(([name, value]) => [name, this.part(name, value)]);
  }

  callback(): (value: unknown) => unknown {
    if (typeof this.value !== "function") throw this.wrong("a function");
    return this.value as (value: unknown) => unknown;
  }

  boolean(): boolean {
    if (typeof this.value !== "boolean") throw this.wrong("true or false");
    return this.value;
  }

  text(wanted = "a string that is not empty"): string {
    if (typeof this.value !== "string" || this.value === "") throw this.wrong(wanted);
    return this.value;
  }

  textIfAny(): string | undefined {
    return typeof this.value === "string" ? this.value : undefined;
  }

  choice<const Choice extends string>(choices: readonly Choice[]): Choice {
    if (choices.includes(this.value as Choice)) return this.value as Choice;
    const wanted = `one of ${choices.map(shown).join(", ")}`;
    throw this.wrong(wanted, typeof this.value === "string" ? RangeError : TypeError);
  }

  /** Whole milliseconds, no fewer than `least`. */
  duration(least = -Infinity): number {
    const wanted = 'whole milliseconds or a string such as "5s"';
    if (typeof this.value !== "number" && typeof this.value !== "string") throw this.wrong(wanted);
    const length = typeof this.value === "number" ? this.value : this.parsed(parseDuration);
    if (!Number.isInteger(length) || Math.abs(length) > MAX_TIME) throw this.wrong(wanted, RangeError);
    if (length < least) throw this.wrong(`at least ${least} ms`, RangeError);
    return length;
  }

  months(): number | undefined {
    return typeof this.value === "string" ? parseMonths(this.value) : undefined;
  }

  offset(least = -Infinity): Offset {
    const offset = typeof this.value === "string" && this.value !== ""
      ? this.parsed(parseOffset)
      : { length: this.duration() };
    if (offset.length < least) throw this.wrong(`at least ${least} ms`, RangeError);
    return offset;
  }

  interval(): [Offset, Offset] {
    const ends = typeof this.value === "string" ? this.value.split("..") : this.value;
    if (!Array.isArray(ends) || ends.length !== 2) throw this.wrong('[lo, hi] or a string such as "0..5s"');
    const [lower, upper] = [this.part(0, ends[0]).offset(), this.part(1, ends[1]).offset()];
    if (lower.length > upper.length) throw this.outOfRange("the lower bound and then the upper");
    return [lower, upper];
  }

  decimal(): string {
    const wanted = "a decimal that is not negative, such as 0.01";
    const decimal = parseDecimal(typeof this.value === "number" ? String(this.value) : this.text(wanted));
    if (decimal === undefined || decimal.units < 0n) throw this.outOfRange(wanted);
    return formatDecimal(decimal);
  }

  /** The text, once `check` has passed it. */
  checked(check: (text: string) => unknown): string {
    this.parsed(check);
    return this.text();
  }

  /** `parse` throws an error that says what is wrong with the text. */
  parsed<T>(parse: (text: string) => T): T {
    const text = this.text();
    try {
      return parse(text);
    } catch (thrown) {
      throw new RangeError(`${this.caller}: ${this.name}: ${messageOf(thrown)}`);
    }
  }
}

const SWITCHES = [
  "all",
  "broadcast",
  "compareAll",
  "count",
  "excludeEqual",
  "final",
  "loose",
  "preload",
  "unique",
];

/**
 * An options object. A member that is `undefined` counts as not given. The user's code and targets stay
 * arguments, for the sink that uses them to check.
 */
export class Options extends OperatorOptions<Argument, Argument> {
  private readonly given: Record<string, unknown>;

  constructor(readonly caller: string, given: unknown, known: readonly string[]) {
    super();
    this.given = new Argument(caller, "options", given).object();
    const unknown = Object.keys(this.given).find((name) => !known.includes(name) && this.get(name));
    if (unknown === undefined) return;
    throw this.misuse(`there is no option ${shown(unknown)}; the options are ${known.join(", ")}`);
  }

  get(name: string): Argument | undefined {
    const value = this.given[name];
    return value === undefined ? undefined : new Argument(this.caller, name, value);
  }

  /** A switch that is off is like a flag that was not typed: it needs no other option, and rules none out. */
  override has(name: string): boolean {
    return super.has(name) && !(this.given[name] === false && SWITCHES.includes(name));
  }

  /** Those of these options that are given, in the order in which they were written. */
  inOrder(names: readonly string[]): Argument[] {
    return Object.keys(this.given).flatMap((name) => names.includes(name) && this.get(name) || []);
  }

  each(names: readonly string[]): Argument[] {
    return names.flatMap((name) =>
      this.get(name)?.list().map(({ value }) => new Argument(this.caller, name, value)) ?? []
    );
  }

  code(name: string): Argument | undefined {
    return this.get(name);
  }

  /** A route's target holds its name. */
  routes(): Route<Argument, Argument>[] {
    const routes = new Argument(this.caller, "routes", this.given.routes);
    const members = routes.members("an object with a function for each route");
    if (members.length === 0) throw routes.outOfRange("an object with at least one route");
    return members.map(([name, route]) => {
      const to = routes.part(name, name);
      if (typeof route.value === "function") return { when: route, to };
      const { when, as } = route.object("a function or { when, as }");
      return { when: route.part("when", when), to, as: as === undefined ? undefined : route.part("as", as) };
    });
  }

  sideOutputs(): { name: string; to: Argument }[] {
    const members = this.get("side")?.members("an object with a function for each side output") ?? [];
    return members.map(([name, to]) => ({ name, to }));
  }

  laterPasses(): Options[] {
    const passes = this.get("then")?.list() ?? [];
    return passes.map((pass) => new Options(`${this.caller}: ${pass.name}`, pass.object(), PASS_OPTIONS));
  }

  misuse(cause: string): TypeError {
    return new TypeError(`${this.caller}: ${cause}`);
  }

  refusal(problem: Problem): TypeError {
    switch (problem.kind) {
      case "conflict":
        return this.misuse(`${problem.option} and ${problem.other} do not go together; give only one`);
      case "no effect": {
        const [option, needed] = [problem.option, problem.without.join(" or ")];
        return this.misuse(`${option} has no effect without ${needed}; add that, or drop ${option}`);
      }
      case "nothing left":
        return this.misuse(
          `pass ${problem.pass} can match nothing, as pass ${problem.earlier} takes every pair that it could make`,
        );
      case "no key":
        return this.misuse("a key is needed; give key, or leftKey and rightKey");
      case "one key":
        return this.misuse(`only one input has a key; give ${problem.lacking}Key too`);
      case "key lengths":
        return this.misuse(
          `the left key has ${problem.left} fields and the right ${problem.right}; give as many`,
        );
      case "missing":
        return this.misuse(`it needs ${problem.what}; give ${problem.options.join(" or ")}`);
    }
  }
}
