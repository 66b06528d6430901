import assert from "node:assert/strict";
import { startOnSockets } from "../support/peers.ts";
import { assertMentions, testWeir } from "../support/workspace.ts";

const at = (...times) => times.map((ts) => ({ k: 1, ts }));

testWeir("a window fires on open sockets once both watermarks pass it, and not before", async (workspace) => {
  const { weir, left, right } = await startOnSockets(
    workspace,
    "join -k k -w 1s --emit-watermarks --select '[it.left.ts, it.right.ts]'",
  );
  await left.send(...at(100, 5000));
  await right.send(...at(200, 999));
  assert.deepEqual(await weir.resultsAt(998), []);
  await right.send(...at(999, 1000));
  assert.deepEqual(await weir.resultsAt(999), [[100, 200], [100, 999], [100, 999]]);
  await Promise.all([left.close(), right.close()]);
  assert.equal((await weir.exited()).code, 0);
  assert.equal(weir.out.results.length, 3);
});

testWeir("a union of sockets with 2s and 10s of disorder has the lesser watermark", async (workspace) => {
  const { weir, left, right } = await startOnSockets(
    workspace,
    "union -t ts -d 2s -d 10s --emit-watermarks --select it.ts",
  );
  await left.send(...at(1000, 20_000));
  await right.send(...at(15_000, 5000));
  assert.deepEqual(await weir.resultsAt(4999), [1000]);
  await right.send(...at(40_000));
  assert.deepEqual(await weir.resultsAt(17_999), [1000, 5000, 15_000]);
  await left.close();
  assert.deepEqual(await weir.resultsAt(29_999), [1000, 5000, 15_000, 20_000]);
});

testWeir("in arrival order a pair is written at once, whatever the watermarks", async (workspace) => {
  const { weir, left, right } = await startOnSockets(
    workspace,
    "interval-join -k k --within 1s -d 1h --order arrival",
  );
  await left.send(...at(1));
  await right.send(...at(2));
  await weir.out.until("\n");
  assert.deepEqual(weir.out.results, [{ key: 1, ts: 2, left: at(1)[0], right: at(2)[0] }]);
});

testWeir("three commands in a pipe need no time flags and find nothing late", async ({ results, write }) => {
  const shuffled = Array.from({ length: 20_000 }, (_, n) => n * 7919 % 20_000);
  write("orders", ...shuffled.map((n) => ({ id: n, ts: 10 * n })));
  write("payments", ...shuffled.filter((n) => n % 4 > 0).map((n) => ({ id: n, ts: 10 * n + n % 300 })));
  for (const flag of ["", "--emit-watermarks"]) {
    const totals = await results(
      `weir reconcile orders payments -k id --between 0..1s --strict ${flag} |
       weir aggregate -k status -w 7s --strict ${flag} |
       weir aggregate -k key -w 1d --sum count --strict --select '[it.key, it.sum_count]'`,
    );
    assert.deepEqual(totals.sort(), [["left_only", 5000], ["matched", 15_000]]);
  }
});

testWeir("watermark lines close the next command's window though no result follows", async ({ start }) => {
  const weir = start(
    "weir union -t ts --where 'it.k' --emit-watermarks | weir aggregate -w 1s --select it.count",
  );
  await weir.send(...at(1, 2), { ts: 1000 });
  await weir.out.until("2\n");
  assert.deepEqual(await weir.finish(), { code: 0, out: "2\n", err: "" });
});

testWeir(
  "a silent input that holds results back is named once, with the flags that help",
  async (workspace) => {
    const { weir, left, right } = await startOnSockets(workspace, "interval-join -k k --within 1s");
    await left.send(...at(2, 9000));
    await weir.err.until(/held back.*\n/);
    await Promise.all([left.close(), right.close()]);
    const { code, err } = await weir.exited();
    assertMentions(
      err,
      /^weir: results are held back by right\b[^\n]*\n$/,
      "watermark",
      "--idle",
      "--order arrival",
    );
    assert.equal(code, 0);
  },
);

testWeir("with @now the clock closes a window while the input is silent", async ({ start }) => {
  const before = Date.now();
  const weir = start("weir aggregate -t @now -w 50ms");
  await weir.send({ n: 1 });
  await weir.out.until("\n");
  const [{ count, end }] = weir.out.results;
  assert.ok(count === 1 && end > before && end <= Date.now(), weir.out.text);
  assert.equal((await weir.finish()).code, 0);
});
