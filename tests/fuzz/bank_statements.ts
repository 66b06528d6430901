// OFX, CAMT and MT940 against the entries from which they were written, and against damage.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { detectFormat } from "../../lib/formats/detect.ts";
import { bytesOf, collect } from "../formats/decode.ts";
import { decodeSteadily } from "./chunking.ts";
import type { Target } from "./random.ts";

const DAYS = ["2023-12-30", "2023-12-31", "2024-01-02", "2024-02-29"];
const words = (random) => `x${random.list(0, 8, () => random.pick([..."ab1 &<;é"])).join("")}y`;
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const digitsOf = (day) => day.replaceAll("-", "");
const size = (cents) => String(cents < 0n ? -cents : cents).padStart(3, "0").replace(/..$/, ".$&");

function entryOf(random, index) {
  const cents = BigInt(random.integer(1, 99_999)) ** random.pick([1n, 1n, 4n]) * random.pick([1n, -1n]);
  const record = {
    ...{
      date: random.pick(DAYS),
      value_date: random.pick(DAYS),
      amount: (cents < 0n ? "-" : "") + size(cents),
    },
    ...{ currency: "EUR", account: "1234", id: `B${index}`, reference: random.pick([null, `R${index}`]) },
    ...{ name: words(random), text: words(random) },
  };
  return { cents, isDebit: cents < 0n, ...record, record };
}

/** Each gives a statement's lines. Its balance goes from 0 to `closing`. */
const WRITERS = {
  ofx(random, entries) {
    const isXml = random.chance(0.5);
    const value = (name, text) =>
      text === null ? "" : `<${name}>${escaped(text)}${isXml ? `</${name}>` : ""}`;
    return [
      isXml ? '<?xml version="1.0"?><?OFX OFXHEADER="200"?>' : "OFXHEADER:100",
      `<OFX><STMTRS>${value("CURDEF", "EUR")}<BANKACCTFROM>${value("ACCTID", "1234")}</BANKACCTFROM>`,
      ...entries.flatMap((it) => [
        `<STMTTRN>${value("DTPOSTED", digitsOf(it.date) + random.pick(["", "230000[-5:EST]"]))}`,
        value("DTAVAIL", digitsOf(it.value_date)) +
        value("TRNAMT", it.amount.replace(".", random.pick(".,"))),
        value("FITID", it.id) + value("REFNUM", it.reference) + value("NAME", it.name),
        `${value("MEMO", it.text)}</STMTTRN>`,
      ]),
      "</STMTRS></OFX>",
    ];
  },
  camt(random, entries, closing) {
    const prefix = random.pick(["", "c:"]);
    const at = (path, text) =>
      path.split("/").reduceRight((inner, name) => `<${prefix}${name}>${inner}</${prefix}${name}>`, text);
    const amount = (cents) =>
      `<${prefix}Amt Ccy="EUR">${size(cents)}</${prefix}Amt>${at("CdtDbtInd", cents < 0n ? "DBIT" : "CRDT")}`;
    const balance = (type, cents) => at("Bal", at("Tp/CdOrPrtry/Cd", type) + amount(cents));
    const entry = (it) =>
      amount(it.cents) + at(random.pick(["Sts", "Sts/Cd"]), "BOOK") + at("BookgDt/Dt", it.date) +
      at("ValDt/DtTm", `${it.value_date}T23:00:00-05:00`) + at("AcctSvcrRef", it.id) +
      at(
        "NtryDtls/TxDtls",
        at("Refs/EndToEndId", it.reference ?? "NOTPROVIDED") + at("RmtInf/Ustrd", escaped(it.text)) +
          at(`RltdPties/${it.isDebit ? "Cdtr" : "Dbtr"}/${random.pick(["Nm", "Pty/Nm"])}`, escaped(it.name)),
      );
    const pending = random.list(0, 1, () => at("Ntry", amount(5n) + at("Sts", "PDNG")));
    const children = [at("Acct/Id/IBAN", "1234"), balance("OPBD", 0n), balance("CLBD", closing), ...pending];
    return at(
      "Document/BkToCstmrStmt/Stmt",
      [...children, ...entries.map((it) => at("Ntry", entry(it)))].join("\n"),
    )
      .split("\n");
  },
  mt940(random, entries, closing) {
    const amount = (cents) => size(cents).replace(".", ",");
    return [
      ...random.pick([[], ["0000 01BANKXX2AXXXX00001", "940 00"], ["{1:F01BANK}{2:I940BANK}{4:"]]),
      ...[":20:S1", ":25:1234", ":28C:1/1", ":60F:C231229EUR0,"],
      ...entries.flatMap((it) => [
        `:61:${digitsOf(it.value_date).slice(2)}${digitsOf(it.date).slice(4)}` +
        `${random.pick(it.isDebit ? ["D", "RC", "DR"] : ["C", "RD", "CR"])}${amount(it.cents)}` +
        `${random.pick(["NTRFNONREF", ""])}//${it.id}`,
        ...random.pick([
          [`:86:166?00GUTSCHRIFT?20EREF+${it.reference ?? "NOTPROVIDED"}`, `?21SVWZ+${it.text}?32${it.name}`],
          [`:86:/EREF/${it.reference ?? "NOTPROVIDED"}/NAME/${it.name}`, `/REMI/${it.text}`],
        ]),
      ]),
      `:62F:${closing < 0n ? "D" : "C"}240229EUR${amount(closing)}`,
    ];
  },
};

function statementOf(random, format, gap = 0n) {
  const entries = Array.from({ length: random.integer(1, 4) }, (_, index) => entryOf(random, index));
  const lines = WRITERS[format](random, entries, entries.reduce((sum, { cents }) => sum + cents, gap));
  return { records: entries.map(({ record }) => record), text: lines.join(random.pick(["\n", "\r\n"])) };
}

export const validBankStatement: Target = {
  name: "bank statements",
  async run(random, note) {
    const format = random.pick(Object.keys(WRITERS));
    const gap = format === "ofx" ? 0n : random.pick([0n, 0n, 1n]);
    const statements = random.list(1, 2, () => statementOf(random, format, gap));
    const text = statements.map(({ text }) => `${text}\n`).join("");
    note(text);
    const spec = { name: "in", source: { kind: "stdin" } };
    same(detectFormat(spec, bytesOf(text), { ended: true, stored: random.chance(0.5) }), format);
    const rows = await decodeSteadily(random, text, { format });
    same(rows.map(({ json }) => JSON.parse(json)), statements.flatMap(({ records }) => records));
    const { warnings } = await collect(text, { format });
    same([...warnings].some((warning) => warning.includes("a difference of 0.01")), gap !== 0n);
    same(warnings.size > 0, gap !== 0n);
  },
};

export const damagedBankStatement: Target = {
  name: "damaged bank statements",
  async run(random, note) {
    const format = random.pick(Object.keys(WRITERS));
    const { text } = statementOf(random, format);
    const cut = text.slice(0, random.integer(text.search(/<STMTRS>|Stmt>|:25:/), text.length - 1));
    const damaged = random.damage(text, "\n<>/:&,-61");
    note({ cut, damaged: new TextDecoder().decode(damaged) });
    const rows = await decodeSteadily(random, damaged, { format });
    if (Array.isArray(rows)) { for (const { json = "0" } of rows) JSON.parse(json); }

    // Only zeros at the end of a closing balance can be lost unnoticed.
    if (/^[,0]*$/.test(text.slice(cut.length))) return;
    const read = await collect(cut, { format }).catch((thrown) => ok(thrown instanceof RunError, thrown));
    ok(!read || read.warnings.size > 0 || read.rows.some(({ error }) => error), "a cut goes unnoticed");
  },
};
