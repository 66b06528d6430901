// Passes, groups and guesses, on the page and in the workbook.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { testReadingBack } from "../output/readers.ts";
import { assertMentions } from "../support/workspace.ts";
import { open, rowsOf } from "./page.ts";
import { linesOf, objectsOf, sheetsOf } from "./sheets.ts";

const FILES = {
  books: `ref,date,amount,payee
A,2025-03-03,19.99,Shop
,2025-03-04,80.00,Ann
,2025-03-04,80.00,Bob
,2025-03-06,40.00,Order
,2025-03-06,60.50,Order
,2025-03-20,500.00,Card
`,
  bank: `ref,date,amount,payee
A,2025-03-04,19.90,Shop
,2025-03-05,80.00,Someone
,2025-03-10,100.50,Payout
,2025-03-21,490.00,Card
`,
  holidays: "2025-03-07\n",
};
const FLAGS = "-t date --compare amount --holidays holidays -k ref --then --between 0..1bd " +
  "--then --between 0..1bd --many left --then --within 5cd --tolerance 3% --unique";

testInBrowser(
  "each pass is told in words with its counts, and groups and guesses are listed",
  async (workspace, page) => {
    await open(workspace, page, FILES, FLAGS);
    const passes = await rowsOf(page, ".passes");
    assertMentions(passes[0], /^1 \| Partners have the same ref\..* \| 0 \| 1 \| 0$/);
    assertMentions(passes[1], "follows its partner by at most 1 business day", / \| 1 \| 0 \| 1$/);
    assertMentions(
      passes[2],
      "Several records of books may settle one of bank",
      "1 group",
      / \| 2 \| 0 \| 2$/,
    );
    assertMentions(passes[3], "5 calendar days apart", "3% of the value in books", / \| 1 \| 0 \| 0$/);
    assertMentions(await page.textContent("#method"), "less 2025-03-07");
    assert.deepEqual(await rowsOf(page, "#to-review"), [
      "1 | Matched Chosen by place | books:3 | 2025-03-04 | 80.00 | 0.00 | Ann",
      "Pass 2 | bank:3 | 2025-03-05 | 80.00 | Someone",
      "2 | Matched Found by its sum | bank:4 | 2025-03-10 | 100.50 | 0.00 | Payout",
      "Pass 3 · Group 1 | books:5 | 2025-03-06 | 40.00 | Order",
      "books:6 | 2025-03-06 | 60.50 | Order",
      "Sum of 2 records | 100.50",
    ]);
    assertMentions(await rowsOf(page, ".counts").then(String), "Matched | 4 | 3", "Records | 6 | 4");
  },
);

testInBrowser(
  "of a large group that falls short, the sum is marked and counts every record",
  async (workspace, page) => {
    const r = `batch,amount\n${"b,1.00\n".repeat(250)}`;
    await open(
      workspace,
      page,
      { l: "batch,amount\nb,250.10\n", r },
      "-k batch --compare amount --many right",
    );
    assert.deepEqual(await page.locator(".list mark").allTextContents(), ["250.10", "250.00"]);
    assert.deepEqual(await page.locator(".change").allTextContents(), ["−0.10"]);
    assert.deepEqual((await rowsOf(page, ".list")).slice(-2), [
      "and 51 more | 51.00",
      "Sum of 250 records | 250.00",
    ]);
    assert.equal(await page.locator(".omission").count(), 0);
  },
);

testReadingBack(
  "in the workbook a group has one difference, and each record stands once",
  async (workspace) => {
    for (const [name, text] of Object.entries(FILES)) Deno.writeTextFileSync(workspace.path(name), text);
    await workspace.output(`weir reconcile books bank ${FLAGS} -o out --report r.xlsx -q`);
    const { Summary, Matched } = sheetsOf(workspace.path("r.xlsx"));
    assertMentions(
      linesOf(Summary).join("\n"),
      "Differences within the tolerance | -10",
      "Pass 3 | 2 | 0 | 2\nBy “date”",
    );
    const columns = ["Pass", "Group", "Guess", "Difference", "amount (books)", "amount (bank)"];
    assert.deepEqual(objectsOf(Matched).map((row) => columns.map((name) => row[name])), [
      [2, null, "Chosen by place", 0, 80, 80],
      [3, 1, "Found by its sum", 0, 40, 100.5],
      [3, 1, "Found by its sum", null, 60.5, null],
      [4, null, null, -10, 500, 490],
    ]);
  },
);
