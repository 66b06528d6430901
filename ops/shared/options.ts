// How an operator reads its options, whether they are flags or the members of an object. Options have their
// library names here: `excludeEqual`, and not `--exclude-equal`.
//
// `Code` is the user's own code: text on the command line, and a function or an object in the library.
// `Target` is where results go: a sink's address, or the name of a stream or a callback.

import type { Offset } from "../../lib/time/duration.ts";

/** Why the options cannot be used. The command line and the library each put it in their own words. */
export type Problem =
  | { kind: "conflict"; option: string; other: string }
  | { kind: "no effect"; option: string; without: readonly string[] }
  /** Both are numbers of passes, from 1. */
  | { kind: "nothing left"; pass: number; earlier: number }
  /** `what` is a noun, such as "a window" or "bounds". Any one of `options` would give it. */
  | { kind: "missing"; what: string; options: readonly string[] }
  | { kind: "no key" }
  | { kind: "one key"; lacking: "left" | "right" }
  | { kind: "key lengths"; left: number; right: number };

/** An option's value. Each reader gives what it means, or throws an error that names the option. */
export interface OptionValue {
  readonly name: string;
  /** The error for a value that is well-formed but of no use. `wanted` goes after "must be". */
  outOfRange(wanted: string): Error;
  boolean(): boolean;
  text(wanted?: string): string;
  /** `undefined` for a value of another type. */
  textIfAny(): string | undefined;
  choice<const Choice extends string>(choices: readonly Choice[]): Choice;
  /** Whole milliseconds, no fewer than `least`. */
  duration(least?: number): number;
  /** The number of months in `3mo` or `1y`, and `undefined` for any other spelling. */
  months(): number | undefined;
  /** A duration or a count of days, no less than `least`. */
  offset(least?: number): Offset;
  /** Two such offsets, the lesser first. */
  interval(): [Offset, Offset];
  /** A decimal that is not negative, in its plain shortest spelling. */
  decimal(): string;
  /** The elements of a list, of which there is at least one. */
  list(): OptionValue[];
}

export interface Route<Code, Target> {
  when: Code;
  to: Target;
  as?: Code;
}

export abstract class Options<Code = unknown, Target = unknown> {
  abstract get(name: string): OptionValue | undefined;
  /** Every value of these options, each of which may have several. */
  abstract each(names: readonly string[]): OptionValue[];
  abstract code(name: string): Code | undefined;
  abstract routes(): Route<Code, Target>[];
  abstract sideOutputs(): { name: string; to: Target }[];
  /** The options of each pass after the first, which are the ones here. */
  abstract laterPasses(): Options[];
  abstract refusal(problem: Problem): Error;

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** For a field of a spec that is absent unless its option is on. */
  switched(name: string): true | undefined {
    return this.get(name)?.boolean() || undefined;
  }

  /** Refuses `option` together with any of `others`. */
  refuseWith(option: string, ...others: string[]): void {
    const other = others.find((other) => this.has(other));
    if (other !== undefined && this.has(option)) throw this.refusal({ kind: "conflict", option, other });
  }

  /** Refuses any of `names` unless one of `needed` is given too. */
  requireWith(names: readonly string[], ...needed: string[]): void {
    const option = names.find((name) => this.has(name));
    if (option === undefined || needed.some((name) => this.has(name))) return;
    throw this.refusal({ kind: "no effect", option, without: needed });
  }
}
