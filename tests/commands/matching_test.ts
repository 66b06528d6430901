import assert from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

/** Writes the inputs `l` and `r`, from rows that are separated by `|`. */
function tables(it, left, right) {
  Deno.writeTextFileSync(it.path("l"), `${left.replaceAll("|", "\n")}\n`);
  Deno.writeTextFileSync(it.path("r"), `${right.replaceAll("|", "\n")}\n`);
}

function assertWarns({ code, err }, ...parts) {
  assert.match(err, /^weir: [^\n]+\n$/);
  assertMentions(err, ...parts);
  assert.equal(code, 0);
}

const debits = (...days) => `date,amount|${days.map((day) => `2025-07-${day},-100.00`).join("|")}`;
const WEEKLY = "weir reconcile l r -k amount -t date --within 7d";
const DAYS = "--select '[it.left, it.right].map((side) => side?.date.slice(-2)).join()'";

testWeir("a weekly debit is paired a week off with a warning, and rightly by the best match", async (it) => {
  tables(it, debits("07", "14", "21"), debits("14", "21", "28"));
  assertWarns(await it.run(WEEKLY), "r: record 1", '"-100.00"', "record 2 is closer", "--match best");
  assert.deepEqual(await it.results(`${WEEKLY} --match best ${DAYS}`), ["14,14", "07,", "21,21", ",28"]);
});

testWeir("the first match warns of a closer record that came after the pair was made", async (it) => {
  tables(it, debits("07", "14", "21"), debits("13", "20", "27"));
  assertWarns(await it.run(WEEKLY), "closer", "--match best");
});

testWeir("the first match is silent where the best would be the same", async (it) => {
  tables(it, debits("07", "14", "21"), debits("08", "15", "22"));
  assert.equal(await it.output(WEEKLY), await it.output(`${WEEKLY} --match best`));
  tables(it, "id,v|a,1|a,2|b,3", "id,v|a,1|a,2|b,4");
  assert.equal((await it.results("weir reconcile l r -k id --compare v")).length, 3);
});

testWeir("the first match warns of a mismatch where another record of the key agreed", async (it) => {
  for (const right of ["a,20|a,10", "x,1|y,1|a,20", "a,20"]) {
    tables(it, "id,v|a,10|a,20", `id,v|${right}`);
    assertWarns(await it.run("weir reconcile l r -k id --compare v"), '"a"', "agrees", "--match best");
  }
});

testWeir("without a key only records that agree are pairs, and a misspelt field is a failure", async (it) => {
  tables(
    it,
    "date,amount|2025-02-03,25.00|2025-02-03,80.00",
    "date,amount|2025-02-03,81.00|2025-02-05,25.01",
  );
  const command = "weir reconcile l r -t date --within 3d --tolerance 0.02";
  assert.deepEqual(await it.results(`${command} --compare amount --select '[it.key, it.status]'`), [
    [null, "matched"],
    [null, "left_only"],
    [null, "right_only"],
  ]);
  assertFails(await it.run(`${command} --compare amuont`), 1, '"amuont"');
});

testWeir("amounts in different currencies differ, and one without a currency agrees with any", async (it) => {
  tables(it, "id,v|a,$7.00|b,$7.00|c,$7.00", "id,v|a,€7.00|b,USD 7|c,7");
  assert.deepEqual(await it.results("weir reconcile l r -k id --compare v --select it.status"), [
    "mismatched",
    "matched",
    "matched",
  ]);
});

testWeir(
  "--compare-all compares the members of either record, but for those that are left out",
  async (it) => {
    it.write("l", {
      id: 1,
      ts: 1,
      Name: "x",
      price: "1.50",
      seen: 1,
      old: 1,
      empty: "",
      ccy: "EUR",
      tags: [1],
    });
    it.write("r", {
      tags: [2],
      ref: 1,
      ts: 2,
      name: "x",
      price: 1.5,
      SEEN: 2,
      new: 0,
      none: null,
      cur: "EUR",
    });
    const options = "--left-key id --right-key ref --within 1s --compare-all --ignore seen --compare ccy=cur";
    assert.deepEqual(await it.results(`weir reconcile l r ${options} --select it.differs`), [[
      "old",
      "tags",
      "new",
    ]]);
  },
);

testWeir("--compare-all keeps apart names that one record has in two cases", async (it) => {
  it.write("l", { id: 1, a: 1, A: 2 }, { id: 2, a: 1, A: 2 });
  it.write("r", { id: 1, A: 2, a: 1 }, { id: 2, a: 3, A: 2 });
  assert.deepEqual(await it.results("weir reconcile l r -k id --compare-all --select '[it.differs]'"), [
    [null],
    [["a"]],
  ]);
});

testWeir("--compare-all reads each column by its own decimal mark, and finds no record bad", async (it) => {
  tables(it, "id;price;codes|1;1.200;1,234|2;0,50;x", 'id,price,codes|1,1200,"1,234"|2,0.5,x');
  assert.deepEqual(await it.results("weir reconcile l r -k id --compare-all --select it.status"), [
    "matched",
    "matched",
  ]);
});

testWeir("--compare-all without a key pairs equal rows, however often they repeat", async (it) => {
  tables(it, "a,b|x,1|x,1|y,2", "b,a|2,y|1.0,x|3,z");
  assert.deepEqual(await it.results("weir reconcile l r --compare-all --select it.status"), [
    "matched",
    "matched",
    "left_only",
    "right_only",
  ]);
});

testWeir("--loose applies to keys and compared values, and writes both unchanged", async (it) => {
  it.write("l", { id: "Key ", n: "007", who: "Zoë", on: "2024-03-04T09:00:00Z" });
  it.write("r", { id: "KEY", n: 7, who: " ZOE\u0308", on: "2024-03-04 10:00+01:00" });
  const [{ key, status, right }] = await it.results("weir reconcile l r -k id,n --compare who,on --loose");
  assert.deepEqual([key, status, right], [["Key ", "007"], "matched", it.values("r")[0]]);
});

const JOINS = [
  "reconcile",
  "reconcile --within 1s --match best",
  "join",
  "join --window 1m",
  "join --window 1m --slide 1s",
  "join --session 1s",
  "interval-join --within 1s",
  "interval-join --between 0..1s",
  "interval-join --within 1s --order arrival",
  "asof-join --how inner",
  "asof-join --how inner --direction nearest",
];

for (const command of JOINS) {
  testWeir(`${command} warns of keys that nearly matched, and pairs them under --loose`, async (it) => {
    const run = `weir ${command} l r -k id`;
    // The spellings of "a" all have partners, so they are no near miss.
    const both = [{ id: "a", ts: 1 }, { id: "A", ts: 1 }];
    Deno.writeTextFileSync(it.path("l"), '{"id":12.50,"ts":5}\n');
    it.write("r", { id: "12.50", ts: 5 });
    assertWarns(await it.run(run), "l: ", "12.50", '"12.50" in r', "--loose");
    assert.match(await it.output(`${run} --loose`), /^\{"key":12.50,.*"right":\{"id":"12.50"/);
    for (const name of ["l", "r"]) it.write(name, ...both);
    assert.notEqual(await it.output(run), "");
  });
}

testWeir("keys that are too far apart in time to match are no near miss", async (it) => {
  it.write("l", { id: "a", ts: 1 });
  it.write("r", { id: "A", ts: 5000 });
  for (const command of ["interval-join --within 1s", "join --window 1s", "asof-join --how inner"]) {
    assert.equal(await it.output(`weir ${command} l r -k id`), "");
  }
});

testWeir("--stats has exact totals for each field of amounts in one currency", async (it) => {
  const header = "id;amount;memo;mixed";
  tables(
    it,
    `${header}|a;0,10;x;$1|b;0,20;5;€1|c;90071992547409931,01;y;$1|e;n/a;z;$1`,
    `${header}|a;0,10;x;$1|b;0,25;5;€1|d;-7,00;y;$1`,
  );
  await it.output("weir reconcile l r -k id --compare amount,memo,mixed --where false --stats s");
  assertMentions(
    it.read("s"),
    '"tally":{"matched":1,"mismatched":1,"left_only":2,"right_only":1}',
    '"totals":{"amount":{"matched":{"left":0.1,"right":0.1},"mismatched":{"left":0.2,"right":0.25},' +
      '"left_only":{"left":90071992547409931.01,"right":0},"right_only":{"left":0,"right":-7}}}',
  );
});

testWeir("--compare-all gives totals under the left names", async (it) => {
  tables(it, "id,Price,name|1,1.50,x", "id,price,name|0,3,w|1,2.50,x");
  await it.output("weir reconcile l r -k id --compare-all --stats s");
  const [{ totals }] = it.values("s");
  assert.deepEqual(Object.keys(totals), ["Price"]);
  assert.deepEqual([totals.Price.mismatched, totals.Price.right_only], [{ left: 1.5, right: 2.5 }, {
    left: 0,
    right: 3,
  }]);
});

testWeir("rows that are spelt alike count on both sides of the totals, each by its own mark", async (it) => {
  const alike = Array.from({ length: 5000 }, (_, n) => `${n + 3};2;x`).join("|");
  tables(it, `id;n;note|${alike}|0;n/a;x|1;1.200;x|2;0,5;x`, `id;n;note|${alike}|0;n/a;x|1;1.200;x|2;0.5;x`);
  await it.output("weir reconcile l r -k id --compare-all --stats s -o /dev/null");
  const [{ totals }] = it.values("s");
  assert.deepEqual(Object.keys(totals), ["n"]);
  assert.deepEqual(totals.n.matched, { left: 10_000.5, right: 10_000.5 });
  assert.deepEqual(totals.n.mismatched, { left: 1200, right: 1.2 });
});

testWeir("--compare-all asks for a mark also where --compare has seen only usual values", async (it) => {
  const usual = Array.from({ length: 5000 }, (_, n) => `${n + 3};7;2`).join("|");
  tables(it, `id;a;n|${usual}|1;7;1.200|2;7;0,5`, `id;a;n|${usual}|1;7;1200|2;7;0.5`);
  const command = "weir reconcile l r -k id --compare a --compare-all --select it.status";
  assert.deepEqual(new Set(await it.results(command)), new Set(["matched"]));
});

testWeir("both warnings are still given after many clean records", async (it) => {
  const clean = (delay) => Array.from({ length: 20_000 }, (_, id) => ({ id, ts: id + delay }));
  const weekly = (...days) => days.map((day) => ({ id: "rent", ts: day * 86_400_000 }));
  it.write("l", ...clean(0), ...weekly(7, 14));
  it.write("r", ...clean(5), ...weekly(13, 20));
  const command = "weir reconcile l r -k id --within 7d --time-unit ms -o /dev/null";
  assertWarns(await it.run(command), '"rent"', "--match best");
  it.write("r", ...clean(5), { id: "Rent", ts: 7 * 86_400_000 });
  assertWarns(await it.run(command), '"rent"', "--loose");
});

testWeir("without a key, a pair that agrees only in being empty gets a warning", async (it) => {
  tables(it, "debit,memo|5.00,a|,b|,c", "debit,memo|,x|5.00,y|,z");
  assertWarns(await it.run("weir reconcile l r --compare debit"), "l: record 2", "record 1 of r", "--filter");
  assert.equal((await it.results("weir reconcile l r --compare debit --filter it.debit")).length, 1);
});

testWeir("any row of a file settles the decimal mark of a loose key", async (it) => {
  tables(it, "n,k|1,1200.00|2,1.2|3,13.5", "n;k|1;1.200|2;1,200|3;13,50");
  assert.deepEqual(
    await it.results("weir reconcile l r -k n,k --loose --select it.status"),
    Array(3).fill("matched"),
  );
  tables(it, "n,k|1,1200", "n;k|1;1.200");
  assertWarns(await it.run("weir reconcile l r -k k --loose"), "r: ", '"1.200"', "--decimal-mark");
});
