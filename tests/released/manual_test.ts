// The commands in the released manual give today the output, files and exit codes that they gave then.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { blocks, exchanges, ROOT } from "../docs/pages.ts";
import { lacks, OPTIONAL_PROGRAMS, Shell } from "../docs/shell.ts";
import { RELEASE } from "./release.ts";

const PAGES = [
  "README.md",
  "examples/README.md",
  ...readdirSync(`${RELEASE}/docs`).map((name) => `docs/${name}`),
];
/** Messages, help and SQL are free to change, so of these commands only the exit code is held. */
const WORDING = /2>&1|--help|\bcompletions\b|--explain/;
/** Output that a release had wrong, and what is right. */
const CORRECTED = new Map([
  // The ledger is in euros and dollars, so its amounts have no one total.
  [
    '[{"matched":1,"mismatched":1,"left_only":1,"right_only":1},{"left":19.99,"right":19.9}]\n',
    '[{"matched":1,"mismatched":1,"left_only":1,"right_only":1},null]\n',
  ],
]);

/** A report is for people to read and as free to change as a message, so only its title is held. */
function contentOf(path) {
  const text = readFileSync(path, "utf8");
  return path.endsWith(".html") ? text.match(/<title>.+<\/title>/)[0] : text;
}

function corrected({ results, files }) {
  const right = (result) => ({ ...result, stdout: CORRECTED.get(result.stdout) ?? result.stdout });
  return { results: results.map(right), files };
}

/** A shell in the released examples, whose `weir` is that of `root`. */
function shellWith(root) {
  const shell = Shell.withWeir();
  shell.env.WEIR_CLI = join(root, "cli.ts");
  rmSync(shell.cwd, { recursive: true });
  cpSync(`${RELEASE}/examples`, shell.cwd, { recursive: true });
  return shell;
}

async function outcomeOf(shell, commands) {
  const { results: all } = await shell.runEach(commands);
  const results = commands.map((command, at) => ({
    command,
    code: all[at].code,
    stdout: WORDING.test(command) ? undefined : all[at].stdout,
  }));
  const files = readdirSync(shell.cwd, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/^(checkpoint-|journal-|weir-lock)/.test(entry.name))
    .map(({ parentPath, name }) => join(parentPath, name)).sort()
    .map((path) => [relative(shell.cwd, path), contentOf(path)]);
  return { results, files: Object.fromEntries(files) };
}

for (const page of PAGES.filter((name) => name.endsWith(".md"))) {
  const found = blocks(Deno.readTextFileSync(`${RELEASE}/${page}`), "console");
  if (found.length === 0) continue;
  Deno.test(`the commands in the released ${page} do what they did`, async (test) => {
    using released = shellWith(RELEASE);
    using current = shellWith(ROOT);
    for (const { line, body } of found) {
      const commands = exchanges(body).map(({ command }) => command);
      const ignore = lacks(...body.match(OPTIONAL_PROGRAMS) ?? []);
      // One after the other, because some listen on a fixed port.
      const fn = async () =>
        assert.deepEqual(await outcomeOf(current, commands), corrected(await outcomeOf(released, commands)));
      await test.step({ name: `line ${line}`, ignore, fn });
    }
  });
}
