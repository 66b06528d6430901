import assert from "node:assert/strict";
import { MemoryManager } from "../../lib/runtime/memory/memory_manager.ts";
import { testInFolder } from "../io/support.ts";
import { State } from "../state/support.ts";
import { parseJob } from "../support/jobs.ts";
import { assertFails, testWeir } from "../support/workspace.ts";

const MB = 2 ** 20;

testWeir("one large key behind many small ones is refused under --memory", async ({ run, write }) => {
  write("empty");
  write("hoard.js", "export default { left(record, ctx) { (ctx.state ??= []).push(record); } };");
  const keys = `{ seq 1000 | sed 's/.*/{"k":&,"v":0,"ts":0}/'; seq inf | sed 's/.*/{"k":0,"v":&,"ts":&}/'; }`;
  const flags = `<(${keys} 2> /dev/null) -k k --memory 1MB -q`;
  assertFails(await run(`weir aggregate ${flags} --distinct v --final`), 1, "aggregate", "--memory");
  assertFails(await run(`weir connect ${flags} empty --process hoard.js`), 1, "hoard.js", "--memory");
});

testWeir("a reconcile without time reads its inputs level, and so holds little", async ({ run }) => {
  const script = `mkdir parts; seq 300000 | sed 's/.*/{"k":&}/' > a; split -n l/3 a parts/
    weir reconcile a parts -k k --check --memory 8MB --spill-dir a/none -o /dev/null`;
  assert.deepEqual(await run(script), { code: 0, out: "", err: "" });
});

testInFolder("a few records that stay through a long stream keep little memory", async (folder) => {
  using state = new State(folder, (backend) => ({ buffer: backend.buffer("held") }));
  const { backend, buffer } = state;
  const memory = new MemoryManager(parseJob(["union", "-"]), backend, {}, {});
  const staying = [];
  // 100 MB pass by, and a record stays in every segment of them.
  for (let step = 0; step < 1000; step++) {
    staying.push(state.record({ key: `stays ${step}` }));
    buffer.add(state.entryOf(staying.at(-1)));
    state.entryOf(state.record({ padding: MB / 10 }));
    await memory.reclaim();
    assert.ok(backend.bytes + backend.wastedBytes < 20 * MB);
  }
  assert.equal(memory.figures.spilledBytes, 0);
  for (const record of staying) {
    assert.deepEqual(state.recordOf(buffer.firstOfKey(state.entryOf(record))), record);
  }
});
