// Follows the manual's live joins with real netcat. Only the ports differ: the system chooses them.

import assert from "node:assert/strict";
import { blocks, exchanges, firstTable, readPage, section } from "./pages.ts";
import { lacks, linesOf, Shell, type } from "./shell.ts";

const ignore = lacks("bash", "nc");

/** Starts the first line of `script`. The other lines come back as `clients`, with the chosen ports. */
async function listen(shell: Shell, script: string) {
  const [join, ...clients] = script.trim().split("\n");
  const shownPorts = join.match(/(?<=listen:\/\/:)\d+/g);
  const weir = shell.start(`exec ${join.replace(/(?<=listen:\/\/:)\d+/g, "0")} --names ${shownPorts}`);
  const messages = linesOf(weir.stderr);

  const ports = new Map();
  while (ports.size < shownPorts.length) {
    const { value } = await messages.next();
    const [, shown, chosen] = /^weir: (\d+): listening on .*:(\d+)$/.exec(value) ?? assert.fail(value);
    ports.set(shown, chosen);
  }
  return {
    clients: clients.map((line) => line.replace(/\d{4}/, (shown) => ports.get(shown))),
    results: linesOf(weir.stdout),
    async succeeds() {
      assert.equal((await weir.status).code, 0, (await Array.fromAsync(messages)).join("\n"));
    },
    [Symbol.asyncDispose]: () => weir[Symbol.asyncDispose](),
  };
}

Deno.test("the README's live join gives what it shows for files", { ignore }, async () => {
  const page = readPage("README.md");
  using shell = Shell.withWeir();
  await using weir = await listen(shell, blocks(page, "sh")[1].body);
  for (const client of weir.clients) assert.equal((await shell.run(client)).code, 0);
  const [{ stdout }] = exchanges(blocks(page, "console")[0].body);
  assert.deepEqual(await Array.fromAsync(weir.results), stdout.trimEnd().split("\n"));
  await weir.succeeds();
});

Deno.test("the walk-through joins two nc terminals", { ignore }, async () => {
  const text = section(readPage("docs/live.md"), "Join two live streams");
  using shell = Shell.withWeir();
  await using weir = await listen(shell, blocks(text, "sh")[0].body);
  await using left = shell.start(`exec ${weir.clients[0]}`);
  await using right = shell.start(`exec ${weir.clients[1]}`);

  const [_head, ...steps] = firstTable(text);
  assert.ok(steps.length > 0);
  for (const [toLeft, toRight, written] of steps) {
    for (const [nc, keys] of [[left, toLeft], [right, toRight]]) {
      // Not SIGINT, which stays ignored in all that a script has started in the background.
      if (keys === "Ctrl-C") nc.kill("SIGTERM");
      else if (keys !== "") await type(nc, `${keys}\n`);
    }
    if (written !== "") assert.equal((await weir.results.next()).value, written);
  }
  assert.deepEqual(await Array.fromAsync(weir.results), []);
  await weir.succeeds();
});
