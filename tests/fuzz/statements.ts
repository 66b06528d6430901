// Tables as banks write them, with titles and footers, as CSV and in workbooks.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { concat } from "../../lib/bytes.ts";
import { isUnmistakableTotal } from "../../lib/formats/table/words.ts";
import { RunError } from "../../lib/errors.ts";
import { parseCells } from "../../lib/formats/table/cells.ts";
import { LAST_ROWS, type PlainTable } from "../../lib/formats/table/plain.ts";
import { sheetAsCsv } from "../../lib/formats/xlsx/converter.ts";
import { bytesOf, collect, Collector, open, type Setup } from "../formats/decode.ts";
import { rowsOf, workbook } from "../workbook/support.ts";
import type { Random, Target } from "./random.ts";

const TITLES = [["Statement of account"], ["Account:", "DE12"], ["Period", "01.03.2024"], [
  "Exported by ann",
]];
const PAYEES = ["Shop", "Total", "Total Wine", 'The "Inn"', "Lee, Ann", "a;b", "", "Date", "é"];
const NAMES = ["Date", "Payee", "Amount", "Id"];

function statement(random: Random, most: number) {
  const date = random.pick([
    (day) => `2024-03-${day}`,
    (day) => `${day}.03.2024`,
    (day) => `Mar ${day} 2024`,
  ]);
  const mark = random.pick(".,");
  const order = random.pick([[0, 1, 2, 3], [3, 0, 2, 1], [1, 3, 0, 2]]);
  const arranged = (cells: string[]) => order.map((at) => cells[at]);
  const record = () =>
    arranged([
      date(random.integer(10, 28)),
      random.pick(PAYEES),
      `${random.integer(-99, 99)}${mark}50`,
      `x${random.integer(1, 9)}`,
    ]);
  return {
    titles: random.list(0, 3, () => random.pick(TITLES)),
    header: random.chance(0.7) ? [arranged(NAMES)] : [],
    records: random.list(2, most, record),
    total: random.chance(0.5)
      ? [arranged([...random.pick([["Total", ""], ["", "Summe"]]), `1${mark}00`, ""])]
      : [],
  };
}

function linesOf(random: Random, rows: string[][]): string[] {
  const delimiter = random.pick(",;\t");
  const quoted = (cell: string) =>
    cell.includes('"') || cell.includes(delimiter) || random.chance(0.1)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  return rows.map((row) => `${row.map(quoted).join(delimiter)}\n`);
}

function checkStatement(
  { rows, skips, warnings }: Collector,
  made: ReturnType<typeof statement>,
  skipsTotal: boolean,
) {
  same(rows.filter(({ json }) => json).map(({ json }) => Object.values(JSON.parse(json))), made.records);
  same(rows.filter(({ error }) => error).length, skipsTotal ? 0 : made.total.length);
  same(skips.length, made.titles.length + (skipsTotal ? made.total.length : 0));
  same(warnings.size, 1 - made.header.length);
}

export const validStatement: Target = {
  name: "statements with titles and totals",
  async run(random, note) {
    const made = statement(random, 8);
    const text = linesOf(random, Object.values(made).flat()).join("");
    const skipFooter = random.chance(0.3) ? made.total.length : undefined;
    note({ text, skipFooter });
    const chunk = () => random.integer(1, 40);
    const sink = await collect(text, { format: "csv", skipFooter }, { chunk, resume: true });
    checkStatement(sink, made, skipFooter !== undefined);
  },
};

/** A statement in which some rows are odd. Each row is one line. */
function oddLines(random: Random): string[] {
  const made = statement(random, 90);
  const odd = [
    [""],
    ["", "", "", ""],
    ["A note"],
    ["1", "2", "3", "4", "5"],
    ["Note", "", "", ""],
    ...made.total,
    ...made.header,
    ...made.titles,
  ];
  const rows = Object.values(made).flat();
  for (let count = random.integer(0, 6); count > 0; count--) {
    const run = Array(random.pick([1, 1, 1, 12])).fill(random.pick(odd));
    rows.splice(random.chance(0.3) ? rows.length : random.integer(0, rows.length), 0, ...run);
  }
  return linesOf(random, rows);
}

export const accountedLines: Target = {
  name: "every line of a table is accounted for",
  async run(random, note) {
    const lines = oddLines(random);
    const setup: Setup = {
      format: "csv",
      stored: random.chance(0.7),
      skipFooter: random.pick([undefined, undefined, 0, 3]),
    };
    note({ text: lines.join(""), ...setup });
    const [decoder, whole] = [await open(setup), new Collector()];
    decoder.push(bytesOf(lines.join("")), whole);
    decoder.end(whole);
    const given = [...whole.rows, ...whole.skips, decoder.header()].map(({ line }) => line).filter(Boolean);
    same(given.sort((a, b) => a - b), lines.flatMap((line, at) => line.trim() ? [at + 1] : []));
    same(await collect(lines.join(""), setup, { chunk: () => random.integer(1, 300), resume: true }), whole);
  },
};

/** The record of a line that meets all terms of `PlainTable` but the last. */
function plainRecord(line: string, table: PlainTable): string | undefined {
  const cells = parseCells(line.slice(0, -1), table.delimiter);
  if (cells?.length !== table.names.length || cells.every((cell) => cell.trim() === "")) return undefined;
  if (table.unusualFirstCells.includes(cells[0])) return undefined;
  if (cells.some(isUnmistakableTotal)) return undefined;
  if (table.digitColumn !== -1 && !/^\d/.test(cells[table.digitColumn])) return undefined;
  const members = cells.map((cell, at) => [table.names[at], cell]).filter(([, cell], at) =>
    at < table.required || cell
  );
  return `{${members.map((member) => member.map((text) => JSON.stringify(text)).join(":")).join(",")}}`;
}

export const plainRows: Target = {
  name: "ordinary rows read in the decoder's place",
  async run(random, note) {
    const lines = oddLines(random);
    note(lines.join(""));
    const [decoder, sink] = [await open({ format: "csv" }), new Collector()];
    lines.forEach((line, at) => {
      const table = decoder.plainRows();
      const json = table && plainRecord(line, table);
      const isLast = !json ||
        lines.slice(at + 1).filter((later) => plainRecord(later, table)).length < LAST_ROWS;
      if (isLast || random.chance(0.1)) decoder.push(bytesOf(line), sink);
      else sink.row(json, decoder.passOver(1));
    });
    decoder.end(sink);
    const reference = await collect(lines.join(""), { format: "csv" });
    same([sink.rows, sink.skips], [reference.rows, reference.skips]);
  },
};

async function readWorkbook(archive: Uint8Array): Promise<Collector> {
  return collect(concat(await sheetAsCsv(archive, { name: "in" }, () => {})), { format: "xlsx" });
}

export const validWorkbook: Target = {
  name: "workbooks as written",
  async run(random, note) {
    const made = statement(random, 8);
    note(made);
    checkStatement(await readWorkbook(workbook({ S: rowsOf(...Object.values(made).flat()) })), made, false);
  },
};

export const damagedWorkbook: Target = {
  name: "damaged workbooks",
  async run(random, note) {
    const xml = rowsOf(...statement(random, 3).records, [1.5, '<c r="C9" s="1"><v>45355</v></c>']);
    const inArchive = random.chance(0.5);
    const sheet = inArchive ? xml : new TextDecoder().decode(random.damage(xml, '<>/"=&cr9 '));
    const archive = workbook({ S: sheet }, { level: random.pick([0, 6]) });
    for (let count = inArchive ? 3 : 0; count > 0; count--) {
      archive[random.integer(0, archive.length - 1)] = random.integer(0, 255);
    }
    note(archive.toBase64());
    const read = await readWorkbook(archive).catch((thrown) => ok(thrown instanceof RunError, thrown));
    // Checksums keep damage to the archive from changing any cell.
    if (read && inArchive) same(read, await readWorkbook(workbook({ S: xml })));
  },
};
