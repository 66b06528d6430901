// A command's flags, as the options that operators read.

import { Options, type OptionValue, type Problem } from "../../ops/shared/options.ts";
import { UsageError } from "../errors.ts";
import type { Route, SinkAddress } from "../job.ts";
import { formatDuration, type Offset, parseDuration, parseMonths, parseOffset } from "../time/duration.ts";
import { flagNameOf } from "../naming.ts";
import { type Arguments, type GivenFlag, readValue } from "./arguments.ts";
import { flagsOf } from "./commands.ts";
import * as values from "./values.ts";

class FlagValue implements OptionValue {
  constructor(readonly name: string, private readonly given: GivenFlag) {}

  outOfRange(wanted: string): Error {
    return new UsageError(`--${this.given.flag.name}: "${this.given.text}" must be ${wanted}`);
  }

  boolean(): boolean {
    return true;
  }

  text(): string {
    return this.given.text;
  }

  textIfAny(): string {
    return this.given.text;
  }

  choice<const Choice extends string>(choices: readonly Choice[]): Choice {
    if (choices.includes(this.given.text as Choice)) return this.given.text as Choice;
    throw this.outOfRange(`one of ${choices.join(", ")}`);
  }

  duration(least = -Infinity): number {
    const length = readValue(this.given, least === 0 ? values.duration : parseDuration);
    if (length < least) throw this.outOfRange(`at least ${formatDuration(least)}`);
    return length;
  }

  months(): number | undefined {
    return parseMonths(this.given.text);
  }

  offset(least = -Infinity): Offset {
    const offset = readValue(this.given, parseOffset);
    if (offset.length < least) {
      throw new UsageError(`--${this.given.flag.name}: "${this.given.text}" is negative; drop the sign`);
    }
    return offset;
  }

  interval(): [Offset, Offset] {
    return readValue(this.given, values.interval);
  }

  decimal(): string {
    return readValue(this.given, values.decimal);
  }

  list(): OptionValue[] {
    return readValue(this.given, values.list).map((text) =>
      new FlagValue(this.name, { ...this.given, text })
    );
  }
}

export class FlagOptions extends Options<string, SinkAddress> {
  constructor(private readonly args: Arguments) {
    super();
  }

  get(name: string): OptionValue | undefined {
    const [given] = this.args.all(flagNameOf(name));
    return given && new FlagValue(name, given);
  }

  /** In the order typed. */
  each(names: readonly string[]): OptionValue[] {
    const all = this.args.given.filter(({ flag }) => names.includes(flag.name));
    const repeated = values.firstRepeat(all.map(({ flag, text }) => `--${flag.name} ${text}`));
    if (repeated) throw new UsageError(`${repeated} is given twice; give it once`);
    return all.map((given) => new FlagValue(given.flag.name, given));
  }

  code(name: string): string | undefined {
    return this.get(name)?.text();
  }

  routes(): Route[] {
    const routes: (Partial<Route> & { when: string })[] = [];
    for (const given of this.args.given) {
      const { name } = given.flag;
      if (name === "when") routes.push({ when: given.text });
      if (name !== "to" && name !== "as") continue;
      const route = routes.at(-1);
      if (!route || route[name] !== undefined) {
        throw new UsageError(
          `--${name} ${given.text} has no --when of its own; write each route as --when EXPR --to SINK [--as EXPR]`,
        );
      }
      if (name === "to") route.to = readValue(given, values.sink);
      else route.as = given.text;
    }
    if (routes.length === 0) {
      throw new UsageError(
        "split needs a route; add --when EXPR --to SINK, or --by FIELD --to 'out/{}.ndjson'",
      );
    }
    return routes.map(({ when, to, as }) => {
      if (!to) throw new UsageError(`--when '${when}' has no sink; follow it with --to SINK`);
      return { when, to, as };
    });
  }

  sideOutputs(): { name: string; to: SinkAddress }[] {
    const sides = this.args.all("side").map((given) => readValue(given, values.sideOutput));
    const repeated = values.firstRepeat(sides.map(({ name }) => name));
    if (repeated) {
      throw new UsageError(`--side: "${repeated}" is named twice; give each side output one sink`);
    }
    return sides;
  }

  laterPasses(): FlagOptions[] {
    return this.args.laterPasses.map((args) => new FlagOptions(args));
  }

  refusal(problem: Problem): UsageError {
    const { command } = this.args;
    const flag = (option: string): string => `--${flagNameOf(option)}`;
    switch (problem.kind) {
      case "conflict":
        return new UsageError(
          `${flag(problem.option)} and ${flag(problem.other)} do not go together; drop one of them`,
        );
      case "no effect": {
        const [option, needed] = [flag(problem.option), problem.without.map(flag).join(" or ")];
        return new UsageError(`${option} has no effect without ${needed}; add that, or drop ${option}`);
      }
      case "nothing left":
        return new UsageError(
          `pass ${problem.pass} can match nothing, as pass ${problem.earlier} takes every pair that it could make; ` +
            "give it another key, wider bounds or a wider tolerance, put it first, or drop its --then",
        );
      case "no key":
        return new UsageError(
          `${command.name} needs a key; add --key FIELD, or --left-key and --right-key where the names differ`,
        );
      case "one key":
        return new UsageError(
          `the ${problem.lacking} input has no key but the other has; add --${problem.lacking}-key FIELD`,
        );
      case "key lengths":
        return new UsageError(
          `the left --key and the right --key differ in length, ${problem.left} against ${problem.right}; give both as many fields`,
        );
      case "missing": {
        const remedies = problem.options.map(flagNameOf).flatMap((wanted) =>
          flagsOf(command).filter(({ name }) => name === wanted).map(({ name, value }) =>
            value ? `--${name} ${value}` : `--${name}`
          )
        );
        return new UsageError(`${command.name} needs ${problem.what}; add ${remedies.join(" or ")}`);
      }
    }
  }
}
