import assert from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";
import { checkpointsIn, COMMAND, filesOf, finish, stopTwice } from "./stopped_run.ts";

function testStopped(name, body) {
  testWeir(name, async (workspace) => {
    await stopTwice(workspace);
    await body(workspace);
  });
}

async function assertRefused(workspace, command, ...parts) {
  const before = filesOf(workspace);
  assertFails(await workspace.run(command), 1, ...parts);
  assert.deepEqual(filesOf(workspace), before);
}

function change({ path }, name, edit) {
  Deno.writeFileSync(path(name), edit(Deno.readFileSync(path(name))));
}

const flipABit = (bytes) => bytes.map((byte, at) => at === bytes.length >> 1 ? byte ^ 1 : byte);
const DAMAGES = {
  "has a wrong bit": flipABit,
  "is half written": (bytes) => bytes.subarray(0, bytes.length >> 1),
  "is all zeros": (bytes) => bytes.fill(0),
};

for (const [damage, edit] of Object.entries(DAMAGES)) {
  testStopped(`a checkpoint that ${damage} falls back to the one before`, async (workspace) => {
    const newest = checkpointsIn(workspace).at(-1);
    change(workspace, newest, edit);
    assertMentions(await finish(workspace), newest, "damaged");
  });
}

testStopped("if every checkpoint is damaged, the run is refused", async (workspace) => {
  for (const name of checkpointsIn(workspace)) change(workspace, name, flipABit);
  await assertRefused(workspace, COMMAND, "state", "damaged");
});

testStopped("a checkpoint of another command is refused, but other settings are not", async (workspace) => {
  await assertRefused(workspace, COMMAND.replace("1s", "2s"), "state", "another command");
  await assertRefused(workspace, `${COMMAND} --where true`, "another command", "--where");
  await finish(workspace, "--memory 1KB --threads 1 --checkpoint-every 1h");
});

testStopped("a changed input is refused by name, also if its size is the same", async (workspace) => {
  change(workspace, "orders", flipABit);
  await assertRefused(workspace, COMMAND, "orders", "changed");
  change(workspace, "orders", flipABit);
  await finish(workspace);
});

testStopped("an output that has lost what was written is refused by name", async (workspace) => {
  workspace.write("out");
  await assertRefused(workspace, COMMAND, "out", "checkpoint");
});

testStopped("a newer format is refused, and not taken for damage", async (workspace) => {
  const newer = (bytes) => Uint8Array.from([...new TextEncoder().encode("weir checkpoint 99\n"), ...bytes]);
  change(workspace, checkpointsIn(workspace).at(-1), newer);
  await assertRefused(workspace, COMMAND, "state", "version 99");
});

testStopped("a checkpoint that a running process holds is refused", async (workspace) => {
  const running = workspace.start(`${COMMAND} --checkpoint-every 1h`);
  await running.send("{");
  await running.err.until(/^-:\d+:/m);
  await assertRefused(workspace, COMMAND, "state", "another process");
  await running.stop("SIGKILL");
  await finish(workspace);
});

testStopped("a finished run, started again, says so and changes nothing", async (workspace) => {
  await finish(workspace);
  const before = filesOf(workspace);
  assertMentions(await finish(workspace), "already finished");
  assert.deepEqual(filesOf(workspace), before);
});

testStopped("a checkpoint is private to its user", (workspace) => {
  for (const name of ["state", ...workspace.list("state").map((file) => `state/${file}`)]) {
    assert.equal(Deno.statSync(workspace.path(name)).mode & 0o077, 0, name);
  }
});

testWeir("module state that a checkpoint cannot keep fails by name", async ({ start, write }) => {
  write("empty");
  write("basket.js", "class Basket {}", "export default { left(_, ctx) { ctx.state = new Basket(); } };");
  const weir = start("weir connect - empty --process basket.js -q --checkpoint state --checkpoint-every 1ms");
  await weir.send({ ts: 1 }, { ts: 2 });
  assertFails(await weir.exited(), 1, "basket.js", "Basket");
});

testWeir("other files in the checkpoint folder are left alone", async ({ output, write, values }) => {
  const names = ["draft", "lock", "checkpoint-500", "journal-0-1"];
  for (const name of names) write(name, { name });
  await output("weir union --checkpoint . -o out", { n: 1 });
  assert.deepEqual(names.flatMap(values), names.map((name) => ({ name })));
});
