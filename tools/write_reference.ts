// Writes docs/commands.md from the flag tables. Run it with `deno task docs` after changing them.

import { type Command, COMMANDS, plainFlagsOf } from "../lib/cli/commands.ts";
import { EXIT_CODES, meaningOf, spellingOf, TERMS, usageOf } from "../lib/cli/help.ts";
import { type Flag, SHARED_GROUPS } from "../lib/cli/shared_flags.ts";

export const REFERENCE: URL = new URL("../docs/commands.md", import.meta.url);

export function reference(): string {
  const perInput = plainFlagsOf(COMMANDS[0]!).filter((flag) => flag.perInput).map(({ name }) =>
    `\`--${name}\``
  );
  const blocks = [
    // The formatter would pad the tables, and the file would no longer equal what is made here.
    "<!-- deno-fmt-ignore-file -->\n<!-- Made from lib/cli/commands.ts by `deno task docs`. -->",
    "# Commands",
    "`weir COMMAND [OPTIONS] INPUT...`. Options may stand before or after the inputs, as `--flag value`, " +
    "`--flag=value`, `-k value` or `-kvalue`. A value may start with `-`. Every word after `--` is an input. " +
    "`union` and the commands that take one input read standard input when none is named.",
    table(["Command", "Purpose"], COMMANDS.map(({ name, summary }) => [`[\`${name}\`](#${name})`, summary])),
    ...COMMANDS.flatMap(commandSection),
    "## Shared options",
    `The per-input options are ${perInput.join(", ")}. Given once, one applies to every input. ` +
    "Commands with two inputs also take each as `--left-…` and `--right-…`, which override the plain form. " +
    "`union` also takes each but `--multiline`, `--filter` and `--set` once per input, in order. " +
    "The one-sided forms of the last two run after the plain ones.",
    "`union`, `process`, `connect` without `--process` or with `--preload`, `reconcile` without bounds, and `join`, `cogroup`, `aggregate` and `top` without a window use " +
    "time only when `--time` is given. Without it they refuse the options that concern time.",
    ...SHARED_GROUPS.flatMap((group) => {
      const lacking = COMMANDS.filter(({ shared }) => !shared.includes(group)).map(({ name }) =>
        `\`${name}\``
      );
      const takers = lacking.length === 0
        ? "On every command."
        : `On every command but ${lacking.join(" and ")}.`;
      return [`### ${group.title} options`, takers, flagTable(group.flags)];
    }),
    "## Values",
    table(["Value", "Meaning"], TERMS.map(([term, meaning]) => [`\`${term}\``, prose(meaning)])),
    "An IPv6 host stands in brackets: `tcp://[::1]:9000`.",
    "## Exit codes",
    table(["Code", "Meaning"], EXIT_CODES.map(([code, meaning]) => [code, prose(meaning)])),
    "Code 3 comes before 4. A second signal ends weir at once, without writing the results that are left.",
    "## Completions",
    code([
      "source <(weir completions bash)   # in ~/.bashrc",
      "source <(weir completions zsh)    # in ~/.zshrc, after compinit",
      "weir completions fish | source    # in ~/.config/fish/config.fish",
    ].join("\n")),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function commandSection(command: Command): string[] {
  return [
    `## ${command.name}`,
    code(usageOf(command), "text"),
    prose(`${command.summary}. ${command.description}`),
    `One result: ${prose(command.result)}.`,
    ...(command.own.length > 0 ? [flagTable(command.own)] : []),
    code(`# ${command.example.purpose}\n${command.example.line}`),
  ];
}

function flagTable(flags: Flag[]): string {
  return table(
    ["Option", "Meaning"],
    flags.map((flag) => [`\`${spellingOf(flag)}\``, prose(meaningOf(flag))]),
  );
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function code(text: string, language = "sh"): string {
  return `\`\`\`${language}\n${text}\n\`\`\``;
}

/** Marks as code the flags, shapes, addresses and quoted values in the plain text of help. */
function prose(text: string): string {
  return text.replace(/--[a-z][a-z-]*|\{\S*\}|\w+:\/\/[^\s,]+|(?<= )'[^']+'|\\t|@now|ctx\.\w+/g, "`$&`");
}

if (import.meta.main) Deno.writeTextFileSync(REFERENCE, reference());
