// Rows that are held back, in large runs and in runs that go wrong.

import assert from "node:assert/strict";
import { assertFails, testWeir } from "../support/workspace.ts";
import { readWorkbook, testReadingBack } from "./readers.ts";

const PAD = "p".repeat(400);
/** Enough for a worker and a file. */
const MANY = Array.from({ length: 30_000 }, (_, n) => ({ n, pad: PAD }));

testWeir("a column that comes last is in a large table, with a worker or without", async (workspace) => {
  workspace.write("in", ...MANY, { n: { deep: "a,b" }, last: 1 });
  const expected = `n,n.deep,pad,last\n${MANY.map(({ n }) => `${n},,${PAD},\n`).join("")},"a,b",,1\n`;
  for (const threads of [1, 2]) {
    await workspace.output(`weir union in -o x.csv --threads ${threads} --spill-dir spill`);
    assert.ok(workspace.read("x.csv") === expected);
    assert.deepEqual(workspace.list("spill"), []);
  }
});

testWeir("a file whose columns are known early is written without holding rows", async (w) => {
  const rows = MANY.map(({ n }) => `${n},${PAD}\n`).join("");
  w.write("in", ...MANY);
  await w.output("weir union in -o x.csv --spill-dir in/spill");
  assert.ok(w.read("x.csv") === `n,pad\n${rows}`);
  w.append("in", [1, 2, 3], ...MANY);
  await w.output("weir union in -o x.csv");
  assert.ok(w.read("x.csv") === `n,pad\n${rows}1,2,3\n${rows}`);
});

testWeir("a reader that has had enough is no failure", async ({ write, output }) => {
  write("in", ...MANY);
  assert.equal(await output("weir union in --output-format csv | head -1"), "n,pad\n");
});

testWeir(
  "if rows cannot be held, the run fails and writes those that it has",
  async ({ write, run, read }) => {
    write("in", ...MANY);
    assertFails(
      await run("weir union in --output-format csv --spill-dir in/spill > x.csv"),
      1,
      "hold rows back",
      "--spill-dir",
    );
    const rows = read("x.csv").split("\n").slice(1, -1);
    assert.ok(rows.length > 5000 && rows.every((row, n) => row === `${n},${PAD}`));
  },
);

testWeir("a full disk is a failure", async ({ run }) => {
  assertFails(
    await run("weir union - --output-format csv > /dev/full", { a: 1 }),
    1,
    "stdout",
    "no space",
  );
});

testWeir("a failed run writes the rows that it held back", async ({ run, read }) => {
  assert.equal((await run("weir union - --strict -o x.csv", { a: 1 }, { b: 2 }, "{")).code, 1);
  assert.equal(read("x.csv"), "a,b\n1,\n,2\n");
  assert.equal((await run("weir split - --by a --to '{}.csv' --strict", { a: 1 }, "{")).code, 1);
  assert.equal(read("1.csv"), "a\n1\n");
});

testWeir(
  "a run that fails before its first row leaves an earlier workbook as it was",
  async ({ run, read }) => {
    assert.equal(
      (await run("echo old > x.xlsx; weir union - --format ndjson --strict -o x.xlsx", "{")).code,
      1,
    );
    assert.equal(read("x.xlsx"), "old\n");
  },
);

testReadingBack("a signal completes the workbook", async ({ start, path }) => {
  const weir = start("weir union - -o x.xlsx");
  await weir.send({ a: 1 }, { b: 2 }, "the report of this line shows that all before it were read");
  await weir.err.until("-:3:");
  assert.equal((await weir.stop("SIGINT")).code, 130);
  assert.deepEqual(readWorkbook(path("x.xlsx")).values, [["a", "b"], [1, null], [null, 2]]);
});

testWeir(
  "names that are data fail by name, but a first result may be as wide as it likes",
  async ({ run, read }) => {
    const members = (from, length) =>
      Object.fromEntries(Array.from({ length }, (_, at) => [`c${from + at}`, 1]));
    const records = [members(0, 20_000), members(20_000, 16_384), members(40_000, 1), members(50_000, 1)];
    assertFails(await run("weir union - -o x.csv", ...records), 1, "16,384", "--select");
    assert.equal(read("x.csv").trimEnd().split("\n").length, 3);
  },
);
