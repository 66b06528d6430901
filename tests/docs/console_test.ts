// Runs every console block of the manual. A page's blocks share a folder, and a block's commands a shell.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { blocks, exchanges, PAGES, readPage, ROOT } from "./pages.ts";
import { lacks, OPTIONAL_PROGRAMS, Shell } from "./shell.ts";

async function check(shell: Shell, body: string): Promise<void> {
  const shown = exchanges(body);
  const { results, stderr } = await shell.runEach(shown.map(({ command }) => command));
  shown.forEach(({ command, stdout }, index) => {
    const { stdout: output, code } = results[index];
    const context = `$ ${command}${output}${stderr}`;
    assert.equal(output, stdout, `${context}but the page shows:\n${stdout}`);
    if (!shown[index + 1]?.command.includes("$?")) assert.equal(code, "0", `${context}exited with ${code}`);
  });
}

function examplesChangedIn(copy: string): string[] {
  return readdirSync(join(ROOT, "examples"), { withFileTypes: true })
    .filter((entry) => entry.isFile()).map(({ name }) => name)
    .filter((name) => !readFileSync(join(ROOT, "examples", name)).equals(readFileSync(join(copy, name))));
}

for (const page of PAGES) {
  const found = blocks(readPage(page), "console");
  if (found.length === 0) continue;
  Deno.test(`the commands in ${page} print what it shows`, { ignore: lacks("bash") }, async (test) => {
    using shell = Shell.withWeir();
    for (const { line, body } of found) {
      const ignore = lacks(...body.match(OPTIONAL_PROGRAMS) ?? []);
      await test.step({ name: `line ${line}`, ignore, fn: () => check(shell, body) });
    }
    assert.deepEqual(examplesChangedIn(shell.cwd), [], "a reader who runs this page would spoil the others");
  });
}
