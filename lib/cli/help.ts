// Lays out `--help`, and holds the words that it shares with docs/commands.md.

import { type Command, COMMANDS, HELP, isOncePerInput, plainFlagsOf, SHELLS, VERSION } from "./commands.ts";
import { print, styled, terminalSize } from "./screen.ts";
import type { Flag } from "./shared_flags.ts";

type Row = [term: string, meaning: string];

export const TERMS: Row[] = [
  [
    "INPUT",
    "A file or FIFO (gzip and zstd too), a folder, a quoted pattern such as 'logs/*.gz', - for standard " +
    "input, tcp://HOST:PORT to connect, listen://[HOST]:PORT, or kafka://HOST:PORT/TOPIC",
  ],
  ["SINK", "A file, - for standard output, tcp://HOST:PORT, or kafka://HOST:PORT/TOPIC"],
  ["FIELD", "A name, or a dotted path such as user.id; . is the whole record"],
  ["EXPR", "JavaScript that sees the record or result as it, such as 'it.amount > 100'"],
  ["DUR", "A duration with a unit: 250ms, 5s, 1.5m, 2h, 1d, 1h30m. Only 0 may be bare"],
  ["SIZE", "Bytes, or a number with KB, MB, GB or TB, which are powers of 1024"],
];

export const EXIT_CODES: Row[] = [
  ["0", "Done, or the reader of the results has gone"],
  ["1", "Failed"],
  ["2", "Usage error; nothing was read or written"],
  ["3", "Done, but late or bad records had no sink, or a client was turned away"],
  ["4", "reconcile --check found a difference"],
  ["129, 130, 143", "Stopped by SIGHUP, SIGINT or SIGTERM"],
];

const WIDEST = 100;
/** Below this, a meaning goes under its term and not beside it. */
const NARROWEST_MEANING = 30;

export function usageOf({ name, inputs, synopsis }: Command): string {
  const operands = inputs === 2 ? "LEFT RIGHT" : "[INPUT...]";
  return ["weir", name, operands, synopsis, "[OPTIONS]"].filter(Boolean).join(" ");
}

export function spellingOf({ name, short, value }: Flag): string {
  return `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`;
}

export function meaningOf(flag: Flag): string {
  return [
    flag.help,
    flag.choices && `One of ${flag.choices.join(", ")}`,
    flag.repeats && "May be repeated",
    flag.default && `Default: ${flag.default}`,
  ].filter(Boolean).join(". ");
}

export function showHelp(command?: Command): void {
  const isTerminal = Deno.stdout.isTerminal();
  const text = helpText(command, isTerminal ? Math.min(terminalSize().columns, WIDEST) : WIDEST);
  print(
    isTerminal && !Deno.noColor ? text.replace(/^[A-Z][a-z ]+:$/gm, (title) => styled(title, "bold")) : text,
  );
}

export function helpText(command: Command | undefined, width: number): string {
  const sections = command ? commandHelp(command, width) : overview(width);
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function overview(width: number): string[][] {
  return [
    wrap(
      "weir merges, splits, joins and reconciles records by key and event time. It reads JSON, CSV, Excel, " +
        "Parquet, bank statements and logs, and writes NDJSON, CSV or Excel. To see how it reads a file, run weir inspect FILE.",
      width,
    ),
    [
      "Usage:",
      "  weir COMMAND [OPTIONS] INPUT...",
      "  weir COMMAND --help",
      `  weir completions ${SHELLS.join("|")}`,
    ],
    ["Commands:", ...table(COMMANDS.map(({ name, summary }) => [name, summary]), width)],
    exampleOf(COMMANDS.find(({ name }) => name === "interval-join")!, width),
    ["Options:", ...table([HELP, VERSION].map(rowOf), width)],
    ["Values:", ...table(TERMS, width)],
    ["Exit codes:", ...table(EXIT_CODES, width)],
  ];
}

function commandHelp(command: Command, width: number): string[][] {
  const flags = plainFlagsOf(command);
  const termWidth = Math.max(...flags.map((flag) => rowOf(flag)[0].length));
  const groups = [{ title: "Options", flags: [...command.own, HELP] }].concat(
    command.shared.map(({ title, flags }) => ({ title: `${title} options`, flags })),
  );
  const terms = TERMS.filter(([term]) => term === "INPUT" || flags.some(({ value }) => value === term));
  return [
    wrap(`${command.summary}.`, width),
    wrap(command.description, width),
    ["Usage:", ...wrap(usageOf(command), width, "  ")],
    ["One result:", ...wrap(command.result, width, "  ")],
    exampleOf(command, width),
    ...groups.map(({ title, flags }) => [`${title}:`, ...table(flags.map(rowOf), width, termWidth)]),
    ...(command.inputs === 1 ? [] : [["For one input:", ...wrap(perInputNote(command), width, "  ")]]),
    ["Values:", ...table(terms, width)],
  ];
}

function perInputNote(command: Command): string {
  const hasSides = command.inputs === 2;
  const flags = plainFlagsOf(command).filter((flag) =>
    hasSides ? flag.perInput : isOncePerInput(command, flag)
  );
  const names = flags.map(({ name }) => `--${name}`).join(", ");
  const forms = hasSides
    ? "have a --left- and a --right- form, as in --left-key"
    : "may be given once per input, in order";
  return `These apply to every input, and also ${forms}: ${names}.`;
}

/** The command stays on one line, so that it can be copied. */
function exampleOf({ example }: Command, width: number): string[] {
  return ["Example:", ...wrap(example.purpose, width, "  # "), `  ${example.line}`];
}

function rowOf(flag: Flag): Row {
  return [`${flag.short ? "" : "    "}${spellingOf(flag)}`, meaningOf(flag)];
}

function table(
  rows: Row[],
  width: number,
  termWidth = Math.max(...rows.map(([term]) => term.length)),
): string[] {
  const indent = " ".repeat(termWidth + 4);
  return rows.flatMap(([term, meaning]) => {
    if (width - indent.length < NARROWEST_MEANING) {
      return [`  ${term.trim()}`, ...wrap(meaning, width, "      ")];
    }
    const [first, ...rest] = wrap(meaning, width, indent);
    return [`  ${term.padEnd(termWidth)}  ${first!.trimStart()}`, ...rest];
  });
}

function wrap(text: string, width: number, indent = ""): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) {
      lines[lines.length - 1] = `${last} ${word}`;
    } else lines.push(indent + word);
  }
  return lines;
}
