import assert from "node:assert/strict";
import { bytes, testInFolder } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { ndjson, valuesOf } from "../support/lines.ts";

const KEYS = Array.from({ length: 20 }, (_, k) => k);

/** Signals part-way through the right input's batch, just as one more left record comes. Gives the results. */
async function drain(command, folder) {
  const [left, right] = [new Pipe(), new Pipe()];
  const stop = new AbortController();
  // In arrival order, each bad line or watermark line leaves its batch unfinished for a moment.
  const batch = KEYS.map((k) => ndjson({ k, ts: 10 + k }, k % 2 ? "{" : { $watermark: 0 })).join("");
  function setAside({ input }) {
    if (input === "left") return right.write(bytes(batch));
    if (!stop.signal.aborted) left.write(bytes(ndjson({ k: 20, ts: 5 })));
    stop.abort();
  }
  left.write(bytes(ndjson(...KEYS.map((k) => ({ k, ts: 1 })), "{")));
  const words = `${command} left right -t ts -d 1h --order arrival --drain -o ${folder}/out`;
  await runInProcess(words.split(" "), { pipes: { left, right }, stop, setAside });
  return valuesOf(Deno.readTextFileSync(`${folder}/out`));
}

testInFolder("a signal finishes the open batch before another input's next is taken", async (folder) => {
  assert.deepEqual((await drain("union", folder)).map(({ k }) => k), [...KEYS, ...KEYS, 20]);
});

testInFolder("a signal within a batch leaves a join's held records as they were", async (folder) => {
  const results = await drain("interval-join -k k --within 1h --how full", folder);
  assert.deepEqual(results.map(({ key, left, right }) => [key, left?.k, right?.k]), [
    ...KEYS.map((k) => [k, k, k]),
    [20, 20, undefined],
  ]);
});
