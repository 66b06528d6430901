// The report, as a browser shows it.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { lacks } from "../docs/shell.ts";
import { ndjson } from "../support/lines.ts";
import { assertMentions } from "../support/workspace.ts";
import { keysShown, open, rowsOf, sortBy } from "./page.ts";

const LEDGER = `id,date,amount,payee
a1,2024-03-01,10.00,Corner shop
a2,2024-03-02,"1,200.50",Café Müller
a10,2024-03-03,-5.25,Refund
a4,2024-03-04,0.10,Bank fee
a5,2024-03-20,90.00,Garage
`;
const BANK = `ref;booked;value
a1;2024-03-02;10,01
a2;2024-03-02;1.020,50
a4;2024-03-05;0,20
b9;2024-03-01;7,00
`;
const STATEMENT = "--left-key id --right-key ref --left-time date --right-time booked --within 3d " +
  "--compare amount=value --tolerance 0.01";

const openStatement = (workspace, page) =>
  open(workspace, page, { "ledger.csv": LEDGER, "bank.csv": BANK }, STATEMENT);

testInBrowser(
  "the page has the tally, the bridge, the inputs and the differing cells",
  async (workspace, page) => {
    await openStatement(workspace, page);
    assertMentions(
      await page.textContent(".verdict"),
      "5 differences",
      "1 of 6 items",
      "257.64 lower in bank.csv",
    );
    assert.deepEqual(await page.locator(".tile b").allTextContents(), ["1", "2", "2", "1"]);
    assert.deepEqual(await rowsOf(page, ".bridge"), [
      "Total of ledger.csv | 1,295.35",
      "Remove items only in ledger.csv 2 | −84.75",
      "Add items only in bank.csv 1 | +7.00",
      "Differences in mismatched pairs 2 | −179.90",
      "Differences within the tolerance | +0.01",
      "Total of bank.csv | 1,037.71",
    ]);
    assert.deepEqual(await page.locator(".list mark").allTextContents(), [
      "1,200.50",
      "1.020,50",
      "0.10",
      "0,20",
    ]);
    assert.deepEqual(await page.locator(".list .change").allTextContents(), [
      "−180.00",
      "+7.00",
      "+0.10",
      "+5.25",
      "−90.00",
    ]);
    const sums = await workspace.output("sha256sum ledger.csv bank.csv | cut -c1-64");
    assert.deepEqual(await page.locator(".checksum").allTextContents(), sums.trim().split("\n"));
    assertMentions(
      await page.textContent("#method"),
      "at most 3 days apart",
      `ledger.csv bank.csv ${STATEMENT}`,
    );
  },
);

testInBrowser(
  "a heading sorts amounts by value, times by time and names naturally",
  async (workspace, page) => {
    await openStatement(workspace, page);
    const sortedBy = (name) => sortBy(page, name);
    assert.deepEqual(await sortedBy("amount"), ["a10", "a4", "b9", "a5", "a2"]);
    assert.deepEqual(await sortedBy("amount"), ["a2", "a5", "b9", "a4", "a10"]);
    assert.deepEqual(await sortedBy("Difference"), ["a2", "a5", "a4", "a10", "b9"]);
    assert.deepEqual(await sortedBy("date"), ["b9", "a2", "a10", "a4", "a5"]);
    assert.deepEqual(await sortedBy("ref"), ["a2", "a4", "a5", "a10", "b9"]);
    assert.deepEqual(await sortedBy("payee"), ["a4", "a2", "a5", "a10", "b9"]);
    assert.deepEqual(await sortedBy("payee"), ["a10", "a5", "a2", "a4", "b9"]);
  },
);

testInBrowser("a search and a status narrow the list, which then says so", async (workspace, page) => {
  await openStatement(workspace, page);
  const found = async (words) => (await page.fill("[type=search]", words), keysShown(page));
  assert.deepEqual(await found("MULLER cafe"), ["a2"]);
  assert.deepEqual(await found("1020.5"), ["a2"]);
  assert.deepEqual(await found("no such text"), []);
  await page.click(".filters [value=left_only]");
  assert.deepEqual(await found("a"), ["a10", "a5"]);
  assert.equal(
    await page.textContent(".selection"),
    "2 of the 5 listed differences, with “a”: Only in ledger.csv",
  );
});

testInBrowser(
  "markup in a record, a field's name or a file's name is shown as text",
  async (workspace, page) => {
    const text = '</td></script><img src="x.png"><b>&amp;</b><!--';
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    const line = (value) => `${JSON.stringify({ id: text, [text]: value })}\n`;
    await open(
      workspace,
      page,
      { "<i>l": `${line(text)}<u>bad\n`, r: line("a\u202eb\0") },
      "-k id --compare-all",
    );
    assert.deepEqual(await page.locator(".list mark").allTextContents(), [text, "a⟨U+202E⟩b␀"]);
    assert.equal(await page.locator(".list thead th").last().textContent(), text);
    assert.equal(await page.textContent("h1"), "<i>l against r");
    assert.equal(await page.locator("img, u, .list b, h1 i").count(), 0);
    assert.equal(requests.length, 1);
  },
);

testInBrowser(
  "a phone need not scroll sideways, and paper has every difference below its headings",
  async (workspace, page) => {
    const rows = Array.from({ length: 150 }, (_, n) => `k${n},2024-03-01,1.00,${"long-memo".repeat(9)}\n`)
      .join(
        "",
      );
    await open(
      workspace,
      page,
      { [`${"long_name".repeat(8)}.csv`]: LEDGER + rows, "bank.csv": BANK },
      STATEMENT,
    );
    await page.setViewportSize({ width: 360, height: 700 });
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
    if (lacks("pdftotext")) return;
    await page.pdf({ path: workspace.path("report.pdf") });
    const printed = await workspace.output("pdftotext report.pdf -");
    assertMentions(printed, "Reviewed by", "k149", "Page 2 of");
    assert.doesNotMatch(printed, /Show more/);
    const sheets = printed.split("\f").filter((sheet) => sheet.includes("No partner"));
    assert.ok(sheets.length > 2);
    for (const sheet of sheets) assertMentions(sheet, "Status", "booked", "Difference");
    assert.equal(await page.locator(".list tbody").count(), 100);
  },
);

testInBrowser(
  "of wide and nested records, just the fields that differ are marked",
  async (workspace, page) => {
    const many = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`field${at}`, `value ${at}`]));
    const left = { id: 1, ...many, to: { city: "Oslo", zip: "0150" }, name: "Ada", tier: "gold" };
    const right = { id: 1, ...many, to: { city: "Bergen", zip: "0150" }, name: "Ada " };
    await open(workspace, page, { l: ndjson(left), r: ndjson(right) }, "-k id --compare-all");
    const marks = await page.locator(".list mark").evaluateAll((marks) =>
      marks.map((mark) => `${mark.parentElement.dataset.name}=${mark.textContent}`)
    );
    assert.deepEqual(marks.sort(), [
      "name=Ada",
      "name=Ada␣",
      "tier=empty",
      "tier=gold",
      "to.city=Bergen",
      "to.city=Oslo",
    ]);
    assert.equal(await page.getByText("value 29").count(), 1);
    assert.ok(
      await page.locator(".list").evaluate((list) => list.offsetWidth <= list.parentElement.offsetWidth),
    );
  },
);
