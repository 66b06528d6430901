// Parses a command line at once, with every operator loaded beforehand.

import { COMMANDS } from "../../lib/cli/commands.ts";
import { argumentsOf, jobOf } from "../../lib/cli/parse.ts";
import { loadOperator } from "../../ops/registry.ts";

const DEFINITIONS = new Map();
for (const { name } of COMMANDS) DEFINITIONS.set(name, await loadOperator(name));

/** The job that `parseCommandLine` gives, but without its suggestions and its check of `--time-format`. */
export function parseJob(words, stdoutIsTerminal = false) {
  return jobOf(argumentsOf(words), DEFINITIONS.get(words[0]), stdoutIsTerminal);
}
