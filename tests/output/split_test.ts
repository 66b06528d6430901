import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";
import { readWorkbook, testReadingBack } from "./readers.ts";

const EVENTS = [{ type: "sale", sum: 5 }, { $watermark: 1 }, { type: "view", page: "/" }, {
  type: "sale",
  tax: 1,
}, { id: 9 }];

testWeir(
  "each route has the format of its own path, and watermarks are no rows",
  async ({ results, read }) => {
    const routes =
      `--when 'it.type == "sale"' --to a.csv --when 'it.type == "view"' --to b.tsv --as '[it.page, 1]'`;
    assert.deepEqual(await results(`weir split - ${routes}`, ...EVENTS), [{ $watermark: 1 }, { id: 9 }]);
    assert.deepEqual([read("a.csv"), read("b.tsv")], ["type,sum,tax\nsale,5,\nsale,,1\n", "/\t1\n"]);
  },
);

testWeir("each file of --by has its own columns", async ({ output, read }) => {
  assert.equal(await output("weir split - --by type --to 'by/{}' --output-format csv", ...EVENTS), "id\n9\n");
  assert.deepEqual([read("by/sale"), read("by/view")], [
    "type,sum,tax\nsale,5,\nsale,,1\n",
    "type,page\nview,/\n",
  ]);
});

testReadingBack("the files of --by may be workbooks", async ({ output, path }) => {
  await output("weir split - --by type --to '{}.xlsx'", ...EVENTS);
  assert.deepEqual(readWorkbook(path("view.xlsx")).values, [["type", "page"], ["view", "/"]]);
});

testWeir(
  "files of --by that are too large for memory keep their order and their last column",
  async (workspace) => {
    const pad = "p".repeat(1000);
    const records = Array.from({ length: 18_000 }, (_, n) => ({ k: n % 3, n, pad }));
    await workspace.output("weir split - --by k --to '{}.csv'", ...records, { k: 1, last: true });
    const rows = records.filter(({ k }) => k === 1).map(({ n }) => `1,${n},${pad},\n`);
    assert.ok(workspace.read("1.csv") === `k,n,pad,last\n${rows.join("")}1,,,true\n`);
  },
);
