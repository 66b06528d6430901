// The report as a workbook.

import assert from "node:assert/strict";
import { feedAndStop } from "../checkpoint/stopped_run.ts";
import { testReadingBack } from "../output/readers.ts";
import { assertFails, assertMentions, testWeir, testWeirWith } from "../support/workspace.ts";
import { linesOf, objectsOf, sheetsOf } from "./sheets.ts";

const COMMAND =
  "weir reconcile ledger.csv bank.csv -k id -t date --within 3d --compare amount -o out --report r.xlsx";

function writeInputs({ write }) {
  write(
    "ledger.csv",
    "id,date,amount,memo",
    "a,2024-03-01,10.00,=1+1",
    "b,2024-03-02,1200.50,007",
    "c,2024-03-03,5.25,",
  );
  write(
    "bank.csv",
    "Statement",
    "",
    "ID;Date;Amount",
    "a;02.03.2024;10,00",
    "b;02.03.2024;1.020,50",
    "d;04.03.2024;7,00",
  );
}

testReadingBack("the summary has the bridge, and each status its sheet of typed cells", async (workspace) => {
  writeInputs(workspace);
  await workspace.output(`${COMMAND} --report r.html`);
  const { Summary, ...sheets } = sheetsOf(workspace.path("r.xlsx"));
  assertMentions(
    linesOf(Summary).join("\n"),
    "3 differences",
    "Total of ledger.csv | 1215.75\nRemove items only in ledger.csv | -5.25\nAdd items only in bank.csv | 7\n" +
      "Differences in mismatched pairs | -180\nTotal of bank.csv | 1037.5",
    "Reviewed by | Date",
    (await workspace.output("sha256sum bank.csv")).slice(0, 64),
  );
  assert.deepEqual(Object.keys(sheets), [
    "Only in ledger.csv",
    "Only in bank.csv",
    "Mismatched",
    "Matched",
    "Lines that took no part",
  ]);
  assert.deepEqual(sheets["Only in bank.csv"], [
    ["No.", "Difference", "Line", "ID", "Date", "Amount"],
    [1, 7, 6, "d", "2024-03-04T00:00:00", 7],
  ]);
  assert.partialDeepStrictEqual(objectsOf(sheets.Mismatched), [
    { "Differs in": "amount", Difference: -180, "memo (ledger)": "007", "Amount (bank)": 1020.5 },
  ]);
  assert.equal(objectsOf(sheets.Matched)[0]["memo (ledger)"], "=1+1");
  assertMentions(workspace.read("r.html"), "3 differences");
});

testWeirWith(
  ["soffice", "pdftotext"],
  "LibreOffice prints every figure, and each sheet's header",
  async (workspace) => {
    writeInputs(workspace);
    workspace.append(
      "ledger.csv",
      ...Array.from({ length: 100 }, (_, n) => `k${n},2024-03-04,123456789.00,x`),
    );
    await workspace.output(COMMAND);
    const pages = (await workspace.output(
      "soffice -env:UserInstallation=file://$PWD/profile --headless --convert-to pdf r.xlsx > /dev/null 2>&1; " +
        "pdftotext -layout r.pdf -",
    )).split("\f");
    assertMentions(pages[0], /Total of ledger.csv +12,345,680,115.75/, "Reviewed by", "r.xlsx: Summary");
    assert.doesNotMatch(pages.join(), /###/);
    const open = pages.filter((page) => page.includes("r.xlsx: Only in ledger.csv"));
    assert.ok(open.length > 1);
    for (const page of open) assertMentions(page, /No\. +Difference +Line +id/, "-123,456,789.00");
  },
);

testReadingBack(
  "no digit is rounded, no field is lost, and any input's name gives a sheet's",
  async (workspace) => {
    const wide = Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`f${n}`, n]));
    workspace.write(
      "l",
      { id: 1, v: "12345678901234567.89", A: "x", a: "y" },
      { id: 2, late: "_x0041_\0" },
      wide,
    );
    workspace.write("r");
    await workspace.output(
      `weir reconcile l r -k id --compare v --names "a[1]*&<,it's'" -o out --report r.xlsx -q`,
    );
    const sheets = sheetsOf(workspace.path("r.xlsx"));
    assert.deepEqual(sheets["Only in it's_"], [["No."]]);
    const rows = objectsOf(sheets["Only in a_1__&<"]).sort((a, b) => a.Line - b.Line);
    assert.partialDeepStrictEqual(rows[0], {
      Difference: "-12345678901234567.89",
      v: "12345678901234567.89",
      A: "x",
      a: "y",
    });
    assertMentions(rows[2]["Further fields"], "f1000: 1000");
    assertMentions(
      await workspace.output(`weir union r.xlsx --sheet 'Only in a_1__&<' --select it.late`),
      '"_x0041_\\u0000"',
    );
  },
);

testReadingBack("a resumed run's workbook has each result once", async ({ write, start, run, path }) => {
  const command = "weir reconcile l - -k id --compare v -o out --checkpoint state --report r.xlsx";
  write("l", { id: "early", v: 1 }, { id: "same", v: 1 }, { id: "later", v: 1 });
  await feedAndStop(start(command), "SIGTERM", { id: "early", v: 2 });
  assertMentions(linesOf(sheetsOf(path("r.xlsx")).Summary).join(), "Incomplete");
  await feedAndStop(start(command), "SIGKILL", { id: "same", v: 1 });
  await run(command, { id: "later", v: 3 });
  const sheets = sheetsOf(path("r.xlsx"));
  const ids = (name) => objectsOf(sheets[name]).map((row) => row["id (l)"]);
  assert.deepEqual([ids("Mismatched"), ids("Matched")], [["early", "later"], ["same"]]);
  await run(`rm r.xlsx; ${command}`);
  assert.deepEqual(sheetsOf(path("r.xlsx")), sheets);
});

testWeir("a checkpoint that was taken for a page cannot give a workbook", async ({ write, start, run }) => {
  const command = "weir reconcile l - -k id -o out --checkpoint state --report";
  write("l", { id: 1 });
  await feedAndStop(start(`${command} r.html`), "SIGTERM", { id: 2 });
  assertFails(await run(`${command} r.xlsx`), 1, "taken without a workbook");
});
