// Sorts a command's words into inputs and flags, and gives the flags' values by name.
// `parseArgs` of node:util would do the first half, but loading it takes longer than the rest of start-up.

import { PASS_OPTIONS } from "../../ops/reconcile/spec.ts";
import { UsageError } from "../errors.ts";
import { flagNameOf } from "../naming.ts";
import { type Command, flagsOf, isOncePerInput } from "./commands.ts";
import { type Flag, SHARED_GROUPS } from "./shared_flags.ts";

/** A word that is no command or, with `command`, no flag of that command. suggest.ts words the advice. */
export class UnknownWord extends UsageError {
  constructor(readonly word: string, readonly command?: Command) {
    super(command ? `${command.name} has no option ${word}` : `"${word}" is not a command`);
  }
}

export interface GivenFlag {
  flag: Flag;
  /** Empty for a switch. */
  text: string;
}

/** Turns a value's text into what it means, or throws a `RangeError` with the cause and the remedy. */
export type Reader<T> = (text: string) => T;

/** Reads a flag's value, and names the flag if that fails. */
export function readValue<T>({ flag, text }: GivenFlag, reader: Reader<T>): T {
  try {
    return reader(text);
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`--${flag.name}: ${error.message}`) : error;
  }
}

/** For an option's name in the library. */
export class Arguments {
  readonly inputs: string[] = [];
  /** In the order typed. */
  readonly given: GivenFlag[] = [];
  /** One for each `--then`, with the flags after it that belong to a pass. Those are not among `given`. */
  readonly laterPasses: Arguments[] = [];
  readonly #flags = new Map<string, Flag>();

  constructor(readonly command: Command, words: string[]) {
    for (const flag of flagsOf(command)) {
      this.#flags.set(`--${flag.name}`, flag);
      if (flag.short) this.#flags.set(`-${flag.short}`, flag);
    }
    const rest = [...words];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      if (word === "--") this.inputs.push(...rest.splice(0));
      else if (word.startsWith("--")) this.#takeLong(word, rest);
      else if (word.startsWith("-") && word !== "-") this.#takeShort(word, rest);
      else this.inputs.push(word);
    }
  }

  has(name: string): boolean {
    return this.all(name).length > 0;
  }

  all(name: string): GivenFlag[] {
    return this.given.filter(({ flag }) => flag.name === name);
  }

  /** The value as typed, if it was. */
  text(name: string): string | undefined {
    return this.all(name)[0]?.text;
  }

  /** What the value means, if one was given. */
  read<T>(name: string, reader: Reader<T>): T | undefined {
    const [given] = this.all(name);
    return given && readValue(given, reader);
  }

  /** For a flag that has a default in the table. A shared flag's holds also on a command that lacks the flag. */
  readOrDefault<T>(name: string, reader: Reader<T>): T {
    const flag = this.#flags.get(`--${name}`) ??
      SHARED_GROUPS.flatMap((group) => group.flags).find((flag) => flag.name === name);
    return this.read(name, reader) ?? reader(flag!.default!);
  }

  #takeLong(word: string, rest: string[]): void {
    const equals = word.indexOf("=");
    const spelling = equals < 0 ? word : word.slice(0, equals);
    const flag = this.#flags.get(spelling);
    if (!flag) throw new UnknownWord(spelling, this.command);
    this.#add(flag, equals < 0 ? undefined : word.slice(equals + 1), rest);
  }

  #takeShort(word: string, rest: string[]): void {
    // `-window 5s` is a slip of one dash, not `-w indow`.
    const [spelling] = word.split("=");
    if (this.#flags.has(`-${spelling}`)) throw new UnknownWord(spelling!, this.command);
    for (let at = 1; at < word.length; at++) {
      const flag = this.#flags.get(`-${word[at]}`);
      if (!flag) throw new UnknownWord(spelling!, this.command);
      const attached = word.slice(at + 1);
      if (flag.value) return this.#add(flag, attached === "" ? undefined : attached.replace(/^=/, ""), rest);
      this.#add(flag, undefined, rest);
    }
  }

  #add(flag: Flag, attached: string | undefined, rest: string[]): void {
    const pass = this.laterPasses.at(-1);
    if (pass && PASS_OPTIONS.some((option) => flagNameOf(option) === flag.name)) {
      return pass.#add(flag, attached, rest);
    }
    if (!flag.value) {
      if (attached !== undefined) throw new UsageError(`--${flag.name} takes no value; drop "=${attached}"`);
      if (flag.name === "then") this.laterPasses.push(new Arguments(this.command, []));
      else if (!this.has(flag.name)) this.given.push({ flag, text: "" });
      return;
    }
    // A value may start with a dash, but one that is itself a flag means that the value was left out.
    const text = attached ?? (this.#flags.has(rest[0]?.split("=")[0] ?? "") ? undefined : rest.shift());
    if (!text) {
      throw new UsageError(
        `--${flag.name} needs a value; write --${flag.name} ${flag.choices?.join("|") ?? flag.value}`,
      );
    }
    if (flag.choices && !flag.choices.includes(text)) {
      throw new UsageError(`--${flag.name}: "${text}" is not known; choose from ${flag.choices.join(", ")}`);
    }
    const mayRepeat = flag.repeats || isOncePerInput(this.command, flag);
    if (!mayRepeat && this.has(flag.name)) {
      throw new UsageError(`--${flag.name} is given twice; ${this.#insteadOfRepeating(flag)}`);
    }
    this.given.push({ flag, text });
  }

  #insteadOfRepeating({ name, value }: Flag): string {
    const remedies = [];
    if (value === "FIELDS" || value === "NAMES") remedies.push("list several with commas");
    if (this.#flags.has(`--left-${name}`)) remedies.push(`use --left-${name} and --right-${name}`);
    if (this.#flags.has("--then") && PASS_OPTIONS.includes(name)) {
      remedies.push("start another pass with --then");
    }
    if (name === "where") remedies.push("join the conditions with &&");
    return remedies.join(", or ") || "give it once";
  }
}
