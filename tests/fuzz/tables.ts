// The csv and text formats: what was written is read back, and damage causes no crash.

import { deepStrictEqual as same } from "node:assert/strict";
import type { Decoded, Setup } from "../formats/decode.ts";
import { decodeSteadily } from "./chunking.ts";
import type { Random, Target } from "./random.ts";

const CELL_PIECES = ["x", "1", "é", " ", ",", ";", "\t", "|", '"', "\n", "\r\n"];

export const validTable: Target = {
  name: "csv as written",
  async run(random, note) {
    const { text, records } = table(random, random.pick(",;\t|"));
    const stored = random.chance(0.5);
    note({ text, stored });
    const rows = await decodeSteadily(random, text, { format: "csv", stored }) as Decoded[];
    same(rows.map((row) => row.json), records.map((record) => JSON.stringify(record)));
  },
};

export const damagedTable: Target = {
  name: "damaged csv and text",
  async run(random, note) {
    const delimiter = random.pick([",", ";", "\t", "::", "§"]);
    const preamble = random.pick(["", "", "Title\n\n", "sep=;\r\n", '{"$watermark":1}\n']);
    const bytes = random.damage(preamble + table(random, delimiter).text, '",;\t\r\n x');
    const setup: Setup = {
      format: random.pick(["csv", "csv", "tsv", "text"] as const),
      stored: random.chance(0.5),
      maxRecord: random.pick([16, 1000]),
      delimiter: random.chance(0.5) ? delimiter : undefined,
      columns: random.chance(0.3) ? ["a", "b"] : undefined,
    };
    note({ text: new TextDecoder().decode(bytes), ...setup });
    const rows = await decodeSteadily(random, bytes, setup);
    if (typeof rows === "string") return;
    for (const { json } of rows) if (json !== undefined) JSON.parse(json);
    const lines = rows.map((row) => row.line);
    same(lines, lines.toSorted((a, b) => a - b));
  },
};

function table(random: Random, delimiter: string): { text: string; records: Record<string, string>[] } {
  const names = ["a", "b", "c", "d"].slice(0, random.integer(2, 4));
  const cell = () => random.list(0, 3, () => random.pick(CELL_PIECES)).join("");
  const rows = random.list(0, 5, () => names.map((_, at) => at === 0 ? `7${cell()}` : cell()));
  const quoted = (cell: string) =>
    /["\r\n]/.test(cell) || cell.includes(delimiter) || random.chance(0.2)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const lineBreak = random.pick(["\n", "\r\n", "\r"]);
  return {
    text: [names, ...rows].map((row) => row.map(quoted).join(delimiter)).join(lineBreak) +
      random.pick(["", lineBreak]),
    records: rows.map((row) => Object.fromEntries(row.map((cell, at) => [names[at], cell]))),
  };
}
