import assert from "node:assert/strict";
import { aggregate } from "../../mod.ts";
import { valuesOf } from "../support/lines.ts";
import { assertMentions, testWeir } from "../support/workspace.ts";

const at = (ts, n, k = "a") => ({ ts, k, n });

for (const window of ["--final", "-w 10s", "-w 10s --slide 5s", "--session 5s"]) {
  testWeir(
    `a second currency in a figure is a bad record, and counts nowhere: ${window}`,
    async ({ run }) => {
      const records = [
        at(1000, "$1.50"),
        at(2000, "€4.00"),
        at(3000, "2"),
        at(4000, "3.00 USD"),
        at(4500, "CAD 9"),
      ];
      const { code, out, err } = await run(
        `weir aggregate -k k --count --sum n --max n ${window}`,
        ...records,
      );
      assert.equal(code, 3);
      assert.notEqual(out, "");
      for (const result of valuesOf(out)) {
        assert.partialDeepStrictEqual(result, { count: 3, sum_n: 6.5, max_n: 3 });
      }
      assertMentions(err, "-:2:", "€4.00", "-:5:", "CAD 9", "key", "2 bad records");
    },
  );

  testWeir(`each key may have its own currency: ${window}`, async ({ results }) => {
    const records = [at(1000, "$1.50", "a"), at(2000, "€4.00", "b"), at(3000, "$1", "a")];
    const sums = await results(
      `weir aggregate -k k --sum n ${window} --select 'it.key + it.sum_n'`,
      ...records,
    );
    assert.deepEqual(new Set(sums), new Set(["a2.5", "b4"]));
  });
}

for (const window of ["-w 10s", "-w 10s --slide 5s", "--session 5s"]) {
  testWeir(`windows that share no record may differ in currency: ${window}`, async ({ results }) => {
    const sums = await results(
      `weir aggregate --sum n ${window} --select it.sum_n`,
      at(1000, "$1"),
      at(60_000, "€2"),
    );
    assert.deepEqual(new Set(sums), new Set([1, 2]));
  });
}

testWeir("no sliding window or merged session mixes currencies", async ({ run }) => {
  const cases = {
    "-w 10s --slide 5s": [at(4000, "$1"), at(6000, "€20")],
    "--session 5s -d all": [at(1000, "$1"), at(9000, "€20"), at(5000, "0")],
  };
  for (const [window, records] of Object.entries(cases)) {
    const { code, out } = await run(`weir aggregate --sum n ${window} --select it.sum_n`, ...records);
    assert.equal(code, 3, window);
    assert.deepEqual(new Set(valuesOf(out)), new Set([1]), window);
  }
});

Deno.test("in the library a second currency fails the stream, unless it has a key of its own", async () => {
  const records = [{ n: "$1", ccy: "USD" }, { n: "€2", ccy: "EUR" }];
  await assert.rejects(Array.fromAsync(aggregate(records, { sum: "n", final: true })), /record 2.*€2/);
  assert.equal((await Array.fromAsync(aggregate(records, { key: "ccy", sum: "n", final: true }))).length, 2);
});

testWeir("one n/a among the codes hides no sum of two currencies", async ({ run }) => {
  const sum = (field, codes) =>
    run("weir aggregate --sum n --final", ...codes.map((code) => ({ n: 1, [field]: code })));
  for (const codes of [["n/a", "EUR", "USD"], ["EUR", "n/a", "USD"], ["EUR", "USD", "n/a"]]) {
    assert.match((await sum("currency", codes)).err, /adds up records in EUR and USD/);
    assert.equal((await sum("word", codes)).err, "");
  }
});

testWeir("a currency field that is long left blank hides no sum of two currencies", async ({ run }) => {
  const records = [...Array(500).fill(""), "EUR", "USD"].map((currency) => ({ n: 1, currency }));
  const { err } = await run("weir aggregate --sum n --final", ...records);
  assert.match(err, /adds up records in EUR and USD/);
});
