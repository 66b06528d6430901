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

testWeir("dec computes exactly with amounts, and is written as a number", async ({ output }) => {
  const record = { a: "$1,200.10", b: 0.2, blank: " ", big: "9007199254740993.5" };
  const results = "[dec(it.a).plus(it.b), dec(it.blank).minus(it.none), dec(it.big).times(-2).abs(), " +
    "dec(it.b).neg(), [1, 0.2, '0,1'].map(dec).map((x) => dec(it.b).cmp(x)), dec(it.a) > 1200, `${dec(it.a)}`]";
  assert.equal(
    await output(`weir union --select '${results.replaceAll("'", '"')}'`, record),
    '[1200.3,0,18014398509481987,-0.2,[-1,0,1],true,"1200.1"]\n',
  );
});

testWeir("dec throws on all that is no amount, or that it would have to guess", async ({ run }) => {
  const causes = {
    'dec("n/a")': "is no amount",
    "dec(true)": "is no amount",
    "dec(0 / 0)": "is no amount",
    'dec("1,200")': "--decimal-mark",
    'dec("€1").plus("£1")': "different currencies",
    "dec(1) + dec(2)": ".plus",
  };
  for (const [source, cause] of Object.entries(causes)) {
    const { code, out, err } = await run(`weir union --select '${source}'`, {});
    assert.ok(code !== 0 && out === "" && err.includes(cause), `${source}: ${err}`);
  }
});

testWeir("dec follows --decimal-mark, and warns where it may have needed one", async ({ results, run }) => {
  const records = [{ n: "1.200" }, { n: "3,50" }];
  assert.deepEqual(await results("weir union --decimal-mark , --select 'dec(it.n)'", ...records), [
    1200,
    3.5,
  ]);
  assert.deepEqual(await results(`weir union --select 'dec(it.n, ",")'`, ...records), [1200, 3.5]);
  assert.match((await run("weir union --select 'dec(it.n)'", ...records)).err, /"1.200".*--decimal-mark/);
});

testWeir("a result that holds NaN gets one warning, which names dec", async ({ run }) => {
  const { code, err } = await run("weir union --select '({ net: [it.n - 1] })'", { n: "$7" }, { n: "$8" });
  assert.equal(code, 0);
  assert.match(err, /^weir: --select .*NaN.*dec\(.*\n$/);
});

testWeir(
  "dec warns of 1.200 in a table with semicolons, unless it has met a decimal point",
  async ({ run, output, write }) => {
    write("a.csv", "id;n", "a;1.200", "b;350");
    assertMentions((await run("weir union a.csv --set 'm=dec(it.n)'")).err, '"1.200"', "--decimal-mark");
    write("b.csv", "id;n", "a;3.50", "b;1.200");
    await output("weir union b.csv --set 'm=dec(it.n)'");
  },
);

testWeir("a slip that leaves no NaN in the result gets one warning", async ({ run, write }) => {
  write("a.csv", "id,net pay,a,b", 'x,"$1,200.50",9,10', "y,$5.00,8,11");
  const slips = {
    "--filter 'it[\"net pay\"] > 100'": 'dec(it["net pay"])',
    "--where '100 <= Number(it[\"net pay\"])'": '"$1,200.50"',
    "--filter 'it.id && it.a < it.b'": "dec(it.a).cmp(it.b)",
    "--filter 'it.id = \"x\"'": "write ==",
  };
  for (const [flag, remedy] of Object.entries(slips)) {
    const { code, err } = await run(`weir union a.csv ${flag}`);
    assert.deepEqual([code, err.split("\n").length], [0, 2]);
    assertMentions(err, remedy);
  }
});

testWeir("sound comparisons get no warning", async ({ output, write }) => {
  write("a.csv", "day,pay,a,b", "2024-03-04,$5.00,9,10");
  await output(`weir union a.csv --where '"it.→ > 1".length'`);
  const sound = 'it.day > "2024" && it.a > 5 && it.a * 1 < it.b && dec(it.pay) > 1 && it.pay.length > 1';
  assert.equal(
    await output(`weir union a.csv --filter '${sound} && !(it.a.no?.such > 1)' --select it.a`),
    '"9"\n',
  );
});

testWeir("a field that --set or --filter misspells gets a warning", async ({ run, output, write }) => {
  write("a.csv", "id,Amount", "a,5");
  assertMentions((await run("weir union a.csv --set 'n=dec(it.amont)'")).err, "a.csv: --set", '"amont"');
  assertMentions((await run("weir union --filter 'it.amount > 1'", { Amount: 5 })).err, 'it["Amount"]');
  await output("weir union a.csv --set 'n=it.total ?? it.Amount' --filter 'it.n > 1'");
  await output("weir union --filter it.error", { id: 1 });
});

testWeir("dec warns of $1,200 beside a decimal comma, in either order", async ({ run, results }) => {
  const sum = "weir aggregate --set 'b=dec(it.a)' --sum b --final --select it.sum_b";
  const records = [{ a: "$1,200" }, { a: "$3,50" }];
  for (const given of [records, records.toReversed()]) {
    assertMentions((await run(sum, ...given)).err, '"$1,200"', '"$3,50"', "--decimal-mark");
  }
  assert.deepEqual(await results(`${sum} --decimal-mark ,`, ...records), [4.7]);
  assert.deepEqual(await results(sum, { a: "$1,200" }, { a: "$3.50" }), [1203.5]);
});

testWeir("dec warns where only one of two amounts is given the decimal comma", async ({ run }) => {
  const { err } = await run(`weir union --select 'dec(it.a, ",").plus(it.b)'`, { a: "1.200", b: "2.500" });
  assertMentions(err, '"2.500"', "--decimal-mark");
});

testWeir("dec warns once of amounts in two currencies", async ({ run, results }) => {
  const set = "weir union --set 'b=dec(it.a)' --select it.b";
  const { code, err } = await run(set, { a: "$1.00" }, { a: "€2.00" }, { a: "£3.00" });
  assert.equal(code, 0);
  assert.match(err, /^weir: -: --set .* in \$ and in €.*\n$/);
  assert.deepEqual(await results(set, { a: "$1.00" }, { a: "2.00" }, { a: "USD 3.00" }), [1, 2, 3]);
});

testWeir(
  "dec knows of each input's delimiter and mark in every expression",
  async ({ run, results, write }) => {
    write("a.csv", "k;n", "x;1.200");
    write("b", { k: "x", n: "3.50" });
    for (
      const command of [
        "union a.csv --select 'dec(it.n)'",
        "union a.csv --where 'dec(it.n) > 2'",
        "split a.csv --when 'dec(it.n) > 2' --to out",
        "connect b a.csv --right-map 'dec(it.n)'",
        "join b a.csv -k k --select 'dec(it.left.n).plus(it.right.n)'",
        "join b a.csv -k k --right-decimal-mark , --select 'dec(it.right.n)'",
      ]
    ) assertMentions((await run(`weir ${command}`)).err, '"1.200"', "--decimal-mark");
    const maps = "--left-map 'dec(it.n)' --right-map 'dec(it.n)'";
    const marks = "--left-decimal-mark . --right-decimal-mark ,";
    assert.deepEqual((await results(`weir connect a.csv a.csv ${marks} ${maps}`)).sort(), [1.2, 1200]);
    assert.deepEqual(await results("weir union a.csv --decimal-mark , --select 'dec(it.n)'"), [1200]);
  },
);

testWeir(
  "a member is read by its exact name, though a field of that name has a column",
  async ({ write, results }) => {
    for (const lines of [["id,Amount", ...Array(40).fill("a,5")], Array(40).fill({ id: "a", Amount: "5" })]) {
      write("left", ...lines);
      write("right", { id: "a", amount: 5 });
      const select = "--select '[it.left.amount ?? null, it.left.Amount]'";
      assert.deepEqual(await results(`weir join left right -k id ${select}`), Array(40).fill([null, "5"]));
    }
  },
);

testWeir(
  "it.left.amount does not read Amount in the rows that a scanner takes",
  async ({ output, write }) => {
    // The first rows of a table go to its decoder, so there must be many.
    const rows = 5000;
    write("a.csv", `id,Amount\n${Array.from({ length: rows }, (_, id) => `${id},5\n`).join("")}`);
    const select = "--select '[it.left.amount ?? null, it.left.Amount]'";
    const lines = (await output(`weir reconcile a.csv a.csv -k id ${select}`)).trimEnd().split("\n");
    assert.equal(lines.length, rows);
    assert.deepEqual(new Set(lines), new Set(['[null,"5"]']));
  },
);
