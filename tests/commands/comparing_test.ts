import assert from "node:assert/strict";
import { assertMentions, testWeir } from "../support/workspace.ts";

/** Writes the inputs `l` and `r`, from rows that are separated by `|`. */
function tables(it, left, right) {
  Deno.writeTextFileSync(it.path("l"), `${left.replaceAll("|", "\n")}\n`);
  Deno.writeTextFileSync(it.path("r"), `${right.replaceAll("|", "\n")}\n`);
}

const DIFFERS = "--select '(it.differs ?? []).join()'";
const STATS = "weir reconcile l r -k id --compare v -o /dev/null --stats -";

testWeir("of pairs that are equally close in time, the closest in amount goes first", async (it) => {
  tables(it, "date,v|2025-03-03,10.00|2025-03-03,10.02", "date,v|2025-03-04,10.02|2025-03-04,10.00");
  for (const time of ["-t date --within 3d", "-t date", ""]) {
    const run = `weir reconcile l r ${time} --compare v --tolerance 0.05 --select 'it.left.v === it.right.v'`;
    assert.deepEqual(await it.results(run), [true, true]);
  }
});

testWeir("a tolerance may be a share of the left value, and belong to one field", async (it) => {
  tables(it, "id,v,rate|a,100,1.0825|b,-100,1|c,97,1", "id,v,fx|a,100.01,1.0900|b,-97,1|c,100,1");
  const run = `weir reconcile l r -k id --compare v,rate=fx ${DIFFERS} --tolerance`;
  assert.deepEqual(await it.results(`${run} v=0.01`), ["rate", "v", "v"]);
  assert.deepEqual(await it.results(`${run} v=3%,fx=.01`), ["", "", "v"]);
  assert.deepEqual(await it.results(`${run} 3%`), ["", "", "v"]);
});

testWeir("text that agrees only as an amount gets a warning, and differs under --exact", async (it) => {
  for (const [ours, theirs] of [["02134", "2134"], ["TOP 10", "10"]]) {
    tables(it, `id,v|a,${ours}`, `id,v|a,${theirs}`);
    for (const compare of ["--compare v", "--compare-all"]) {
      const run = `weir reconcile l r -k id ${compare} ${DIFFERS}`;
      assertMentions((await it.run(run)).err, `"${ours}"`, "--exact v");
      assert.deepEqual(await it.results(`${run} --exact v`), ["v"]);
    }
  }
  it.write("l", { id: 1, v: null }, { id: 2, v: true }, { id: 3, v: 42 });
  it.write("r", { id: 1, v: "" }, { id: 2, v: "true" }, { id: 3, v: "42" });
  assert.deepEqual(await it.results(`weir reconcile l r -k id --compare v ${DIFFERS}`), ["", "", ""]);
  assert.deepEqual(await it.results(`weir reconcile l r -k id --compare v --exact v ${DIFFERS}`), [
    "v",
    "",
    "",
  ]);
});

testWeir("--loose reads any spelling of a date, and passes over the guard of a formula", async (it) => {
  const spellings = ["03/04/2024", "3 Apr 2024", "20240403", "03.04.2024", "28/03/2024", "'+49 30 A"];
  const plain = [...Array(4).fill("2024-04-03"), "2024-03-28", "+49 30 A"];
  tables(it, ...[spellings, plain].map((values) => `id,v|${values.map((v, id) => `${id},${v}`).join("|")}`));
  assert.deepEqual(
    await it.results(`weir reconcile l r -k id --compare v --loose ${DIFFERS}`),
    Array(6).fill(""),
  );
  tables(it, "n,v|1,3 Apr 2024|2,28/03/2024|3,'=A", "n,v|1,2024-04-03|2,2024-03-28|3,=A");
  assert.deepEqual(
    await it.results("weir reconcile l r -k v --loose --select it.status"),
    Array(3).fill("matched"),
  );
});

testWeir("each file settles whether its days or its months come first", async (it) => {
  tables(it, "id,v|a,2024-01-01|b,03/04/2024|c,28/03/2024", "id,v|a,2024-01-01|b,04/03/2024|c,03/28/2024");
  Deno.writeTextFileSync(it.path("l2"), "id,v\nd,05/06/2024\ne,06/30/2024\n");
  Deno.writeTextFileSync(it.path("r2"), "id,v\nd,2024-05-06\ne,2024-06-30\n");
  for (const compare of ["--compare v", "--compare-all"]) {
    const run = `weir reconcile 'l*' 'r*' -k id ${compare} --loose ${DIFFERS}`;
    assert.deepEqual(await it.results(run), Array(5).fill(""));
  }
});

testWeir("totals are by currency, whether that stands in the amounts or in a field", async (it) => {
  for (const table of ["id,v|a,€1|b,JPY 200|c,EUR 2", "id,v,unit|a,1,EUR|b,200,JPY|c,2,EUR"]) {
    tables(it, table, "id,v|a,1|b,200");
    const [{ totals, totals_by_currency: { EUR, JPY } }] = await it.results(STATS);
    assert.deepEqual([totals, EUR.v.matched, EUR.v.left_only.left, JPY.v.matched], [
      undefined,
      { left: 1, right: 1 },
      2,
      { left: 200, right: 200 },
    ]);
  }
  tables(it, "id,v,currency|a,1,eur|b,2,n/a|c,4,VED", "id,v");
  assert.deepEqual(Object.keys((await it.results(STATS))[0].totals_by_currency), ["EUR", "VED", "XXX"]);
});

testWeir("--currency names the field where that is in doubt, and makes currencies differ", async (it) => {
  tables(it, "id,v,paid,billed|a,1,EUR,USD|b,2,USD,USD", "id,v,paid|a,1,USD|b,2,USD");
  const { out, err } = await it.run(STATS);
  assertMentions(err, '"paid" and "billed"', "--left-currency");
  assert.ok(!out.includes("totals"));
  assert.equal((await it.results(`${STATS} --left-currency billed`))[0].totals.v.matched.left, 3);
  assert.deepEqual(await it.results(`weir reconcile l r -k id --compare v --currency paid ${DIFFERS}`), [
    "v",
    "",
  ]);
});

testWeir("a match between two currencies gets a warning", async (it) => {
  for (const [field, run] of [["ccy", "weir reconcile l r -k id --compare v"], ["unit", STATS]]) {
    tables(it, `id,v,${field}|a,12,USD`, `id,v,${field}|a,12,EUR`);
    assertMentions((await it.run(run)).err, "USD", "EUR", "--currency");
  }
});

testWeir("dec rounds and divides half away from zero", async (it) => {
  const values = 'dec("2.345").round(2), dec(-2.5).round(0), dec(-1).div(8, 2), dec("1e-2").div("0.03", 4)';
  assert.deepEqual(await it.results(`weir union --select '[${values}]'`, 1), [[2.35, -3, -0.13, 0.3333]]);
  assertMentions((await it.run("weir union --select 'dec(1).div(0, 2)'", 1)).err, "divided by zero");
});
