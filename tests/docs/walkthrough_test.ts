// Follows the README's walk-through with real netcat. Only the ports differ: the system chooses them.

import assert from "node:assert/strict";
import { blocks, firstTable, readPage, section } from "./pages.ts";
import { lacks, linesOf, Shell, type } from "./shell.ts";

const TEXT = section(readPage("README.md"), "Join two live streams");

/** Left, right and output, without the table's head. */
const STEPS = firstTable(TEXT).slice(1);

Deno.test("the README's walk-through joins two nc terminals", { ignore: lacks("bash", "nc") }, async () => {
  using shell = Shell.withWeir();
  const [join, ...clients] = blocks(TEXT, "sh")[0].body.trim().split("\n");
  const shownPorts = join.match(/(?<=listen:\/\/:)\d+/g);
  await using weir = shell.start(`exec ${join.replace(/(?<=listen:\/\/:)\d+/g, "0")} --names ${shownPorts}`);
  const [results, messages] = [linesOf(weir.stdout), linesOf(weir.stderr)];

  const ports = new Map();
  while (ports.size < shownPorts.length) {
    const { value } = await messages.next();
    const [, shown, chosen] = /^weir: (\d+): listening on .*:(\d+)$/.exec(value) ?? assert.fail(value);
    ports.set(shown, chosen);
  }
  const start = (line) => shell.start(`exec ${line.replace(/\d{4}/, (shown) => ports.get(shown))}`);
  await using left = start(clients[0]);
  await using right = start(clients[1]);

  assert.ok(STEPS.length > 0);
  for (const [toLeft, toRight, written] of STEPS) {
    for (const [nc, keys] of [[left, toLeft], [right, toRight]]) {
      // Not SIGINT, which stays ignored in all that a script has started in the background.
      if (keys === "Ctrl-C") nc.kill("SIGTERM");
      else if (keys !== "") await type(nc, `${keys}\n`);
    }
    if (written !== "") assert.equal((await results.next()).value, written);
  }
  assert.deepEqual(await Array.fromAsync(results), []);
  assert.equal((await weir.status).code, 0, (await Array.fromAsync(messages)).join("\n"));
});
