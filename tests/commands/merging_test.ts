import assert from "node:assert/strict";
import { ndjson, valuesOf } from "../support/lines.ts";
import { assertMentions, testWeir } from "../support/workspace.ts";

testWeir("without time, union gives files one after another, duplicates too", async ({ output, write }) => {
  write("a", { ts: 9 }, "[1, 2]");
  write("b", { ts: 1 });
  assert.equal(await output("weir union a b a"), ndjson({ ts: 9 }, "[1, 2]", { ts: 1 }, { ts: 9 }, "[1, 2]"));
});

testWeir("without time, union keeps the order of each live input", async ({ results }) => {
  const merged = await results("weir union --format ndjson <(seq 1 2 99999) <(seq 2 2 100000)");
  const counting = (first) => Array.from({ length: 50_000 }, (_, n) => first + 2 * n);
  assert.deepEqual(Object.values(Object.groupBy(merged, (n) => n % 2)), [counting(2), counting(1)]);
});

testWeir("--tag adds the input's name to each object", async ({ output, write }) => {
  write("a", '{"n":10.50}', "{ }", 7);
  assert.equal(
    await output("weir union a - --tag from --names shop,web", { n: 2 }),
    ndjson('{"n":10.50,"from":"shop"}', '{ "from":"shop"}', 7, { n: 2, from: "web" }),
  );
});

testWeir("union writes a late record all the same, warns, and exits 0", async ({ run }) => {
  const { code, out, err } = await run("weir union -t ts", { ts: 5 }, { ts: 9 }, { ts: 1 });
  assert.deepEqual([code, valuesOf(out)], [0, [{ ts: 5 }, { ts: 9 }, { ts: 1 }]]);
  assertMentions(err, "-:3:", "--out-of-orderness 8ms");
});

testWeir("connect maps each side by its own function, or else tags it", async ({ results, write }) => {
  write("a", { ts: 1, total: 5 }, { ts: 3 }, { ts: 5, total: 7 });
  write("b", { ts: 2, words: "to be" }, { ts: 4, words: "" });
  assert.deepEqual(await results("weir connect a b --left-map it.total"), [
    5,
    7,
    { right: { ts: 2, words: "to be" } },
    { right: { ts: 4, words: "" } },
  ]);
  assert.deepEqual(
    await results("weir connect a b -t ts --left-map it.total --right-flat-map 'it.words.match(/\\w+/g)'"),
    [5, "to", "be", 7],
  );
});

testWeir("a flat map that gives no list makes its record bad", async ({ run, write }) => {
  write("a", { tags: ["x"] }, { tags: "yz" });
  write("b");
  const { code, out, err } = await run("weir connect a b --left-flat-map it.tags");
  assert.deepEqual([code, out], [3, '"x"\n']);
  assertMentions(err, "a:2:", "--left-flat-map");
});
