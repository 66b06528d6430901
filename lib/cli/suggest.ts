// What to tell someone who typed a command or a flag that does not exist.

import { type Command, COMMANDS, flagsOf, HELP, isOncePerInput, VERSION } from "./commands.ts";
import type { Flag } from "./shared_flags.ts";

/** Names that other tools use, and that spelling alone would not lead to ours. */
const SYNONYMS = new Map([
  ["merge", "union"],
  ["cat", "union"],
  ["concat", "union"],
  ["partition", "split"],
  ["route", "split"],
  ["window-join", "join"],
  ["diff", "reconcile"],
  ["count", "aggregate"],
  ["version", "--version"],
  ["--on", "--key"],
  ["--group-by", "--key"],
  ["--skip-rows", "--header-line"],
  ["--no-header", "--header-line"],
  ["--regex", "--pattern"],
  ["--ignore-case", "--loose"],
  ["--map", "--select"],
  ["--avg", "--mean"],
  ["--gap", "--session"],
  ["--timestamp", "--time"],
  ["--ts", "--time"],
  ["--timezone", "--tz"],
  ["--time-zone", "--tz"],
  ["--delay", "--out-of-orderness"],
  ["--lateness", "--out-of-orderness"],
  ["--allowed-lateness", "--out-of-orderness"],
  ["--watermark", "--out-of-orderness"],
  ["--out", "--output"],
  ["--separator", "--delimiter"],
]);

/** The remedy for an unknown command or, with `command`, for an unknown flag of that command. */
export function adviceOn(word: string, command?: Command): string {
  return command ? adviceOnFlag(word, command) : adviceOnCommand(word);
}

function adviceOnCommand(word: string): string {
  const names = COMMANDS.map(({ name }) => name);
  const guess = closest(word, [...names, "completions", "help", `--${HELP.name}`, `--${VERSION.name}`]);
  if (guess) return `did you mean ${guess}?`;
  if (word.startsWith("-")) return "the command comes first, as in weir COMMAND [OPTIONS] INPUT...";
  return `choose from ${names.join(", ")}`;
}

function adviceOnFlag(word: string, command: Command): string {
  const seeHelp = `see weir ${command.name} --help`;
  const names = flagsOf(command).map(({ name }) => `--${name}`);
  const unsided = word.replace(/^--(left|right)-/, "--");
  if (names.includes(unsided)) {
    return isOncePerInput(command, flagNamed(command, unsided)!)
      ? `give ${unsided} once per input, in order`
      : `did you mean ${unsided}?`;
  }
  if (command.name === "split" && (word === "--key" || word === "-k")) return "did you mean --by?";
  const owners = COMMANDS.filter((other) => flagNamed(other, word)).map(({ name }) => name);
  if (owners.length > 0) return `it belongs to ${owners.join(", ")}; ${seeHelp}`;
  const guess = closest(word.replace(/^-(?=\w\w)/, "--"), names);
  if (guess) return `did you mean ${guess}?`;
  return word.startsWith("--")
    ? seeHelp
    : `put -- before an input whose name starts with a dash, or ${seeHelp}`;
}

function flagNamed(command: Command, word: string): Flag | undefined {
  return flagsOf(command).find(({ name, short }) => word === `--${name}` || (short && word === `-${short}`));
}

/** The name that `word` stands for, is a slip or two away from, or begins. */
function closest(word: string, names: string[]): string | undefined {
  const typed = word.toLowerCase();
  const synonym = SYNONYMS.get(typed);
  if (synonym && names.includes(synonym)) return synonym;
  const letters = typed.replace(/^-+/, "").length;
  if (letters < 2) return undefined;
  const slips = letters < 5 ? 1 : letters < 10 ? 2 : 3;
  const [best] = names.map((name) => ({ name, distance: editDistance(typed, name) }))
    .sort((a, b) => a.distance - b.distance);
  if (best && best.distance <= 1) return best.name;
  return names.find((name) => name.startsWith(typed)) ??
    (best && best.distance <= slips ? best.name : undefined);
}

/** Insertions, deletions, replacements and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!;
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row.push(Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity,
      ));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
