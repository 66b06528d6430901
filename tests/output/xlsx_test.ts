import assert from "node:assert/strict";
import { assertFails } from "../support/workspace.ts";
import { readWorkbook, runPython, testReadingBack } from "./readers.ts";

/** Writes each value in a row of its own, and gives what openpyxl finds: its value, type and format. */
async function cellsOf({ output, path }, values, flags = "") {
  await output(`weir union - -o x.xlsx ${flags}`, ...values.map((json) => `{"v":${json}}`));
  const sheet = readWorkbook(path("x.xlsx"));
  return values.map((_, at) => [sheet.values[at + 1][0], sheet.types[at + 1], sheet.formats[at + 1][0]]);
}

const strings = (texts) => texts.map((text) => JSON.stringify(text));

testReadingBack(
  "a sheet has a frozen header with filters, and columns as wide as their cells",
  async (workspace) => {
    const records = [{ id: 1, to: { memo: "m".repeat(30) } }, { id: 2, text: "t".repeat(500) }];
    await workspace.output("weir union - -o x.xlsx", ...records);
    const { values, frozen, filter, widths } = readWorkbook(workspace.path("x.xlsx"));
    assert.deepEqual(values, [["id", "to.memo", "text"], [1, "m".repeat(30), null], [
      2,
      null,
      "t".repeat(500),
    ]]);
    assert.deepEqual([frozen, filter, widths], ["A2", "A1:C3", [12, 33, 60]]);
  },
);

testReadingBack("numbers and dates are real ones, shown as they were written", async (workspace) => {
  const texts = [
    "10.50",
    "-3",
    "123456789012345",
    "1,200.50",
    "-1.234,50",
    "19,90",
    "2024-02-29",
    "2024-03-04 09:30:05",
  ];
  assert.deepEqual(await cellsOf(workspace, [...strings(texts), "0.10", "1e-7", "true"]), [
    [10.5, "n", "0.00"],
    [-3, "n", "0"],
    [123456789012345, "n", "0"],
    [1200.5, "n", "#,##0.00"],
    [-1234.5, "n", "#,##0.00"],
    [19.9, "n", "0.00"],
    ["2024-02-29T00:00:00", "d", String.raw`yyyy\-mm\-dd`],
    ["2024-03-04T09:30:05", "d", String.raw`yyyy\-mm\-dd\ hh:mm:ss`],
    [0.1, "n", "0.00"],
    [1e-7, "n", "General"],
    [true, "b", "General"],
  ]);
});

testReadingBack("what a spreadsheet would alter or run is text", async (workspace) => {
  const texts = ["007", "4111111111111111", "1e5", "+5", "1,5", "1,234", "2023-02-29", "1899-01-01", "true"];
  texts.push("=1+1", "@x", "#N/A", " a ", "<b>&amp;</b>", "two\nlines\r", "é😀", "2024-03-04T09:30:00+01:00");
  const numbers = ["9007199254740993", "0.1234567890123456", "1e999"];
  const cells = await cellsOf(workspace, [...strings(texts), ...numbers]);
  assert.deepEqual(cells, [...texts, ...numbers].map((text) => [text, "s", "General"]));
});

testReadingBack("1.200 is no number where it may be a thousand and more", async (workspace) => {
  const first = async (texts, flags) => (await cellsOf(workspace, strings(texts), flags))[0][0];
  assert.equal(await first(["1.200", "0.125"]), 1.2);
  assert.equal(await first(["1.200", "19,90"]), "1.200");
  assert.equal(await first(["1.200"], "--decimal-mark ,"), "1.200");
});

testReadingBack("characters that XML cannot hold are escaped, and come back", async (workspace) => {
  const records = [{ id: "a", text: "bell\u0007 _x0041_ \uffff" }];
  await workspace.output("weir union - -o x.xlsx", ...records);
  // openpyxl leaves the escapes of an inline string as they are.
  assert.equal(readWorkbook(workspace.path("x.xlsx")).values[1][1], "bell_x0007_ _x005F_x0041_ _xFFFF_");
});

testReadingBack("weir's own times are dates on the clock of --tz", async ({ output, path }) => {
  const command = "weir aggregate - --window 1d --tz Asia/Kolkata --count -o x.xlsx";
  await output(command, { ts: "2024-03-04T20:00:00Z" });
  assert.deepEqual(readWorkbook(path("x.xlsx")).values[1], [
    null,
    "2024-03-05T23:59:59.999000",
    "2024-03-05T00:00:00",
    "2024-03-06T00:00:00",
    1,
  ]);
});

testReadingBack(
  "no results, and results that are arrays, give a sheet with no header",
  async ({ output, path }) => {
    await output("weir union - --where false --output-format xlsx > none.xlsx", { a: 1 });
    assert.deepEqual(readWorkbook(path("none.xlsx")).values, []);
    await output("weir union - -o rows.xlsx", [1, "a"], [2]);
    const { values, frozen } = readWorkbook(path("rows.xlsx"));
    assert.deepEqual([values, frozen], [[[1, "a"], [2, null]], null]);
  },
);

testReadingBack(
  "a cell that is too long fails by name, and the rows before it are kept",
  async ({ run, path }) => {
    const records = [32_767, 32_768].map((length) => ({ id: length, text: "x".repeat(length) }));
    assertFails(await run("weir union - -o x.xlsx", ...records), 1, "x.xlsx", "B3", "32,767", "CSV");
    assert.deepEqual(readWorkbook(path("x.xlsx")).values, [["id", "text"], Object.values(records[0])]);
  },
);

testReadingBack("too many columns fail by name", async ({ run }) => {
  const wide = Object.fromEntries(Array.from({ length: 16_385 }, (_, at) => [`c${at}`, 1]));
  assertFails(await run("weir union - -o x.xlsx", wide), 1, "x.xlsx", "16,384 columns");
});

testReadingBack("too many rows fail by name, and leave a full sheet", async ({ run, path }) => {
  assertFails(
    await run(`yes '{"a":null}' | weir union - -o x.xlsx; exit \${PIPESTATUS[1]}`),
    1,
    "1,048,576 rows",
  );
  const countRows = `
import sys, zipfile
print(zipfile.ZipFile(sys.argv[1]).read("xl/worksheets/sheet1.xml").count(b"</row>"))`;
  assert.equal(runPython(countRows, path("x.xlsx")), 1_048_576);
});
