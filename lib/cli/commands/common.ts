// What describes a command, and the flags that several commands have as their own.

import type { Flag, FlagGroup } from "../shared_flags.ts";

export interface CommandDescription {
  name: string;
  summary: string;
  /** What follows the inputs in the usage line. */
  synopsis: string;
  description: string;
  result: string;
  example: { purpose: string; line: string };
  /** The flags that say what this command does. */
  own: Flag[];
  /** The flags that mean the same on every command that has them. */
  shared: FlagGroup[];
}

export function key(help: string): Flag {
  return { name: "key", short: "k", value: "FIELDS", perInput: true, help };
}

export const KEY = key(
  "The field that records are matched by; several, comma-separated, make a composite key",
);
export const STATE_KEY = key(
  "The fields that the module's state and timers are kept by. Without, all records share one key",
);

export const LOOSE: Flag = {
  name: "loose",
  help: "Compare as a person would: ignore case, outer blanks and how a number or time is spelt",
};
export const SIDE: Flag = {
  name: "side",
  value: "NAME=SINK",
  repeats: true,
  help: "Where the module's ctx.side(NAME, value) goes",
};

// deno-fmt-ignore
export const WINDOW: Flag[] = [
  { name: "window", short: "w", value: "DUR", help: "The length of each window, which may be 1mo, 3mo or 1y. Windows tumble unless they slide" },
  { name: "slide", value: "DUR", help: "Start a window this often" },
  { name: "offset", value: "DUR", help: "Shift the windows from the epoch by this much" },
  { name: "session", value: "DUR", help: "Session windows: a gap longer than this ends one" },
];

// deno-fmt-ignore
export const BOUNDS: Flag[] = [
  { name: "between", value: "LO..HI", help: "Pair where left.ts + LO <= right.ts <= left.ts + HI, as in -5s..10s. cd and bd count calendar and business days" },
  { name: "within", value: "DUR", help: "Short for --between -DUR..DUR" },
  { name: "exclusive", value: "BOUND", choices: ["lower", "upper", "both"], help: "Move that bound 1 ms inward" },
];

export const HOLIDAYS: Flag = {
  name: "holidays",
  value: "FILE",
  help: "The dates that business days pass over, one on each line",
};

export const HOW: Flag = {
  name: "how",
  value: "KIND",
  choices: ["inner", "left", "right", "full", "left-only", "right-only", "unmatched"],
  default: "inner",
  help: "Which unmatched records are written; the -only kinds and unmatched write no pairs",
};

export function order(help: string): Flag {
  return { name: "order", value: "ORDER", choices: ["time", "arrival"], help };
}

export const ORDER = order(
  "Write in time order, or as records come. By default arrival on a terminal, else time",
);
export const MODULE_ORDER = order("Act in time order (the default), or on each record as it comes");
