// Makes the fixtures of the current checkpoint format: deno run -A tests/checkpoint/make_fixtures.ts
// Run it when the format gets a new version. Those of a released version must stay as they are.

import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { FORMAT_VERSION } from "../../lib/runtime/checkpoint/checkpoint_file.ts";
import { bytes } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { FIXTURES, PIPED_AFTER, PIPED_BEFORE, RUNS, writeInputs } from "./fixture_runs.ts";

/** Runs in the working folder until a record of the kind `stopAt` is set aside, other than one of the orders. */
async function run(command, chunks, stopAt) {
  const pipe = new Pipe();
  for (const chunk of chunks) pipe.write(chunk && bytes(chunk));
  const stop = new AbortController();
  const setAside = ({ kind, input }) => kind === stopAt && input !== "orders.ndjson" && stop.abort();
  const { ending } = await runInProcess(`${command} --threads 1`.split(" "), {
    pipes: { "-": pipe },
    stop,
    setAside,
  });
  assert.equal(ending, stopAt ? "stopped" : "finished", command);
}

const checkpoints = () =>
  [...Deno.readDirSync("state")].map(({ name }) => `state/${name}`).filter((name) =>
    name.includes("checkpoint-")
  ).sort();

async function stopMidway(command) {
  if (!command.includes(" - ")) {
    await run(command, [], "bad");
    // With nothing to fall back on, a checkpoint that cannot be read fails the test.
    for (const name of checkpoints().slice(0, -1)) Deno.removeSync(name);
    return;
  }
  const cut = PIPED_BEFORE.indexOf('{"id":"d"') + 5;
  await run(command, [PIPED_BEFORE.slice(0, cut)], "late");
  await run(command, [PIPED_BEFORE.slice(cut)], "bad");
  // As if the second run had been killed: what it read is only in the journal.
  Deno.removeSync(checkpoints().at(-1));
}

async function keep(destination, work) {
  const folder = Deno.makeTempDirSync();
  writeInputs(folder);
  const inputs = [...Deno.readDirSync(folder)].map(({ name }) => name);
  Deno.chdir(folder);
  await work();
  for (const name of [...inputs, "state/weir-lock"]) rmSync(name, { force: true });
  cpSync(".", destination, { recursive: true });
  Deno.chdir(FIXTURES);
  rmSync(folder, { recursive: true });
}

const version = `${FIXTURES}/version-${FORMAT_VERSION}`;
rmSync(version, { recursive: true, force: true });
for (const { name, command } of RUNS) {
  await keep(`${version}/${name}/stopped`, () => stopMidway(command));
  await keep(`${version}/${name}/finished`, async () => {
    await run(command, [PIPED_BEFORE, PIPED_AFTER, null]);
    rmSync("state", { recursive: true });
  });
}
