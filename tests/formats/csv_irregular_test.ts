// Tables as banks and databases really write them.

import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";
import { collectEveryWay } from "./decode.ts";

/** The cells of each record, or the line of a bad one, and all that was said. */
async function read(text, setup = {}) {
  const { rows, warnings } = await collectEveryWay(text, { format: "csv", ...setup });
  return {
    rows: rows.map(({ json, line }) => json ? Object.values(JSON.parse(json)).join("|") : line),
    said: [...rows.flatMap(({ error }) => error ?? []), ...warnings].join("\n"),
  };
}

const rowsOf = async (text, setup) => (await read(text, setup)).rows;

testWeir("a header in another order starts a new table, also far down", async ({ write, output }) => {
  const rows = (row) => Array(20_000).fill(row);
  const sums = "--sum Debit --sum Credit --final --select '[it.sum_Debit,it.sum_Credit]'";
  for (const first of ["2025-03-03", "x"]) {
    write(
      "a.csv",
      "Date,Debit,Credit",
      ...rows(`${first},1,0`),
      "Credit,Date,Debit",
      ...rows(`2,${first},0`),
    );
    assert.equal(await output(`weir aggregate a.csv ${sums}`), "[20000,40000]\n");
    assert.equal(await output("weir union a.csv --output-format csv | tail -1"), `${first},0,2\n`);
  }
});

Deno.test("the names of --columns move with the header that they replace", async () => {
  const { rows } = await collectEveryWay("a,b\n1,2\nb,a\n4,3\n", {
    format: "csv",
    columns: ["x", "y"],
    headerLine: 1,
  });
  assert.deepEqual(rows.map(({ json }) => JSON.parse(json)), [{ x: "1", y: "2" }, { x: "3", y: "4" }]);
});

Deno.test("a rule below the header is skipped, but not a record of dashes", async () => {
  assert.deepEqual(await rowsOf("id,n\n--,----\n1,2\nid,n\n--,----\n3,4\n"), ["1|2", "3|4"]);
  assert.deepEqual(await rowsOf("id|n\n---+---\n1|2\n"), ["1|2"]);
  assert.deepEqual(await rowsOf("id,n\n-,-\n1,2\n--,--\n"), ["-|-", "1|2", "--|--"]);
});

Deno.test("a lone cell below the header is a title, unless it may be a record", async () => {
  const record = "2024-03-01,Mill,1.50";
  for (const title of ["4000XXXXXXXX0002", "Pending", "4000123412340002"]) {
    assert.deepEqual(await rowsOf(`Date,Payee,Amount\n${title}\n${record}\n`), ["2024-03-01|Mill|1.50"]);
  }
  for (const cut of ["2024-03-0", "2024-02-29"]) {
    assert.deepEqual(await rowsOf(`Date,Payee,Amount\n${cut}\n${record}\n`), [2, "2024-03-01|Mill|1.50"]);
  }
  assert.deepEqual(await rowsOf("Date,Payee,Amount\nPending\n", { headerLine: 1 }), [2]);
});

Deno.test("quotes that are not doubled are read where one reading fits", async () => {
  const table = (row) =>
    rowsOf(`"Date";"Payee";"Amount"\n${row}\n"02.03.2024";"Kiln";"2,00"\n`).then(([first]) => first);
  assert.equal(await table('"01.03.2024";"Shop "Mill" Ltd";"1,50"'), '01.03.2024|Shop "Mill" Ltd|1,50');
  assert.equal(await table('"01.03.2024";""Mill"";"1,50"'), '01.03.2024|"Mill"|1,50');
  assert.equal(await table('"01.03.2024";"TV 32" wide";"1,50"'), '01.03.2024|TV 32" wide|1,50');
  assert.equal(
    await table('"01.03.2024";"Shop "Mill"; thanks";"1,50"'),
    '01.03.2024|Shop "Mill"; thanks|1,50',
  );
  assert.equal(await table('"01.03.2024";"Shop "Mill" Ltd";"1,5'), 2);
  assert.equal(await table('"01.03.2024";"Shop "Mill" Ltd"'), 2);
  assert.equal(await table('"01.03.20"01.03.2024";"Shop";"1,50"'), 2);
});

Deno.test("a row may leave out an empty last cell, but one that was cut off is bad", async () => {
  const head = "Date,Coin,Amount,Remark\n2024-03-01,A,1.5,\n2024-03-01,A,2,ok\n";
  for (const stored of [true, false]) {
    const last = async (text) => (await rowsOf(text, { stored })).at(-1);
    assert.equal(await last(`${head}2024-03-02,A,2.25\n`), "2024-03-02|A|2.25|");
    assert.equal(await last(`${head}2024-03-02,A,2.2`), 4);
    assert.equal(await last(`${head}2024-03-02,2.25,ok\n`), 4);
    assert.equal(await last(`${head}2024-03-02,A\n`), 4);
    assert.equal(await last("Date,Coin,Amount,Ccy\n2024-03-01,A,1.5,EUR\n2024-03-02,A,2.2\n"), 3);
  }
  const dropped = "Date,Amount,Remark\n2024-03-01,1.5\n2024-03-02,2.5,ok\n2024-03-03,3.5\n";
  assert.deepEqual(await rowsOf(dropped), ["2024-03-01|1.5|", "2024-03-02|2.5|ok", "2024-03-03|3.5|"]);
});

Deno.test("damaged records at the end are not called a footer", async () => {
  const head = "Date;Amount;Text\n2024-03-01;1,50;Mill\n2024-03-02;2,50;Kiln\n";
  for (
    const row of [
      "2024-03-03;3,50;Geb\xfchr\n",
      "2024-03-03;3,50;a;b\n",
      "2024-03-03\n",
      '2024-03-03;"3"x;y\n',
    ]
  ) {
    const { rows, said } = await read(Uint8Array.from(head + row + row, (letter) => letter.charCodeAt(0)));
    assert.deepEqual(rows.slice(2), [4, 5]);
    assert.doesNotMatch(said, /footer/);
  }
});

Deno.test("several dated totals at the end are one footer", async () => {
  const total = "2024-03-09,Total balance,9.00\n";
  const { said } = await read(
    `Date,Text,Amount\n2024-03-01,Mill,1.00\n2024-03-02,Kiln,8.00\n${total.repeat(3)}`,
  );
  assert.match(said, /^in: lines 4 .* to 6 are read as records.*--skip-footer 3$/);
});

testWeir("text with regular commas is not a table of one column", async ({ write, run }) => {
  write("a.txt", "*20*demo", "*25*111222333", ...Array(12).fill(["*61*240304D12,50NMSC", "*86*MILL"]).flat());
  const { code, err } = await run("weir union a.txt");
  assert.deepEqual([code, /--format text/.test(err)], [1, true]);
});
