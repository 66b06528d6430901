import assert from "node:assert/strict";
import { COMMANDS, flagsOf, plainFlagsOf } from "../../lib/cli/commands.ts";
import { helpText } from "../../lib/cli/help.ts";
import { parseJob } from "../support/jobs.ts";
import { REFERENCE, reference } from "../../tools/write_reference.ts";

Deno.test("the overview names every command, and a command's help all its flags", () => {
  for (const command of COMMANDS) {
    assert.ok(helpText(undefined, 80).includes(`\n  ${command.name} `));
    for (const { name } of plainFlagsOf(command)) {
      assert.ok(helpText(command, 80).includes(`--${name} `), name);
    }
  }
});

Deno.test("help fits the terminal, but for the example, which stays whole for copying", () => {
  for (const command of COMMANDS) {
    for (const width of [72, 100]) {
      const wide = helpText(command, width).split("\n").filter((line) => line.length > width);
      assert.deepEqual(wide.filter((line) => line.trim() !== command.example.line), []);
    }
  }
});

Deno.test("every example is a valid use of its command", () => {
  for (const { name, example } of COMMANDS) {
    const [, ...words] = example.line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    assert.equal(parseJob(words).operation.kind, name);
  }
});

Deno.test("no command has two flags of one spelling", () => {
  for (const command of COMMANDS) {
    const spellings = flagsOf(command).flatMap(({ name, short }) => short ? [name, short] : [name]);
    assert.equal(new Set(spellings).size, spellings.length, command.name);
  }
});

Deno.test("docs/commands.md is what `deno task docs` writes", () => {
  assert.equal(Deno.readTextFileSync(REFERENCE), reference());
});
