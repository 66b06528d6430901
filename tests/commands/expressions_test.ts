import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const ODD = '{"id":9007199254740993, "price":10.50,"tiny":1e-7,"zero":-0}';
const EVEN = '{"id":9007199254740992,"price":3}';

testWeir("--where tells big integers apart, and leaves a record's text alone", async ({ output }) => {
  assert.equal(await output("weir union --where 'it.id === 9007199254740993n'", EVEN, ODD), ndjson(ODD));
});

testWeir("--select writes big integers exactly, also computed ones", async ({ output }) => {
  assert.equal(
    await output("weir union --select '[it.id, it.id + 2n]'", ODD),
    "[9007199254740993,9007199254740995]\n",
  );
});

testWeir("a record that --select passes on keeps the spelling of its numbers", async ({ output, write }) => {
  const compact = ODD.replace(" ", "");
  assert.equal(await output("weir union --select '({ was: it })'", ODD), ndjson(`{"was":${compact}}`));
  write("a", ODD);
  assert.equal(await output("weir reconcile a a --key id --select it.right"), ndjson(compact));
});

testWeir("--where comes before --select, whose undefined gives no line", async ({ results }) => {
  const records = [{ n: 1, name: "a" }, { n: 2 }, { n: 3, name: null }, { n: 4, name: "d" }];
  assert.deepEqual(await results("weir union --select it.name --where 'it.n > 1'", ...records), [null, "d"]);
});

testWeir("a result on which an expression throws is bad, and the run goes on", async ({ run, write }) => {
  write("a", { k: 1, ts: 1 }, { k: 2, ts: 2 });
  write("b", { k: 2, ts: 2, name: "two" });
  const { code, out, err } = await run(
    "weir interval-join a b -k k --within 0 --how left --select it.right.name",
  );
  assert.deepEqual([code, out], [3, '"two"\n']);
  assertMentions(err, "a:1:", "--select");
});

testWeir(
  "an expression that does not parse is refused before any sink is touched",
  async ({ run, write, values }) => {
    write("out", "1");
    assertFails(await run("weir union -o out --where 'it.n >'", { n: 1 }), 2, "--where", "it.n >");
    assert.deepEqual(values("out"), [1]);
  },
);

testWeir("input never becomes code, nor changes what other records inherit", async ({ output }) => {
  const records = ['{"__proto__":{"isAdmin":true},"s":"${Deno.exit(9)}"}', '{"s":"`); Deno.exit(9); (`"}'];
  assert.equal(await output("weir union --where '!it.isAdmin' --select it", ...records), ndjson(...records));
});
