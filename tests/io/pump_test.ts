import assert from "node:assert/strict";
import { Pump } from "../../lib/runtime/read/byte_reader.ts";
import { bytes, shown } from "./support.ts";

Deno.test("a read that was under way at a pause is kept, and no further one is made", async () => {
  const reads = [];
  const woken = Promise.withResolvers();
  const source = { read: () => new Promise((resolve) => reads.push(resolve)) };
  const pump = new Pump(source, { from: 0, offset: 0, wholeSlots: false, wake: woken.resolve });
  pump.pause();
  reads[0](bytes("1\n"));
  await woken.promise;
  pump.stop();
  const text = new Uint8Array(10);
  assert.deepEqual([shown(text.subarray(0, pump.fill(text))), pump.ended, reads.length], ["1\n", true, 1]);
});
