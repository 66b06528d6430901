// The report of an input that has several parts.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { feedAndStop } from "../checkpoint/stopped_run.ts";
import { testReadingBack } from "../output/readers.ts";
import { assertMentions } from "../support/workspace.ts";
import { open, rowsOf } from "./page.ts";
import { objectsOf, sheetsOf } from "./sheets.ts";

const PARTS = {
  "bank-2.csv": "id,amount\na,1.50\nb,2.00,extra\nc,3.00\n",
  "bank-10.csv": "April\n\nAMOUNT;ID\n1.000,25;d\n",
};

async function checksumsOf({ output }) {
  return (await output("sha256sum bank-2.csv bank-10.csv")).match(/\w{64}/g);
}

testInBrowser("records, bad lines and checksums name their part", async (workspace, page) => {
  const files = { books: "id,amount\na,1.00\nc,3.00\n", ...PARTS };
  await open(workspace, page, files, "books 'bank-*.csv' -k id --compare amount");
  assert.deepEqual(await rowsOf(page, ".list"), [
    "1 | Mismatched | books:2 | a | 1.00 | +0.50",
    "bank-2.csv:2 | a | 1.50",
    "2 | No partner | bank-10.csv:4 | d | 1.000,25 | +1,000.25",
  ]);
  assertMentions(String(await rowsOf(page, ".unused")), "bank-2.csv | 3 | Bad", "bank-10.csv | 1 | Skipped");
  assert.deepEqual(await page.locator(".parts .checksum").allTextContents(), await checksumsOf(workspace));
});

testReadingBack(
  "a resumed run's workbook has every part, with one column for all spellings",
  async (workspace) => {
    const { path, run, start } = workspace;
    for (const [name, text] of Object.entries(PARTS)) Deno.writeTextFileSync(path(name), text);
    const command =
      "weir reconcile 'bank-*' - -k id --compare amount -o out --checkpoint state --report bank-report.xlsx";
    await feedAndStop(start(command), "SIGTERM", { id: "c", amount: 3 });
    for (const script of [command, `rm bank-report.xlsx; ${command}`]) {
      await run(script);
      const sheets = sheetsOf(path("bank-report.xlsx"));
      assert.deepEqual(sheets["Only in bank-_"], [
        ["No.", "Difference", "Part", "Line", "id", "amount"],
        [1, -1.5, "bank-2.csv", 2, "a", 1.5],
        [2, -1000.25, "bank-10.csv", 4, "d", 1000.25],
      ]);
      assert.deepEqual(objectsOf(sheets.Parts).map((row) => row["SHA-256"]), await checksumsOf(workspace));
    }
  },
);
