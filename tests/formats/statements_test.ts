// What only a whole run shows of bank statements, and their limits. tests/fuzz/bank_statements.ts has their members.

import assert from "node:assert/strict";
import { assertFails, testWeir } from "../support/workspace.ts";
import { decode, decodeEveryWay } from "./decode.ts";

const MT940 = [
  ...[":20:S1", ":25:1234", ":28C:1", ":60F:C240303EUR0,"],
  ...[
    ":61:240304C10,NTRFNONREF",
    ":61:240304D2,50NTRFNONREF",
    ":61:240305C1,NTRFNONREF",
    ":62F:C240305EUR8,50",
  ],
].join("\n");
const camt = (entries) => `<Document><BkToCstmrStmt><Stmt>${entries}</Stmt></BkToCstmrStmt></Document>`;

testWeir("a statement's time is its date, unless --set supplies the default", async ({ write, results }) => {
  write("a.sta", MT940);
  const daily = "-w 1d --sum amount --select it.sum_amount";
  for (
    const script of [
      "weir aggregate a.sta",
      "cat a.sta | weir aggregate",
      "weir aggregate a.sta --filter it.amount",
    ]
  ) {
    assert.deepEqual(await results(`${script} ${daily}`), [7.5, 1]);
  }
  assert.deepEqual(await results(`weir aggregate a.sta --set 'ts="2024-01-01"' ${daily}`), [8.5]);
});

testWeir(
  "statements are reconciled by date, with a report and a checkpoint",
  async ({ write, run, values, read }) => {
    write("a.sta", MT940);
    const { code } = await run(
      "weir reconcile a.sta a.sta --within 1d --compare amount --report r.html --checkpoint saved -o out",
    );
    assert.equal(code, 0);
    assert.deepEqual(values("out").map(({ status }) => status), Array(3).fill("matched"));
    assert.match(read("r.html"), /8\.50?\b/);
  },
);

Deno.test("the payments of a batch are in the details of one entry", async () => {
  const payment = (amount, id) =>
    `<TxDtls><Refs><EndToEndId>${id}</EndToEndId></Refs><Amt Ccy="EUR">${amount}</Amt></TxDtls>`;
  const [row, ...more] = await decodeEveryWay(
    camt(
      `<Ntry><Amt Ccy="EUR">3</Amt><CdtDbtInd>DBIT</CdtDbtInd><NtryDtls>${payment(1, "A")}${
        payment(2, "B")
      }</NtryDtls></Ntry>`,
    ),
    { format: "camt" },
  );
  const { amount, details } = JSON.parse(row.json);
  assert.deepEqual([more, amount, details.map((it) => [it.reference, it.amount])], [[], "-3", [["A", "-1"], [
    "B",
    "-2",
  ]]]);
});

Deno.test("markup that declares entities, or is nested too deep, is refused", async () => {
  const declaration = '<!DOCTYPE d [<!ENTITY a "b">]>';
  for (const [format, wrap] of [["camt", camt], ["ofx", (text) => `<OFX>${text}</OFX>`]]) {
    await assert.rejects(decode(declaration + wrap("&a;"), { format }), /declares entities/);
    await assert.rejects(decode(wrap("<a>".repeat(101)), { format }), /nested more than 100 deep/);
  }
});

testWeir("a format that weir does not read is refused by name, with a way to convert it", async ({ run }) => {
  const files = {
    "%%PDF-1.7\\n": ["PDF", "export"],
    "Obj\\x01\\x04": ["Avro", "tojson"],
    "\\xd0\\xcf\\x11\\xe0\\xa1\\xb1\\x1a\\xe1": [".xls", "save it"],
    "BZh91AY&SY": ["bzip2 -dc"],
    "\\xfd7zXZ\\0": ["xz -dc"],
  };
  for (const [start, parts] of Object.entries(files)) {
    assertFails(await run(`printf '${start}' > a; weir union a`), 1, ...parts);
    assertFails(await run("cat a | weir union"), 1, ...parts);
  }
});
