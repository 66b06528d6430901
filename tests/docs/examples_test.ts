import assert from "node:assert/strict";
import { COMMANDS } from "../../lib/cli/commands.ts";
import { blocks, exchanges, firstTable, readPage, ROOT } from "./pages.ts";
import { lacks, Shell } from "./shell.ts";

const DIFFERENCE_FOUND = 4;

Deno.test("the demo prints what the README's first example shows", { ignore: lacks("bash") }, async () => {
  using shell = new Shell();
  const shown = exchanges(blocks(readPage("README.md"), "console")[0].body).at(-1).stdout;
  assert.deepEqual(await shell.run("deno task -q demo", ROOT), { code: 0, stdout: shown, stderr: "" });
});

Deno.test("the README's spreadsheet holds the table that it shows", { ignore: lacks("bash") }, async () => {
  using shell = Shell.withWeir();
  const page = readPage("README.md");
  const [{ command }] = exchanges(blocks(page, "console")[1].body);
  const { stdout } = await shell.run(`${command}weir union march.xlsx`);
  const records = stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
  // A sheet's numbers are read in their shortest spelling.
  const asRead = (cell) => /^[\d,.]+$/.test(cell) ? String(Number(cell.replaceAll(",", ""))) : cell;
  assert.deepEqual(
    [Object.keys(records[0]), ...records.map(Object.values)],
    firstTable(page).map((row) => row.map(asRead)),
  );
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
