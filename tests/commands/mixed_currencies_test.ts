import assert from "node:assert/strict";
import { assertMentions, testWeir } from "../support/workspace.ts";

const rows = (
  ...ends
) => ["ts,shop,amount,unit", ...Array(3000).fill("1000,a,1,EUR"), ...ends, ...Array(20).fill("9000,b,1,")];

testWeir(
  "a sum over several codes of a currency field gets a warning that names --key",
  async ({ write, run }) => {
    write("in.csv", ...rows("3500,a,1,JPY"));
    for (
      const flags of ["--final", "", "-w 1h", "-w 4s --slide 2s", "--session 5s", "--final --memory 1KB"]
    ) {
      const { code, err } = await run(`weir aggregate in.csv -k shop --sum amount ${flags} -o /dev/null`);
      assert.equal(code, 0);
      assert.match(err, /^[^\n]*\n$/, flags);
      assertMentions(err, "in.csv", "EUR", "JPY", "unit to --key");
    }
  },
);

testWeir(
  "sums that keep currencies apart, and fields that only look like one, get none",
  async ({ write, output }) => {
    write("in.csv", ...rows("3500,c,1,JPY"));
    for (const flags of ["-k shop --sum amount", "-k unit --sum amount", "--count", "-w 1s --sum amount"]) {
      await output(`weir aggregate in.csv ${flags} -o /dev/null`);
    }
    write("in.csv", ...rows("3500,a,1,ALL", "3500,a,1,BOX"));
    await output("weir aggregate in.csv --sum amount --final -o /dev/null");
  },
);
