import assert from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

/** Writes the inputs `l` and `r`, from rows that are separated by `|`. */
function tables(it, left, right) {
  Deno.writeTextFileSync(it.path("l"), `${left.replaceAll("|", "\n")}\n`);
  Deno.writeTextFileSync(it.path("r"), `${right.replaceAll("|", "\n")}\n`);
}

const RUN = "weir reconcile l r -t date --compare amount";
const IDS = "--select '[it.left?.id, it.right?.id].join()'";

testWeir("each pass has its own key, and an open item the first one's", async (it) => {
  tables(it, "ref,iban,amount|A,x,1|B,DE 1,2|C,y,3", "no,account,amount|A,z,1|,de 1,2.5");
  const passes = "--left-key ref --right-key no --then --left-key iban --right-key account --loose";
  const results = await it.results(`weir reconcile l r --compare amount ${passes} --stats stats`);
  assert.deepEqual(results.map(({ key, status, pass }) => [key, status, pass]), [
    ["A", "matched", 1],
    ["DE 1", "mismatched", 2],
    ["C", "left_only", null],
  ]);
  assert.deepEqual(Object.keys(results[1]), ["key", "ts", "status", "pass", "left", "right", "differs"]);
  assert.deepEqual(it.values("stats")[0].passes.map(({ matched, mismatched }) => [matched, mismatched]), [[
    1,
    0,
  ], [0, 1]]);
});

testWeir("any row settles the decimal mark of a later pass's loose key", async (it) => {
  tables(it, "id,k|a,1200.00|b,13.5", "id;k|p;1.200|q;13,50");
  assert.deepEqual(await it.results(`weir reconcile l r -k id --then -k k --loose ${IDS}`), ["a,p", "b,q"]);
});

testWeir("each pass counts its own days, less the holidays", async (it) => {
  tables(it, "id,date,amount|a,2025-04-17,5|b,2025-04-17,6", "id,date,amount|p,2025-04-18,5|q,2025-04-22,6");
  Deno.writeTextFileSync(it.path("days"), "2025-04-18\n2025-04-21\n");
  const passes = `${RUN} --within 1cd --then --between 0..1bd --select it.pass`;
  assert.deepEqual(await it.results(`${passes} --holidays days`), [1, 2]);
  assert.deepEqual(await it.results(passes), [1, null, null]);
});

testWeir("passes with bounds write their results while the inputs are open", async (it) => {
  it.write("l", { id: "a", ts: 0, amount: 5 });
  const run = it.start(
    "weir reconcile l - --compare amount --within 1s --then --within 5s --tolerance 1 --select it.pass",
  );
  await run.send({ id: "p", ts: 3000, amount: 5.5 }, { $watermark: 20_000 });
  await run.out.until("2\n");
});

testWeir("a flag in the wrong pass, or a pass that can match nothing, is a usage error", async (it) => {
  tables(it, "id,date,amount|a,2025-03-03,5", "id,date,amount|a,2025-03-03,5");
  for (
    const [flags, ...parts] of [
      ["--within 3d --then --exclusive both", "--exclusive", "pass 2"],
      ["-k id --then --match first", "--key", "pass 2"],
      ["-k id --then --within 1d --within 2d", "--within is given twice", "--then"],
      ["-k id --then --many left --unique", "--many and --unique", "pass 2"],
      ["-k id --similar id --match first", "--match", "best"],
      ["-k id --then --left-key id", "--right-key", "pass 2"],
      ["-k id --then -k id,date --within 1d", "pass 2 can match nothing", "pass 1"],
      ["--within 5cd --tolerance 1 --then -k id --then --within 3cd", "pass 3 can match nothing", "pass 1"],
      ["--unique --then --unique", "pass 2 can match nothing"],
      ["--tolerance fee=1", "--tolerance", '"fee" is not compared'],
      ["--tolerance 1,5%", "--tolerance", "3%"],
      ["--tolerance amount=-1", "--tolerance"],
      ["--exact zip", "--exact", '"zip" is not compared'],
      ["--exact amount --many left", "--many", "text"],
    ]
  ) {
    assertFails(await it.run(`${RUN} ${flags} -o out`), 2, ...parts);
  }
  assert.deepEqual(it.list(), ["l", "r"]);
});

testWeir("a misspelt field of a later key, of --similar or of --currency fails the run", async (it) => {
  tables(it, "id,date,amount|a,2025-03-03,5", "id,date,amount|b,2025-03-03,5");
  for (const flags of ["-k id --then -k nme", "--similar nme", "--currency nme"]) {
    assertFails(await it.run(`${RUN} ${flags}`), 1, 'no record has the field "nme"');
  }
});

testWeir("a tie gets a warning, --similar settles it and --unique leaves it open", async (it) => {
  const payment = "id,date,amount,text|p,2025-03-04,50,SEPA FROM STONE B";
  tables(it, "id,date,amount,payee|a,2025-03-03,50,Ann Weiß|b,2025-03-03,50,Bob Stone", payment);
  for (const run of [`${RUN} --within 3d`, "weir reconcile l r --compare amount"]) {
    assertMentions((await it.run(run)).err, "l: record 1", "--similar", "--unique");
    assert.deepEqual(await it.results(`${run} --similar payee=text ${IDS}`), ["b,p", "a,"]);
    assert.deepEqual((await it.results(`${run} --unique ${IDS}`)).sort(), [",p", "a,", "b,"]);
    assert.deepEqual(await it.results(`${run} --unique --similar payee=text ${IDS}`), ["b,p", "a,"]);
  }
  // Between records that are the same there is nothing to choose.
  tables(it, "id,date,amount|a,2025-03-03,50|a,2025-03-03,50", payment);
  assert.deepEqual(await it.results(`${RUN} --within 3d ${IDS}`), ["a,p", "a,"]);
});

testWeir("a group agrees in the further fields, and never adds up two currencies", async (it) => {
  const sales = "id,date,amount,ccy|a,2025-03-03,10,EUR|b,2025-03-03,20,USD|c,2025-03-03,20,EUR";
  tables(it, sales, "id,date,amount,ccy|p,2025-03-04,30,EUR|q,2025-03-04,50,EUR");
  for (const compared of ["", ",ccy"]) {
    assert.deepEqual(await it.results(`${RUN}${compared} --many left ${IDS}`), ["a,p", "c,", "b,", ",q"]);
  }
  tables(it, sales, "id,date,amount,ccy|q,2025-03-04,50,EUR");
  assert.deepEqual(await it.results(`${RUN},ccy --set k=1 -k k --many left --select it.differs`), [
    ["amount", "ccy"],
    ["amount", "ccy"],
    ["amount", "ccy"],
  ]);
});

testWeir("--stats counts groups, guesses and the searches that were left out", async (it) => {
  const sales = Array.from({ length: 33 }, (_, at) => `s${at},2025-03-0${at < 2 ? 1 : 2},${2 ** at}`);
  tables(it, `id,date,amount|${sales.join("|")}`, "id,date,amount|p,2025-03-04,3|q,2025-03-04,12");
  const [{ passes, totals }] = await it.results(`${RUN} --many left -o /dev/null --stats -`);
  assert.deepEqual(passes, [{ matched: 2, mismatched: 0, groups: 1, guesses: 2, searches_left_out: 1 }]);
  assert.deepEqual(totals.amount.matched, { left: 3, right: 3 });
});
