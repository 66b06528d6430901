import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, testWeir } from "../support/workspace.ts";

const NUMBERS = [1, 2, 3, 4, 5, 6].map((n) => ({ n }));
const ROUTES = "--when 'it.n % 2 == 0' --to even --when 'it.n % 3 == 0' --to thirds";
const numbers = (...ns) => ns.map((n) => ({ n }));

testWeir("the first route that matches takes a record, and the rest go on", async ({ results, values }) => {
  assert.deepEqual(await results(`weir split ${ROUTES}`, ...NUMBERS), numbers(1, 5));
  assert.deepEqual([values("even"), values("thirds")], [numbers(2, 4, 6), numbers(3)]);
});

testWeir("with --all every route that matches gets the record", async ({ results, values }) => {
  assert.deepEqual(await results(`weir split ${ROUTES} --all`, ...NUMBERS), numbers(1, 5));
  assert.deepEqual([values("even"), values("thirds")], [numbers(2, 4, 6), numbers(3, 6)]);
});

testWeir(
  "--as reshapes for its own route, and routes share a sink under any name",
  async ({ output, read }) => {
    const routes = "--when 'it.n == 1' --to both --as '[it.n]' --when 'it.n > 1' --to ./both";
    assert.equal(await output(`weir split ${routes}`, '{"n": 2.0}', { n: 1 }, { n: 3 }), "");
    assert.equal(read("both"), ndjson('{"n": 2.0}', [1], { n: 3 }));
  },
);

testWeir("what one route's --as does to a record does not show on another", async ({ output, read }) => {
  const routes = "--when true --to a --as '(delete it.secret, it)' --when it.secret --to b --as it";
  await output(`weir split --all ${routes}`, { n: 1, secret: 2 });
  assert.deepEqual([read("a"), read("b")], [ndjson({ n: 1 }), ndjson({ n: 1, secret: 2 })]);
});

testWeir("--where and --select leave the routes alone", async ({ results, values }) => {
  assert.deepEqual(await results(`weir split ${ROUTES} --where 'it.n > 2' --select it.n`, ...NUMBERS), [5]);
  assert.deepEqual(values("even"), numbers(2, 4, 6));
});

testWeir("a record on which a route throws is bad, and reaches no route", async ({ output, values }) => {
  const routes = "--when true --to a --when it.user.id --to b";
  await output(`weir split --all ${routes} --bad bad`, { n: 1 }, { user: { id: 1 } });
  assert.deepEqual([values("a"), values("b")], [[{ user: { id: 1 } }], [{ user: { id: 1 } }]]);
  const [{ error, ...entry }] = values("bad");
  assert.deepEqual(entry, { input: "-", line: 1, text: '{"n":1}' });
  assert.match(error, /--when/);
});

testWeir("watermark lines are copied to every route in their place", async ({ output, read }) => {
  const [opening, later] = [{ $watermark: null }, { $watermark: 7 }];
  const out = await output(`weir split ${ROUTES}`, opening, { n: 1 }, { n: 2 }, later, { n: 3 });
  assert.equal(out, ndjson(opening, { n: 1 }, later));
  assert.equal(read("even"), ndjson(opening, { n: 2 }, later));
  assert.equal(read("thirds"), ndjson(opening, later, { n: 3 }));
});

testWeir("routes go on when the reader of the main output has gone", async ({ output, values }) => {
  const script = "seq 200000 | weir split --format ndjson --when 'it % 50000 == 0' --to round | head -1";
  assert.equal(await output(script), "1\n");
  assert.deepEqual(values("round"), [50000, 100000, 150000, 200000]);
});

testWeir(
  "--by makes a file for each value, and passes keyless records on",
  async ({ output, list, read }) => {
    const records = ['{"k":42}', '{"k":"../x"}', '{"k":""}', '{"k":"42"}', '{"k":42.0}', "{}"];
    assert.equal(
      await output("weir split --by k --to 'out/deep/{}.ndjson'", ...records),
      ndjson('{"k":""}', "{}"),
    );
    assert.deepEqual(list("out/deep"), ["%2E.%2Fx.ndjson", "42.ndjson"]);
    assert.equal(read("out/deep/42.ndjson"), ndjson('{"k":42}', '{"k":"42"}', '{"k":42.0}'));
  },
);

testWeir("--by writes more files than may be open at once", async ({ output, list, values }) => {
  const records = Array.from({ length: 900 }, (_, n) => ({ k: n % 300, n }));
  await output("ulimit -n 128; weir split --by k --to 'out/{}'", ...records);
  assert.equal(list("out").length, 300);
  assert.deepEqual(values("out/7").map(({ n }) => n), [7, 307, 607]);
});

testWeir("--by fails on a field that no record has, and lists those seen", async ({ run }) => {
  assertFails(
    await run("weir split --by kind --to 'out/{}'", { type: 1, at: 2 }),
    1,
    "kind",
    "type, at",
    "--by",
  );
});

testWeir("--by does not overwrite its input", async ({ run, write, values }) => {
  write("in.ndjson", { k: "in" });
  assertFails(await run("weir split in.ndjson --by k --to '{}.ndjson'"), 1, "in.ndjson");
  assert.deepEqual(values("in.ndjson"), [{ k: "in" }]);
});
