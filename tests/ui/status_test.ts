import assert from "node:assert/strict";
import { once } from "node:events";
import { createConnection } from "node:net";
import { assertFails, assertMentions, testWeir, testWeirWith } from "../support/workspace.ts";
import { get, startOnListeners, startWithPage, statusWhen } from "./support.ts";

const UNION = "union -t ts -d 2s -d 10s";

testWeir("status.json has each input's counts and watermark, and the least of them", async (workspace) => {
  const { url, clients: [a, b] } = await startOnListeners(workspace, UNION, "a", "b");
  await a.send({ ts: 9000 }, { ts: 1000 }, "{broken");
  assert.partialDeepStrictEqual(await statusWhen(url, ({ inputs }) => inputs[0].bad === 1), {
    watermark: null,
    held_back_by: "b",
    inputs: [
      { name: "a", state: "active", records: 2, late: 1, bad: 1, watermark: 6999, connections: 1 },
      { name: "b", state: "active", records: 0, late: 0, bad: 0, watermark: null },
    ],
  });
  await b.send({ ts: 15_000 });
  assert.partialDeepStrictEqual(await statusWhen(url, ({ watermark }) => watermark !== null), {
    watermark: 4999,
    held_back_by: "b",
    held: { records: 3 },
  });
  await b.close();
  await a.send({ ts: 12_000 });
  assert.partialDeepStrictEqual(await statusWhen(url, ({ sinks }) => sinks[0].latest.length === 2), {
    watermark: 9999,
    held_back_by: "a",
    inputs: [{ watermark: 9999 }, { state: "ended", watermark: null, connections: 0 }],
    sinks: [{ name: "stdout", takes: "results", bytes: 24, latest: ['{"ts":1000}', '{"ts":9000}'] }],
  });
});

testWeir("a job without time has no watermarks, and each of its sinks is listed", async (workspace) => {
  const { weir, url } = await startWithPage(workspace, "split --when 'it.n > 1' --to big --bad bad");
  await weir.send({ n: 1 }, { n: 2 });
  assert.partialDeepStrictEqual(await statusWhen(url, ({ sinks }) => sinks[1].bytes > 0), {
    command: "split",
    watermark: null,
    held_back_by: null,
    checkpoints: null,
    sinks: [{ name: "stdout" }, { name: "big", takes: "it.n > 1", latest: ['{"n":2}'] }, { name: "bad" }],
  });
});

testWeir("what is held is counted in memory, and on disk once it has spilled", async (workspace) => {
  const { weir, url } = await startWithPage(workspace, "union -t ts -d all --memory 1MB");
  await weir.send({ ts: 0 });
  const { held } = await statusWhen(url, ({ held }) => held.records === 1);
  assert.deepEqual([held.bytes > 0, held.spilled_bytes], [true, 0]);
  await weir.send(...Array.from({ length: 20_000 }, (_, ts) => ({ ts, padding: "x".repeat(1000) })));
  assert.ok((await statusWhen(url, ({ held }) => held.records === 20_001)).held.spilled_bytes > 10e6);
});

testWeir("checkpoints are counted", async (workspace) => {
  const { weir, url } = await startWithPage(workspace, "union --checkpoint saved --checkpoint-every 1ms");
  await weir.send({ n: 1 });
  const { checkpoints, started_at } = await statusWhen(url, ({ checkpoints }) => checkpoints.count > 0);
  assert.ok(checkpoints.last_at >= started_at);
});

testWeir("of two inputs with one name, only the slower holds the watermark back", async (workspace) => {
  workspace.write("a", { ts: 9000 });
  workspace.write("b", { ts: 5000 });
  const { url } = await startWithPage(workspace, "union a b --names same,same -t ts --follow");
  await statusWhen(url, ({ watermark }) => watermark === 4999);
  const { body } = await get(`${url}metrics`);
  assertMentions(body, 'holding_back{input="same",index="0"} 0', 'holding_back{input="same",index="1"} 1');
});

testWeirWith(["promtool"], "promtool accepts /metrics, whatever the inputs are called", async (workspace) => {
  workspace.write('a"\\{x}', { k: 1, ts: 9000 });
  const inputs = `'a"\\{x}' 'a"\\{x}'`;
  const { url } = await startWithPage(
    workspace,
    `reconcile ${inputs} -k k --within 1s --follow --checkpoint saved`,
  );
  await statusWhen(url, ({ watermark }) => watermark === 8999);
  const { body } = await get(`${url}metrics`);
  assert.partialDeepStrictEqual(await workspace.start("exec promtool check metrics").finish(body), {
    code: 0,
  });
  assertMentions(
    body,
    "\nweir_watermark_seconds 8.999\n",
    '\nweir_input_records_total{input="a\\"\\\\{x}",index="1"} 1\n',
    '\nweir_reconciled_total{status="matched"} 0\n',
  );
});

testWeir("on loopback it answers for no other host, and it only reads", async (workspace) => {
  const { url } = await startWithPage(workspace, "union");
  const codeFor = async (path, options) => (await get(url + path, options)).code;
  for (const host of ["localhost:9", "127.0.0.1", "[::1]:8081"]) {
    assert.equal(await codeFor("status.json", { headers: { host } }), 200);
  }
  for (const host of ["other.example", "localhost.other.example", "127.0.0.1.other.example:80"]) {
    for (const path of ["", "status.json", "metrics", "events"]) {
      assert.equal(await codeFor(path, { headers: { host } }), 403);
    }
  }
  assert.equal(await codeFor("status.json", { method: "POST" }), 405);
  assert.equal(await codeFor("server.ts"), 404);
});

testWeir("a port that is taken fails the run before its output is touched", async (workspace) => {
  const { url } = await startWithPage(workspace, "union");
  workspace.write("kept", { n: 1 });
  assertFails(
    await workspace.run(`weir union -o kept --ui :${new URL(url).port}`),
    1,
    "--ui",
    "in use",
    ":0",
  );
  assert.deepEqual(workspace.values("kept"), [{ n: 1 }]);
});

testWeir("browsers that never read hold up neither the results nor the end", async (workspace) => {
  const { weir, url } = await startWithPage(workspace, "aggregate -w 1s --select it.count");
  for (const sent of ["GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n", "GET /metr"]) {
    const socket = workspace.own(createConnection(new URL(url).port, "127.0.0.1"), (it) => it.destroy());
    await once(socket.on("error", () => {}), "connect");
    socket.pause().write(sent);
  }
  await weir.send(...Array.from({ length: 50_000 }, (_, ts) => ({ ts })));
  assert.partialDeepStrictEqual(await weir.finish(), { code: 0, out: "1000\n".repeat(50) });
});
