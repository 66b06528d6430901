import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, testWeir } from "../support/workspace.ts";

const COUNT = 20_000;
const record = (n) => ({ k: n, ts: n, pad: "x".repeat(100) });
const SHUFFLED = Array.from({ length: COUNT }, (_, n) => record(n * 7919 % COUNT));
const SPILLING = "--memory 200KB --spill-dir spill";
const SORT = `weir union -t ts -d all ${SPILLING}`;

/** Commands that hold the whole of one input, each in its own way. */
const HOLDERS = {
  sorting: `${SORT} in`,
  "a long interval": `weir interval-join in one -k k --within 1d -d 1d ${SPILLING}`,
  "a long window": `weir cogroup in one -k k -w 1d ${SPILLING}`,
  "reconcile without time": `weir reconcile in one -k k ${SPILLING}`,
};

testWeir("an unsorted file is sorted on disk, which is left empty", async ({ output, write, list }) => {
  write("in", ...SHUFFLED);
  assert.ok(await output(`${SORT} in`) === ndjson(...SHUFFLED.toSorted((a, b) => a.ts - b.ts)));
  assert.deepEqual(list("spill"), []);
});

for (const signal of ["SIGINT", "SIGKILL"]) {
  testWeir(`no spill file outlives ${signal}`, async ({ start, list }) => {
    const weir = start(SORT);
    await weir.send(...SHUFFLED);
    // Once a second bad line has been reported, no file is in the middle of being made.
    for (const line of [COUNT + 1, COUNT + 2]) {
      await weir.send("{");
      await weir.err.until(`-:${line}:`);
    }
    await weir.stop(signal);
    assert.deepEqual(list("spill"), []);
  });
}

testWeir("no spill file outlives a failure", async ({ run, list }) => {
  assertFails(await run(`${SORT} --strict`, ...SHUFFLED, "{"), 1, "--strict");
  assert.deepEqual(list("spill"), []);
});

for (const [holder, command] of Object.entries(HOLDERS)) {
  testWeir(
    `with ${holder}, a spill folder that is unusable or full fails by name`,
    async ({ run, write, list }) => {
      write("in", ...SHUFFLED);
      write("one", record(COUNT));
      write("spill");
      assertFails(await run(command), 1, "spill", "--spill-dir");
      assertFails(await run(`rm spill; trap '' XFSZ; ulimit -f 100; ${command}`), 1, "spill", "--spill-dir");
      assert.deepEqual(list("spill"), []);
    },
  );
}

testWeir("state that cannot spill fails by name", async ({ run, write }) => {
  write("hoard.js", "export default { left(record, ctx) { ctx.state = record; } };");
  write("empty");
  const endless = `<(seq inf 2> /dev/null | sed 's/.*/{"k":&,"ts":&}/' 2> /dev/null)`;
  const flags = "-k k --memory 1MB -q";
  const ofOneKey = `weir aggregate ${endless} --final --distinct ts --memory 1MB -q`;
  assertFails(await run(ofOneKey), 1, "aggregate", "one key", "--memory");
  assertFails(
    await run(`weir connect ${endless} empty --process hoard.js ${flags}`),
    1,
    "hoard.js",
    "--memory",
  );
});
