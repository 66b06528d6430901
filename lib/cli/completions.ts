// Completion scripts for bash, zsh and fish.

import { singleQuoted } from "../spelling.ts";
import { type Command, COMMANDS, flagsOf, HELP, isOncePerInput, SHELLS, VERSION } from "./commands.ts";
import type { Flag } from "./shared_flags.ts";

const FIRST_WORDS = [...COMMANDS, { name: "completions", summary: "Print a completion script for a shell" }];

export function completionsFor(shell: typeof SHELLS[number]): string {
  return { bash, zsh, fish }[shell]();
}

/** What can be offered as a flag's value, when it has no fixed choices. */
function pathKindOf({ value }: Flag): "file" | "folder" | undefined {
  if (value === "DIR") return "folder";
  return value === "SINK" || value === "FILE" || value === "MODULE" ? "file" : undefined;
}

function spellingsOf({ name, short }: Flag): string[] {
  return short ? [`-${short}`, `--${name}`] : [`--${name}`];
}

function firstSentence({ help }: Flag): string {
  return help.split(". ")[0]!;
}

function bash(): string {
  const firstWords = [...FIRST_WORDS.map(({ name }) => name), `--${HELP.name}`, `--${VERSION.name}`];
  return `# Load with: source <(weir completions bash)
_weir() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} offer=
  # Bash splits --flag=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}; fi
  COMPREPLY=()
  if (( COMP_CWORD == 1 )); then
    offer='${firstWords.join(" ")}'
  else
    case \${COMP_WORDS[1]} in
      completions) offer='${SHELLS.join(" ")}' ;;
${COMMANDS.map(bashCommand).join("\n")}
    esac
  fi
  COMPREPLY=($(compgen -W "$offer" -- "$word"))
}
# Asks bash for its own completion of paths, which knows how to quote them.
_weir_paths() { compopt -o "$1" 2>/dev/null; }
complete -F _weir weir
`;
}

function bashCommand(command: Command): string {
  const flags = flagsOf(command);
  const actionOf = (flag: Flag) => {
    if (flag.choices) return `offer='${flag.choices.join(" ")}'`;
    const kind = pathKindOf(flag);
    return kind ? `_weir_paths ${kind === "file" ? "default" : "dirnames"}; return` : "return";
  };
  const arms = [...Map.groupBy(flags.filter(({ value }) => value), actionOf)]
    .map(([action, alike]) => `          ${alike.flatMap(spellingsOf).join("|")}) ${action} ;;`);
  return `      ${command.name})
        case $before in
${arms.join("\n")}
          *)
            [[ $word == -* ]] || { _weir_paths default; return; }
            offer='${flags.map(({ name }) => `--${name}`).join(" ")}' ;;
        esac ;;`;
}

function zsh(): string {
  const firstWords = FIRST_WORDS.map(({ name, summary }) => `    ${singleQuoted(`${name}:${summary}`)}`);
  return `#compdef weir
# Load after compinit with: source <(weir completions zsh)
_weir() {
  local -a subcommands=(
${firstWords.join("\n")}
  )
  if (( CURRENT == 2 )); then
    if [[ $PREFIX == -* ]]; then compadd -- --${HELP.name} --${VERSION.name}; else _describe command subcommands; fi
    return
  fi
  shift words
  (( CURRENT-- ))
  case $words[1] in
    completions) _arguments '1:shell:(${SHELLS.join(" ")})' ;;
${COMMANDS.map(zshCommand).join("\n")}
  esac
}
# As a file named _weir on fpath, this script is itself the first call.
if [[ $funcstack[1] == _weir ]]; then _weir "$@"; else compdef _weir weir; fi
`;
}

function zshCommand(command: Command): string {
  const specs = flagsOf(command).flatMap((flag) => {
    const repeats = flag.repeats || isOncePerInput(command, flag) ? "*" : "";
    const help = `[${firstSentence(flag).replace(/[[\]\\]/g, "\\$&")}]`;
    const paths = { file: "_files", folder: "_files -/", none: " " }[pathKindOf(flag) ?? "none"];
    const value = flag.value ? `:${flag.value}:${flag.choices ? `(${flag.choices.join(" ")})` : paths}` : "";
    return spellingsOf(flag).map((spelling) => {
      const joint = !flag.value ? "" : spelling.startsWith("--") ? "=" : "+";
      return singleQuoted(`${repeats}${spelling}${joint}${help}${value}`);
    });
  });
  return [`    ${command.name}) _arguments -s -S`, ...specs, "'*:input:_files' ;;"].join(" \\\n      ");
}

function fish(): string {
  const first = "complete -c weir -n __fish_use_subcommand";
  const after = (name: string) => `complete -c weir -n '__weir_command_is ${name}'`;
  return [
    "# Load with: weir completions fish | source",
    "function __weir_command_is",
    "    set -l words (commandline -opc)",
    '    test "$words[2]" = $argv[1]',
    "end",
    ...FIRST_WORDS.map(({ name, summary }) => `${first} -f -a ${name} -d ${fishQuoted(summary)}`),
    ...[HELP, VERSION].map((flag) => `${first} ${fishFlag(flag)}`),
    `${after("completions")} -f -a '${SHELLS.join(" ")}'`,
    ...COMMANDS.flatMap((command) =>
      flagsOf(command).map((flag) => `${after(command.name)} ${fishFlag(flag)}`)
    ),
    "",
  ].join("\n");
}

function fishFlag(flag: Flag): string {
  const paths =
    { file: "-r", folder: "-x -a '(__fish_complete_directories)'", none: "-x" }[pathKindOf(flag) ?? "none"];
  return [
    flag.short && `-s ${flag.short}`,
    `-l ${flag.name}`,
    flag.value && (flag.choices ? `-x -a '${flag.choices.join(" ")}'` : paths),
    `-d ${fishQuoted(firstSentence(flag))}`,
  ].filter(Boolean).join(" ");
}

function fishQuoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
