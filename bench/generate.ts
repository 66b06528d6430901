// Writes a dataset to a file, on first use. Chance is a hash of the row's number, so that any row can be made alone.

import { BENCH, exists, installDuckDb, note, PYTHON, run } from "./machine.ts";

export interface Dataset {
  file: string;
  rows: number;
  header?: string;
  footer?: string;
  /** For a Parquet file, which DuckDB writes by this query over another dataset. */
  copy?: { of: Dataset; query: string };
  /** For a folder, which holds another dataset's lines in so many files. */
  cut?: { of: Dataset; parts: number };
  /** The line of a row, or nothing to leave it out. `rows` is the number that is being made. */
  line(row: number, rows: number): string | undefined;
  /** Lines are written in the order of this number. By default, in that of their rows. */
  place?(row: number): number;
}

export interface Dice {
  /** An integer from 0 up to `bound`, always the same for one row. */
  below(row: number, bound: number): number;
  pick<T>(row: number, choices: readonly T[]): T;
}

const TINY_DIVISOR = 500;
const LEAST_ROWS = 10;
const CHARACTERS_PER_WRITE = 1 << 16;

/** A bijection on 32 bits. */
export function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

/** Dice of different names fall independently. */
export function dice(name: string): Dice {
  const seed = [...name].reduce((hash, letter) => scramble(hash + letter.charCodeAt(0)), 1);
  const below = (row: number, bound: number): number =>
    Math.floor(scramble(scramble(row) + seed) / 2 ** 32 * bound);
  return { below, pick: (row, choices) => choices[below(row, choices.length)]! };
}

export function inParts(of: Dataset, parts: number): Dataset {
  return { ...of, file: `${of.file}.parts`, cut: { of, parts } };
}

/** Makes the dataset's file in `folder`, unless it is there. */
export function generate(dataset: Dataset, folder: string, tiny: boolean): void {
  const path = `${folder}/${dataset.file}`;
  if (exists(path)) return;
  if (!tiny) note(`making ${path}`);
  const rows = tiny ? Math.max(LEAST_ROWS, dataset.rows / TINY_DIVISOR) : dataset.rows;
  // Under another name until it is whole, so that an interrupted run leaves nothing that would be trusted.
  const draft = `${path}.part`;
  if (dataset.copy) {
    generate(dataset.copy.of, folder, tiny);
    installDuckDb();
    const args = [`${BENCH}/run_duckdb.py`, dataset.copy.query, draft, "--parquet"];
    const { success } = new Deno.Command(PYTHON, { args, cwd: folder, stderr: "inherit" }).outputSync();
    if (!success) throw new Error(`DuckDB could not write ${dataset.file}`);
    return Deno.renameSync(draft, path);
  }
  if (dataset.cut) {
    generate(dataset.cut.of, folder, tiny);
    Deno.mkdirSync(draft, { recursive: true });
    run(
      "split",
      "-a4",
      `-l${Math.ceil(rows / dataset.cut.parts)}`,
      `${folder}/${dataset.cut.of.file}`,
      `${draft}/`,
    );
    return Deno.renameSync(draft, path);
  }
  let text = dataset.header === undefined ? "" : `${dataset.header}\n`;
  Deno.writeTextFileSync(draft, "");
  for (const row of rowsInOrder(dataset, rows)) {
    const line = dataset.line(row, rows);
    if (line !== undefined) text += `${line}\n`;
    if (text.length < CHARACTERS_PER_WRITE) continue;
    Deno.writeTextFileSync(draft, text, { append: true });
    text = "";
  }
  Deno.writeTextFileSync(draft, text + (dataset.footer ?? ""), { append: true });
  Deno.renameSync(draft, path);
}

function rowsInOrder({ place }: Dataset, rows: number): number[] {
  const numbers = Array.from({ length: rows }, (_, row) => row);
  if (!place) return numbers;
  const places = numbers.map(place);
  return numbers.sort((a, b) => places[a]! - places[b]!);
}
