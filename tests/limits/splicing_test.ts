// Results that are spliced and written many at a time, by another thread, while their records' memory is used again.

import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, testWeir } from "../support/workspace.ts";

const SETTINGS = ["--threads 1", "--threads 2", "--threads 4 --memory 4MB", "--threads 2 --where true"];

/** Enough of them for the threads to start. */
const records = (count, more) =>
  Array.from({ length: count }, (_, n) => ({ ...more(n), pad: `${n}`.repeat(10 + n % 50) }));

function testSplicing(name, left, right, command, results) {
  testWeir(name, async ({ path, output, read }) => {
    const linesOf = (values) => values.map((value) => ndjson(value));
    Deno.writeTextFileSync(path("left"), linesOf(left).join(""));
    Deno.writeTextFileSync(path("right"), linesOf(right).join(""));
    const wanted = linesOf(results);
    for (const settings of SETTINGS) {
      await output(`weir ${command} left right ${settings} -q -o out`);
      const lines = read("out").split(/(?<=\n)/);
      const differing = wanted.findIndex((line, at) => line !== lines[at]);
      assert.equal(lines[differing], wanted[differing], settings);
      assert.equal(lines.length, wanted.length, settings);
    }
  });
}

{
  const [left, right] = [0, 7].map((delay) =>
    records(40_000, (n) => ({ k: `k${n}`, ts: 10 * n - 999 + delay }))
  );
  testSplicing(
    "pairs keep their order and their text",
    left,
    right,
    "interval-join -k k --within 9ms --time-unit ms",
    left.map((record, n) => ({ key: record.k, ts: right[n].ts, left: record, right: right[n] })),
  );
}

{
  const sizes = [1, 30_000, 2, 9_000];
  const keys = sizes.flatMap((size, key) => Array(size).fill(key));
  const left = records(keys.length, (n) => ({ k: keys[n] }));
  const right = records(keys.length, (n) => ({ k: keys[n] + 1 }));
  const ofKey = (side, key) => side.filter(({ k }) => k === key);
  testSplicing(
    "a group may have more records than are spliced at once",
    left,
    right,
    "cogroup -k k",
    [0, 1, 2, 3, 4].map((key) => ({ key, ts: null, left: ofKey(left, key), right: ofKey(right, key) })),
  );
}

{
  const fields = [..."abcdefghijl"];
  const side = (bits) =>
    records(
      25_000,
      (n) => ({ k: n, ...Object.fromEntries(fields.map((name, at) => [name, bits(n) >> at & 1])) }),
    );
  const [left, right] = [side(() => 0), side((n) => n)];
  testSplicing(
    "mismatches may differ in any number of ways",
    left,
    right,
    `reconcile -k k --compare ${fields}`,
    left.map((record, n) => {
      const differs = fields.filter((name) => right[n][name] === 1);
      const result = { key: n, ts: null, status: "matched", left: record, right: right[n] };
      return differs.length === 0 ? result : { ...result, status: "mismatched", differs };
    }),
  );
}

const MANY = records(60_000, (n) => ({ n })).map((record) => ndjson(record)).join("");

testWeir("several large files are written at once, each in its order", async ({ path, output, read }) => {
  Deno.writeTextFileSync(path("in"), MANY);
  Deno.writeTextFileSync(path("odd"), MANY + MANY);
  await output("weir split in --threads 2 --when 'it.n % 2' --to odd -o even");
  const lines = MANY.split(/(?<=\n)/);
  assert(read("odd") === lines.filter((_, n) => n % 2 === 1).join(""));
  assert(read("even") === lines.filter((_, n) => n % 2 === 0).join(""));
});

testWeir(
  "a file that is renamed while it is written still gets every result",
  async ({ path, output, read }) => {
    Deno.writeTextFileSync(path("in"), MANY);
    const rename = 'it.n === 0 ? (Deno.renameSync("out", "moved"), Deno.createSync("out")) : true';
    await output(`weir union in --threads 2 --where '${rename}' -o out`);
    assert(read("moved") === MANY);
    assert.equal(read("out"), "");
  },
);

testWeir(
  "a write that fails on another thread fails the run, and leaves no gap",
  async ({ path, run, read }) => {
    Deno.writeTextFileSync(path("in"), MANY);
    assertFails(
      await run("trap '' XFSZ; ulimit -f 9000; weir union in --threads 2 -o out"),
      1,
      "out",
      "ulimit -f",
    );
    assert(read("out").length > 1 << 20 && MANY.startsWith(read("out")));
  },
);
