// Every command. Parsing, help, completions and docs/commands.md come from these descriptions and from
// shared_flags.ts.

import { type InputCount, inputCountOf } from "../../ops/registry.ts";
import type { CommandDescription } from "./commands/common.ts";
import { CONNECT, PROCESS, SPLIT, UNION } from "./commands/streams.ts";
import { ASOF_JOIN, COGROUP, INTERVAL_JOIN, JOIN, RECONCILE } from "./commands/joins.ts";
import { AGGREGATE, INSPECT, TOP } from "./commands/summaries.ts";
import type { Flag } from "./shared_flags.ts";

export interface Command extends CommandDescription {
  inputs: InputCount;
}

export const HELP: Flag = { name: "help", short: "h", help: "Show help" };
export const VERSION: Flag = { name: "version", short: "V", help: "Show the version" };
export const SHELLS = ["bash", "zsh", "fish"] as const;

const DESCRIBED = [
  UNION,
  SPLIT,
  CONNECT,
  PROCESS,
  JOIN,
  INTERVAL_JOIN,
  COGROUP,
  RECONCILE,
  ASOF_JOIN,
  AGGREGATE,
  TOP,
  INSPECT,
];

export const COMMANDS: Command[] = DESCRIBED.map((command) => ({
  ...command,
  inputs: inputCountOf(command.name) ?? 1,
}));

/** The command's flags without their `--left-…` and `--right-…` forms. */
export function plainFlagsOf(command: Command): Flag[] {
  return [...command.own, ...command.shared.flatMap((group) => group.flags)];
}

/** Whether the command takes one value of the flag for each of its inputs, in their order. */
export function isOncePerInput({ inputs }: Command, { perInput, value, repeats }: Flag): boolean {
  return inputs === "many" && perInput === true && value !== undefined && !repeats;
}

/** Every flag that the command accepts. */
export function flagsOf(command: Command): Flag[] {
  const plain = plainFlagsOf(command);
  const sided = command.inputs !== 2
    ? []
    : plain.filter((flag) => flag.perInput).flatMap((flag) =>
      ["left", "right"].map((side): Flag => ({
        ...flag,
        name: `${side}-${flag.name}`,
        short: undefined,
        default: undefined,
        help: `--${flag.name} for the ${side} input alone`,
      }))
    );
  return [...plain, ...sided, HELP];
}
