import assert from "node:assert/strict";
import { client } from "../support/peers.ts";
import { testWeir } from "../support/workspace.ts";

const COMMAND = "weir reconcile listen://:0 listen://127.0.0.1:0 --names left,right -k k --within 1s " +
  "--idle 50ms --emit-watermarks --select '[it.key, it.status]' --late late --checkpoint state";

testWeir("the watermark that --idle had reached still holds after a resume", async (workspace) => {
  const first = workspace.start(COMMAND);
  await (await client(workspace, first, "left")).send({ k: "old", ts: 1 }, { k: "new", ts: 5000 });
  assert.deepEqual(await first.resultsAt(4999), [["old", "left_only"]]);
  // The right input is active again, with a watermark of its own that lies far behind.
  await (await client(workspace, first, "right")).send({ k: "a", ts: 1 }, "{");
  await first.err.until("right:2:");
  await first.stop("SIGTERM");

  const resumed = workspace.start(COMMAND);
  const peers = [await client(workspace, resumed, "left"), await client(workspace, resumed, "right")];
  await peers[1].send({ k: "old", ts: 2 }, { k: "new", ts: 5001 });
  await Promise.all(peers.map((peer) => peer.close()));
  await resumed.exited();
  assert.deepEqual(resumed.out.results, [["new", "matched"]]);
  assert.deepEqual(workspace.values("late").map(({ ts, watermark }) => [ts, watermark]), [[1, 4999], [
    2,
    4999,
  ]]);
});
