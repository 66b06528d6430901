import assert from "node:assert/strict";
import { assertFails, testWeir } from "../support/workspace.ts";

testWeir(
  "a sink that is an input, under any name, is refused",
  async ({ run, output, write, values, list }) => {
    write("in", { ts: 1 });
    await output("ln -s in soft && ln in hard");
    const scripts = [
      "weir union in -o ./in",
      "weir union in -o out --bad soft",
      "weir union in -t ts -o out --late hard",
      "weir split in --when true --to in",
      "weir union in --stats in",
      "weir union -o in < in",
      "weir union in >> hard",
      "weir union in --follow >> in",
      "weir union < in >> soft",
    ];
    for (const script of scripts) assertFails(await run(script), 2, "input");
    assert.deepEqual([values("in"), list()], [[{ ts: 1 }], ["hard", "in", "soft"]]);
  },
);

testWeir("an input that the shell has emptied for the results is pointed out", async ({ run, write }) => {
  for (const script of ["weir union in > in", "weir union < in > in"]) {
    write("in", 1, 2);
    assertFails(await run(script), 2, "stdout is also the input");
  }
});

testWeir("stdout and a sink that names its file are one sink", async ({ output, values }) => {
  await output("weir split --when 'it > 1' --to out > out", 1, 2, 3, 0);
  assert.deepEqual(values("out"), [1, 2, 3, 0]);
});

testWeir("a usage error or a missing input leaves the output as it was", async ({ run, write, values }) => {
  write("out", 1);
  write("a", { k: 1, ts: 1 });
  assertFails(await run("weir join a a -k k --windwo 1s -o out"), 2, "--window");
  assertFails(await run("weir join a a -k k -w 5 -o out"), 2, "--window", "unit");
  assertFails(await run("weir join a absent -k k -w 1s -o out"), 1, "absent", "no such file");
  assertFails(await run("weir union 'z*' -o out"), 1, "z*", "none matches");
  assert.deepEqual(values("out"), [1]);
});

testWeir(
  "a sink that cannot be opened fails by name, and leaves the others as they were",
  async (workspace) => {
    const { run, write, values } = workspace;
    write("out", 1);
    assertFails(await run("weir union -o out --bad nowhere/bad", { n: 2 }), 1, "nowhere/bad");
    assert.deepEqual(values("out"), [1]);
  },
);

testWeir(
  "a gzip file that is cut off is a failure, which declares nothing unmatched",
  async ({ run, write }) => {
    write("a", { k: 1, ts: 1 });
    write("b", { k: 2, ts: 1 });
    const ended = await run("gzip < b | head -c -4 > cut; weir reconcile a cut -k k --within 1s");
    assertFails(ended, 1, "cut", "gzip");
    assert.equal(ended.out, "");
  },
);
