import assert from "node:assert/strict";
import { valuesOf } from "../support/lines.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const SUM = "weir aggregate --final --sum n";
const amounts = (...texts) => texts.map((n) => ({ n }));

testWeir("sums are exact decimals, also of big integers and numeric strings", async ({ output }) => {
  const records = ['{"n":0.1}', '{"n":"0.2"}', '{"n":9007199254740993}', '{"n":1e2}', '{"n":null}', "{}"];
  assert.equal(await output(SUM, ...records), '{"key":null,"sum_n":9007199254741093.3}\n');
});

testWeir("a mean is rounded half to even, at twenty places", async ({ output }) => {
  const records = [1, 3].flatMap((k) => [`{"k":${k},"n":${k}e-20}`, { k, n: 0 }]);
  assert.equal(
    await output("weir aggregate --final -k k --mean n", ...records),
    '{"key":1,"mean_n":0}\n{"key":3,"mean_n":0.00000000000000000002}\n',
  );
});

testWeir("decimal commas and thousands separators are read as they are meant", async ({ results }) => {
  const sums = [
    [["1.234,56", "-0,06", "1 000,5"], 2235],
    [["1,234.56", "1'000.44", "1,00,000.00"], 102235],
    [["0,5", "1,234", "1.234"], 1235.734],
    [["0.5", "1,234", "1.234"], 1235.734],
  ];
  for (const [texts, sum] of sums) {
    assert.equal((await results(SUM, ...amounts(...texts)))[0].sum_n, sum, `${texts}`);
  }
});

testWeir("a bank's ways to write a negative amount are read as negative", async ({ results }) => {
  const [{ sum_n }] = await results(SUM, ...amounts("\u22121,25", "20,50-", "(1.300,00)"));
  assert.equal(sum_n, -1321.75);
});

testWeir("an amount that could be read in two ways is reported, not guessed", async ({ run }) => {
  for (const [texts, sum] of [[["7", "1,234"], 7], [["1.234", "2,5"], 1.234]]) {
    const { code, out, err } = await run(SUM, ...amounts(...texts));
    assert.deepEqual([code, valuesOf(out)[0].sum_n], [3, sum]);
    assertMentions(err, "-:2:", "decimal comma");
  }
});

testWeir("a value that is no number is bad, and is not counted", async ({ run }) => {
  const { code, out, err } = await run(`${SUM} --count`, ...amounts(1, "12 PCS", true), '{"n":1e999999999}');
  assert.deepEqual([code, valuesOf(out)], [3, [{ key: null, count: 1, sum_n: 1 }]]);
  assertMentions(err, "-:2:", "12 PCS", "3 bad records");
});

testWeir("a field that no record has is pointed out", async ({ run }) => {
  const { out, err } = await run(SUM, { amount: 1 });
  assert.deepEqual(valuesOf(out), [{ key: null, sum_n: null }]);
  assertMentions(err, 'no record has the field "n"');
});

testWeir("amounts with a currency, DR or CR are added up", async ({ results }) => {
  const [{ sum_n }] = await results(
    SUM,
    ...amounts("-$1,200.50", "($7.00)", "+ $1.00", "5.00 DR", "USD 2 CR"),
  );
  assert.equal(sum_n, -1209.5);
});

testWeir("in a file any row settles the decimal mark, however far down", async ({ results, run, write }) => {
  const filler = Array(80_000).fill("pad pad pad;1").join("\n");
  for (
    const [first, last, sum] of [["1.200", "3,50", 81203.5], ["1,200", "3.50", 81203.5], [
      "1.200",
      "3.50",
      80004.7,
    ]]
  ) {
    write("a.csv", "id;n", `x;${first}`, filler, `y;${last}`);
    assert.equal((await results(`${SUM} a.csv`))[0].sum_n, sum);
  }
  await run("gzip -k a.csv");
  for (const input of ["a.csv.gz", "< a.csv"]) {
    assert.equal((await results(`${SUM} ${input}`))[0].sum_n, 80004.7);
  }
});

testWeir("each column of each input has its own decimal mark", async ({ results, write }) => {
  write("l.csv", "id,a,b", '1,"1,200",1.200', '2,0.5,"0,5"');
  write("r", { id: 1, a: 1200, b: "1,200" }, { id: 2, a: 0.5, b: "0.50" });
  assert.deepEqual(await results("weir reconcile l.csv r -k id --compare a,b --select it.status"), [
    "matched",
    "matched",
  ]);
});

testWeir(
  "a file with ; that never shows its mark gets a warning, which the flag settles",
  async ({ run, results, write }) => {
    write("a.csv", "id;n", "A;1.200", "B;350", "C;2.500");
    const { code, out, err } = await run(`${SUM} a.csv`);
    assert.deepEqual([code, valuesOf(out)[0].sum_n], [0, 353.7]);
    assert.match(err, /^weir: a.csv: "1.200" .*--decimal-mark.*\n$/);
    assert.equal((await results(`${SUM} a.csv --decimal-mark ,`))[0].sum_n, 4050);
    assert.equal((await results(`${SUM} a.csv --decimal-mark .`))[0].sum_n, 353.7);
    write("b.csv", "id,n", "A,1.200", "B,350");
    assert.equal((await results(`${SUM} b.csv`))[0].sum_n, 351.2);
  },
);

testWeir("a file that never shows its mark has no guess made for 1,200", async ({ run, write }) => {
  write("a.csv", "id,n", 'A,"1,200"', "B,350");
  const { code, err } = await run(`${SUM} a.csv`);
  assert.equal(code, 3);
  assertMentions(err, "a.csv:2", "--decimal-mark");
});

function writeBooks(write) {
  write("ledger", '{"id":1,"amount":1234.50,"currency":"EUR"}', { id: 2, amount: 0.3, currency: "EUR" });
  write("bank.csv", "id;amount;ccy", "1;1.234,5;EUR", "2;0,31;USD");
}

testWeir("--compare names what differs, between JSON and a bank's CSV", async ({ results, run, write }) => {
  writeBooks(write);
  const command = "weir reconcile ledger bank.csv -k id --select '[it.status, it.differs]'";
  const compare = async (flags) => valuesOf((await run(`${command} ${flags}`)).out);
  const [matched, mismatched] = [["matched", null], (...fields) => ["mismatched", fields]];
  assert.deepEqual(await results(`${command} --compare amount,currency=ccy`), [
    matched,
    mismatched("amount", "currency"),
  ]);
  assert.deepEqual(await compare("--compare amount --tolerance 0.01"), [matched, matched]);
  assert.deepEqual(await compare("--compare amount --tolerance 0.0099"), [matched, mismatched("amount")]);
  const { err } = await run(`${command} --compare amount --tolerance 0.01`);
  assert.match(err, /an amount in EUR has matched one in USD.*--currency/);
});

testWeir(
  "--check exits 4 on any difference, even a hidden one, but 3 comes first",
  async ({ run, write, append }) => {
    const codeOf = async (flags) => (await run(`weir reconcile ledger bank.csv -k id --check ${flags}`)).code;
    writeBooks(write);
    assert.equal(await codeOf(""), 0);
    assert.equal(await codeOf("--compare amount --where false"), 4);
    append("ledger", { id: 3 }, "{");
    assert.equal(await codeOf(""), 3);
    assert.equal(await codeOf("--bad bad"), 4);
  },
);

testWeir("--check fails if neither input has a compared field", async ({ run, write }) => {
  writeBooks(write);
  const outcome = await run("weir reconcile ledger bank.csv -k id --check --compare amuont");
  assertFails(outcome, 1, 'no record has the field "amuont"');
});

testWeir(
  "a dash is a missing amount, as in the size of a response without a body",
  async ({ results, write }) => {
    const line = (size) => `::1 - - [10/Oct/2023:13:55:36 -0700] "GET / HTTP/1.1" 200 ${size}`;
    write("access.log", line(10), line("-"), line(20));
    assert.deepEqual(await results("weir aggregate access.log --final --count --mean bytes"), [
      { key: null, count: 3, mean_bytes: 15 },
    ]);
  },
);

testWeir(
  "a row that --filter drops still settles a decimal mark or an order of dates",
  async ({ results, write }) => {
    write("a.tsv", "id\tday\tn", "a\t03/04/2024\t1.200", "b\t03/15/2024\t3,50");
    const script =
      `weir aggregate a.tsv --filter 'it.id == "a"' -t day -w 1d --sum n --select '[it.start, it.sum_n]'`;
    assert.deepEqual(await results(script), [[Date.UTC(2024, 2, 4), 1200]]);
  },
);
