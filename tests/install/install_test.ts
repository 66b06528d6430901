// Installs weir in each way that the manual gives, with its very commands, and uses it outside the clone.

import assert from "node:assert/strict";
import { join } from "node:path";
import { VERSION } from "../../lib/cli/version.ts";
import { blocks, readPage, section } from "../docs/pages.ts";
import { exists, lacks, linesOf, type } from "../docs/shell.ts";
import { COMMAND_CHECKS } from "./command_checks.ts";
import { listen, send } from "../io/support.ts";
import { Installation } from "./installation.ts";

const MANUAL = readPage("docs/install.md");
const commandsUnder = (heading: string) => blocks(section(MANUAL, heading), "sh").map(({ body }) => body);
const [FROM_TARBALL, FROM_GIT] = commandsUnder("With npm");
const [INTO_PROJECT, BY_IMPORT_MAP] = commandsUnder("Importing the library");

const PROGRAM = `
import { aggregate, intervalJoin, socketTextStream } from "weir";

const orders = [{ order: "A", ts: 1000, total: 10 }];
const payments = [{ order: "A", ts: 2000, paid: 9 }];
for await (const { left, right } of intervalJoin(orders, payments, { key: "order", within: "5s" })) {
  console.log(left.total - right.paid);
  // @ts-expect-error: An order has no such field, which only real types can know.
  left.paid;
}

const zoned = aggregate([{ ts: "2026-12-21 12:00" }], { time: "ts", tz: "America/Vancouver", final: true });
for await (const { ts } of zoned) console.log(ts);
for await (const line of socketTextStream("127.0.0.1", PORT)) console.log(line);
`;
const PRINTED = `1\n${Date.parse("2026-12-21T19:00Z")}\nhello\n`;
const NODE = "npx --yes node@24";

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

/** Sets a project up, and runs the program with each of the commands. */
async function checkLibrary(machine: Installation, setUp: string, commands: string[]): Promise<void> {
  using server = listen();
  const folder = join(machine.home, "program");
  Deno.mkdirSync(folder);
  Deno.writeTextFileSync(join(folder, "main.ts"), PROGRAM.replace("PORT", server.addr.port));
  Deno.writeTextFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await machine.succeed(setUp, folder);
  for (const command of commands) {
    server.accept().then((peer) => send(peer, "hello\n").finally(() => peer.close()), () => {});
    assert.equal(await machine.succeed(command, folder), PRINTED);
  }
}

const SOURCES = {
  "a tarball": FROM_TARBALL,
  "git": FROM_GIT,
  "git, under npm 12": `npx --yes -p node@24 -p npm@12 sh -c '${FROM_GIT}'`,
};

for (const [source, command] of Object.entries(SOURCES)) {
  Deno.test(`npm installs weir from ${source}`, { ignore: lacks("bash", "git", "npm") }, async (test) => {
    using machine = await Installation.prepare();
    await machine.succeed(command, machine.clone);
    await machine.succeed("rm -rf ./* .git", machine.clone);

    Deno.removeSync(machine.cache, { recursive: true });
    machine.disable("deno", "node");
    await checkCommand(test, machine);
    await test.step("SIGHUP stops a run, but not under nohup", () => checkHangUp(machine));
    await test.step("runs its bundle, through a chain of links and with no home folder", async () => {
      const script = `mkdir 'a b'; ln -s "$(command -v weir)" 'a b/one'; ln -s 'a b/one' two
        echo 1 | env -u HOME -u XDG_CACHE_HOME -u DENO_DIR ./two union --select 'Deno.mainModule.slice(-11)'`;
      assert.deepEqual(await machine.run(script), { code: 0, stdout: '"dist/cli.js"\n', stderr: "" });
    });

    Deno.removeSync(join(machine.bin, "node"));
    await machine.succeed("npm uninstall -g --offline weir");
    assert.ok(!exists(join(machine.prefix, "bin", "weir")));
  });
}

for (
  const [source, command] of [["a tarball", 'npm install "$WEIR/$(cd "$WEIR" && npm pack --silent)"'], [
    "git",
    INTO_PROJECT,
  ]]
) {
  Deno.test(`a project that has installed ${source} imports weir by name`, {
    ignore: lacks("bash", "git", "npm"),
  }, async () => {
    using machine = await Installation.prepare();
    const types =
      "npx --yes -p typescript@5.9 tsc --noEmit --strict --module nodenext --target esnext main.ts";
    await checkLibrary(machine, command, ["deno run -q --check -A main.ts", `${types} && ${NODE} main.ts`]);
    assert.equal(
      await machine.succeed("npx weir --version", join(machine.home, "program")),
      `weir ${VERSION}\n`,
    );
  });
}

Deno.test(
  "a Deno program imports a clone through an import map",
  { ignore: lacks("bash", "git") },
  async () => {
    using machine = await Installation.prepare();
    await checkLibrary(machine, BY_IMPORT_MAP, ["deno run -q --check -A main.ts"]);
  },
);

Deno.test("a tarball that was packed without scripts has a command that works", {
  ignore: lacks("bash", "git", "npm"),
}, async () => {
  using machine = await Installation.prepare();
  await machine.succeed(`export npm_config_ignore_scripts=true; ${FROM_TARBALL}`, machine.clone);
  await COMMAND_CHECKS["writes and reads a workbook, writes a report, and knows a zone"](machine);
});

for (const version of ["2.2.7", "2.6.3"]) {
  Deno.test(`Deno ${version} is told in one line which version weir needs`, {
    ignore: lacks("bash", "git", "npm"),
  }, async () => {
    using machine = await Installation.prepare();
    const binary = `@deno/${Deno.build.os}-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}${
      Deno.build.os === "linux" ? "-glibc" : ""
    }`;
    await machine.succeed(`npm install --prefix old ${binary}@${version}`);
    const { code, stderr } = await machine.run(
      `old/node_modules/${binary}/deno run -q -RWN "$WEIR/cli.ts" union`,
    );
    assert.match(stderr, /^weir: it needs Deno 2\.9 or later.*\n$/);
    assert.equal(code, 1);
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
  assert.doesNotMatch(
    await machine.succeed('ls "$DENO_DIR"/npm/*'),
    /assemblyscript|binaryen|esbuild|playwright/,
  );
});

Deno.test("the package has the command's version", () => {
  for (const file of ["package.json", "deno.json"]) assert.equal(JSON.parse(readPage(file)).version, VERSION);
});
