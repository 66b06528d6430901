import assert from "node:assert/strict";
import { COMMANDS } from "../../lib/cli/commands.ts";
import { blocks, exchanges, readPage, ROOT } from "./pages.ts";
import { lacks, Shell } from "./shell.ts";

const DIFFERENCE_FOUND = 4;

Deno.test("the demo prints what the README's first example shows", { ignore: lacks("bash") }, async () => {
  using shell = new Shell();
  const shown = exchanges(blocks(readPage("README.md"), "console")[0].body).at(-1).stdout;
  assert.deepEqual(await shell.run("deno task -q demo", ROOT), { code: 0, stdout: shown, stderr: "" });
});

for (const { name, example } of COMMANDS) {
  Deno.test(`the example in the help of ${name} runs in examples/`, { ignore: lacks("bash") }, async () => {
    using shell = Shell.withWeir();
    const { code, stdout, stderr } = await shell.run(example.line);
    const expected = example.line.includes("--check") ? DIFFERENCE_FOUND : 0;
    assert.deepEqual({ code, stderr }, { code: expected, stderr: "" });
    assert.notEqual(stdout, "");
  });
}
