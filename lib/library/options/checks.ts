// Checks arguments when a function is called, so that a mistake is thrown there and not from its stream.

import { messageOf } from "../../errors.ts";
import { MAX_TIME } from "../../limits.ts";
import { parseDuration } from "../../time/duration.ts";
import { shown } from "../wording.ts";

/** An argument, or a part of one. Each reader gives the checked value or throws. */
export class Argument {
  constructor(readonly caller: string, readonly name: string, readonly value: unknown) {}

  wrong(wanted: string, Kind: ErrorConstructor = TypeError): Error {
    return new Kind(`${this.caller}: ${this.name} must be ${wanted}, but got ${shown(this.value)}`);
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

/** An options object. A member that is `undefined` counts as not given. */
export class Options {
  private readonly given: Record<string, unknown>;

  constructor(readonly caller: string, given: unknown, known: readonly string[]) {
    this.given = new Argument(caller, "options", given).object();
    const unknown = Object.keys(this.given).find((name) => !known.includes(name) && this.has(name));
    if (unknown === undefined) return;
    throw this.misuse(`there is no option ${shown(unknown)}; the options are ${known.join(", ")}`);
  }

  has(name: string): boolean {
    return this.given[name] !== undefined;
  }

  get(name: string): Argument | undefined {
    return this.has(name) ? new Argument(this.caller, name, this.given[name]) : undefined;
  }

  misuse(cause: string): TypeError {
    return new TypeError(`${this.caller}: ${cause}`);
  }

  refuseWith(name: string, ...others: string[]): void {
    const other = others.find((other) => this.has(other));
    if (this.has(name) && other) throw this.misuse(`${name} and ${other} do not go together; give only one`);
  }

  requireWith(names: readonly string[], ...needed: string[]): void {
    const name = names.find((name) => this.has(name));
    if (name === undefined || needed.some((other) => this.has(other))) return;
    throw this.misuse(`${name} has no effect without ${needed.join(" or ")}; add that, or drop ${name}`);
  }
}
