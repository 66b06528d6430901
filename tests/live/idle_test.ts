import assert from "node:assert/strict";
import { startOnSockets } from "../support/peers.ts";
import { testWeir } from "../support/workspace.ts";

const RECONCILE =
  "reconcile -k k --between 0..1s --idle 50ms --emit-watermarks --select '[it.key, it.status]'";

testWeir("an idle input stops holding results back, and what it then says may be late", async (workspace) => {
  const { weir, left, right } = await startOnSockets(workspace, `${RECONCILE} --late late`);
  await left.send({ k: "old", ts: 1 }, { k: "new", ts: 5000 });
  assert.deepEqual(await weir.resultsAt(4999), [["old", "left_only"]]);
  await right.send({ k: "old", ts: 2 }, { k: "new", ts: 5001 });
  await Promise.all([left.close(), right.close()]);
  assert.equal((await weir.exited()).code, 0);
  assert.deepEqual(weir.out.results, [["old", "left_only"], ["new", "matched"]]);
  assert.partialDeepStrictEqual(workspace.values("late"), [{ input: "right", line: 1, watermark: 4999 }]);
});

testWeir("with one input ended and the other idle, what could still match waits", async (workspace) => {
  const { weir, left, right } = await startOnSockets(workspace, RECONCILE);
  await left.send({ k: "a", ts: 5000 });
  await left.close();
  // Only the idleness of the right input can bring this watermark.
  assert.deepEqual(await weir.resultsAt(4999), []);
  await right.send({ k: "a", ts: 5500 });
  await right.close();
  assert.equal((await weir.exited()).code, 0);
  assert.deepEqual(weir.out.results, [["a", "matched"]]);
});

testWeir(
  "a file beside an idle pipe closes only what the file's own times have passed",
  async ({ start, write }) => {
    write("orders", { k: "old", ts: 1 }, { k: "new", ts: 5000 });
    const weir = start(`weir ${RECONCILE} orders -`);
    assert.deepEqual(await weir.resultsAt(4999), [["old", "left_only"]]);
    assert.equal((await weir.finish('{"k":"new","ts":5001}\n')).code, 0);
    assert.deepEqual(weir.out.results.at(-1), ["new", "matched"]);
  },
);
