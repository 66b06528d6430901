// Installs weir in each way that the manual gives, with its very commands, and uses it outside the clone.

import assert from "node:assert/strict";
import { join } from "node:path";
import { VERSION } from "../../lib/cli/version.ts";
import { blocks, readPage, section } from "../docs/pages.ts";
import { exists, lacks, linesOf, type } from "../docs/shell.ts";
import { COMMAND_CHECKS } from "./command_checks.ts";
import { Installation } from "./installation.ts";

const MANUAL = readPage("docs/install.md");
const commandsUnder = (heading: string) => blocks(section(MANUAL, heading), "sh").map(({ body }) => body);
const [FROM_TARBALL, FROM_GIT] = commandsUnder("With npm");

const PROGRAM = `
import { intervalJoin } from "weir";

const orders = [{ order: "A", ts: 1000, total: 10 }];
const payments = [{ order: "A", ts: 2000, paid: 9 }];
for await (const { left, right } of intervalJoin(orders, payments, { key: "order", within: "5s" })) {
  console.log(left.total - right.paid);
  // @ts-expect-error: An order has no such field, which only real types can know.
  left.paid;
}
`;

async function checkCommand(test: Deno.TestContext, machine: Installation): Promise<void> {
  using _offline = machine.goOffline();
  assert.equal(await machine.succeed("command -v weir"), `${machine.prefix}/bin/weir\n`);
  for (const [name, check] of Object.entries(COMMAND_CHECKS)) await test.step(name, () => check(machine));
}

async function checkHangUp(machine: Installation): Promise<void> {
  for (const [launcher, code] of [["", 129], ["nohup", 0]] as const) {
    await using weir = machine.start(`exec ${launcher} weir union --quiet`);
    const results = linesOf(weir.stdout);
    await type(weir, "1\n");
    await results.next();
    weir.kill("SIGUSR1");
    weir.kill("SIGHUP");
    if (code === 0) {
      await type(weir, "2\n");
      assert.equal((await results.next()).value, "2");
      await weir.stdin.close();
    }
    await Array.fromAsync(results);
    assert.equal((await weir.status).code, code);
  }
}

async function checkLibrary(machine: Installation): Promise<void> {
  const folder = join(machine.home, "program");
  Deno.mkdirSync(folder);
  Deno.writeTextFileSync(join(folder, "main.ts"), PROGRAM);
  Deno.writeTextFileSync(join(folder, "package.json"), "{}");
  await machine.succeed(commandsUnder("Importing the library")[0], folder);
  assert.equal(await machine.succeed("deno run --check main.ts", folder), "1\n");
}

for (const [source, command] of Object.entries({ "a tarball": FROM_TARBALL, "git": FROM_GIT })) {
  Deno.test(`npm installs weir from ${source}`, { ignore: lacks("bash", "git", "npm") }, async (test) => {
    using machine = await Installation.prepare();
    await machine.succeed(command, machine.clone);
    await machine.succeed("rm -rf ./* .git", machine.clone);
    await test.step("a Deno program imports the library, with types", () => checkLibrary(machine));

    Deno.removeSync(machine.cache, { recursive: true });
    machine.disable("deno", "node");
    await checkCommand(test, machine);
    await test.step("SIGHUP stops a run, but not under nohup", () => checkHangUp(machine));

    Deno.removeSync(join(machine.bin, "node"));
    await machine.succeed("npm uninstall -g --offline weir");
    assert.ok(!exists(join(machine.prefix, "bin", "weir")));
  });
}

Deno.test("Deno installs weir from a clone", { ignore: lacks("bash", "git") }, async (test) => {
  using machine = await Installation.prepare();
  await machine.succeed(commandsUnder("With Deno")[0], machine.clone);
  await checkCommand(test, machine);
  await machine.succeed("deno uninstall -g weir");
  assert.ok(!exists(join(machine.prefix, "bin", "weir")));
});

Deno.test("the README's demo runs with only Node", { ignore: lacks("bash", "git", "npm") }, async () => {
  const [demo, install] = blocks(readPage("README.md"), "sh")[0].body.split("\n");
  assert.ok(install.startsWith(FROM_TARBALL.trim()));
  using machine = await Installation.prepare();
  machine.disable("deno");
  const { body } = blocks(readPage("README.md"), "console")[0];
  assert.equal(await machine.succeed(demo, machine.clone), body.slice(body.indexOf("\n") + 1));
  assert.equal(await machine.succeed("git status --porcelain", machine.clone), "");
});

Deno.test("the package has the command's version", () => {
  assert.equal(JSON.parse(readPage("package.json")).version, VERSION);
});
