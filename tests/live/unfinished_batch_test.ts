import assert from "node:assert/strict";
import { bytes, testInFolder } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { ndjson, valuesOf } from "../support/lines.ts";

const KEYS = Array.from({ length: 20 }, (_, k) => k);

testInFolder(
  "a signal finishes the right input's batch before the left one's next is taken",
  async (folder) => {
    const [left, right] = [new Pipe(), new Pipe()];
    const stop = new AbortController();
    // In arrival order, each bad line or watermark line leaves its batch unfinished for a moment.
    const setAside = ({ input }) => {
      if (input === "left") {
        return right.write(
          bytes(KEYS.map((k) => ndjson({ k, ts: 10 + k }, k % 2 ? "{" : { $watermark: 0 })).join("")),
        );
      }
      if (!stop.signal.aborted) left.write(bytes(ndjson({ k: 20, ts: 5 })));
      stop.abort();
    };
    left.write(bytes(ndjson(...KEYS.map((k) => ({ k, ts: 1 })), "{")));
    const words =
      `interval-join left right -k k --within 1h -d 1h --order arrival --how full --drain -o ${folder}/out`;
    await runInProcess(words.split(" "), { pipes: { left, right }, stop, setAside });
    const results = valuesOf(Deno.readTextFileSync(`${folder}/out`));
    assert.deepEqual(results.map(({ key, left, right }) => [key, left?.k, right?.k]), [
      ...KEYS.map((k) => [k, k, k]),
      [20, 20, undefined],
    ]);
  },
);
