// The rows of a table are held without their names, and get them back when they are written.

import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";

const LONG_NAME = "a name far longer than its values ".repeat(20).trim();
/** Those with something to escape are held as JSON, among the others. */
const NOTES = ["", "plain", "a, b", "Grüße", "x".repeat(32), "y".repeat(70), 'said "no"', "a\tb", "c\\d"];

const rows = (count, first) =>
  Array.from({ length: count }, (_, n) => ({
    id: `k${first + n}`,
    [LONG_NAME]: `${n % 10}`,
    note: NOTES[n % NOTES.length],
  }));

function tableOf(records, delimiter) {
  const cell = (text) => /[",\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = [Object.keys(records[0]), ...records.map(Object.values)];
  return lines.map((cells) => cells.map(cell).join(delimiter) + "\n").join("");
}

for (const settings of ["--threads 1", "--memory 1MB", "--where true", "--checkpoint state"]) {
  testWeir(`rows of CSV and TSV are written whole under ${settings}`, async ({ path, output, read }) => {
    const [left, right] = [rows(20_000, 0), rows(20_000, 5)];
    Deno.writeTextFileSync(path("l.csv"), tableOf(left, ","));
    Deno.writeTextFileSync(path("r.tsv"), tableOf(right.toReversed(), "\t"));
    await output(`weir reconcile l.csv r.tsv -k id --compare-all -q -o out ${settings}`);
    const results = read("out").trimEnd().split("\n").map((line) => JSON.parse(line));
    const byId = (side) => new Map(side.filter(Boolean).map((record) => [record.id, record]));
    assert.equal(results.length, 20_005);
    assert.deepEqual(byId(results.map(({ left }) => left)), byId(left));
    assert.deepEqual(byId(results.map(({ right }) => right)), byId(right));
    const differing = results.filter(({ differs }) => differs?.join() === `${LONG_NAME},note`);
    assert.equal(differing.length, 19_995);
  });
}
