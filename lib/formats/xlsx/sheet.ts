// One sheet of a workbook as CSV: a row for each of its rows, and each cell as a string.

import { zipSync } from "npm:fflate@0.8.4";
import { readSheet, SheetNotFoundError } from "npm:read-excel-file@9.3.17/universal";
import { encode } from "../../bytes.ts";
import { messageOf, RunError } from "../../errors.ts";
import type { InputSpec } from "../../job.ts";
import { formatDecimal, parseDecimal } from "../../record/decimal.ts";
import { DAY } from "../../time/calendar.ts";
import { roughText } from "../bytes.ts";
import { durationText, timeStylesIn } from "./durations.ts";
import { SHEET_DATA, sheetOf, slicesOf } from "./slices.ts";
import { unpackParts } from "./unzip.ts";

type Cell = string | boolean | Date | null;
type Workbook = Pick<InputSpec, "name" | "sheet">;
type Warn = (message: string) => void;
/** The files of the archive, by their paths. */
type Parts = Map<string, Uint8Array>;
/** A row's cells as CSV, without the empty ones that the widest row adds. */
type Line = { number: number; text: string; width: number; filled: number };

const MAX_CELLS = 100_000_000;
const SLICE_SIZE = 2 ** 20;
const CHUNK_SIZE = 2 ** 18;

export async function sheetAsCsv(archive: Uint8Array, workbook: Workbook, warn: Warn): Promise<Uint8Array[]> {
  const { name, sheet } = workbook;
  try {
    return toChunks(await readLines(unpackParts(archive, name), workbook, warn), name);
  } catch (thrown) {
    if (thrown instanceof RunError) throw thrown;
    if (thrown instanceof SheetNotFoundError && sheet !== undefined) {
      const { sheets: names } = thrown as SheetNotFoundError & { sheets: string[] };
      const sheets = names.map((other) => JSON.stringify(other)).join(", ");
      throw new RunError(`${name}: it has no sheet ${JSON.stringify(sheet)}; --sheet takes one of ${sheets}`);
    }
    throw new RunError(`${name}: the workbook is damaged (${messageOf(thrown)}); download or save it again`);
  }
}

async function readLines(parts: Parts, { name, sheet }: Workbook, warn: Warn): Promise<Line[]> {
  if (!parts.has("xl/workbook.xml")) {
    throw new RunError(`${name}: it is a zip archive but no xlsx workbook; save it as xlsx or CSV`);
  }
  const { path, xml, isLargest } = await takeSheet(parts, sheet);
  // The shared strings are parsed again for each slice, which must not take longer than the slice does.
  const rest = [...parts.values()].reduce((size, part) => size + part.length, 0);
  const [, styles] = [...parts].find(([path]) => /styles[^/]*\.xml$/i.test(path)) ?? [];
  const timeStyles = styles ? timeStylesIn(roughText(styles)) : [];
  const lines: Line[] = [];
  let unsaved: string | undefined;
  for (const slice of slicesOf(xml, Math.max(SLICE_SIZE, rest))) {
    unsaved ??= slice.unsaved;
    (await readRows(parts.set(path, encode(slice.xml)), sheet)).forEach((cells, at) => {
      const width = cells.findLastIndex((cell) => cell !== null) + 1;
      const text = cells.slice(0, width)
        .map((cell, column) => {
          if (!(cell instanceof Date)) return toCsvCell(cell);
          const { value, style } = slice.numberAt(at, column);
          return durationText(value, timeStyles[style]) ?? isoText(cell, value);
        })
        .join(",");
      const filled = cells.reduce((count, cell) => count + Number(cell !== null), 0);
      if (width > 0) lines.push({ number: slice.rowNumbers[at]!, text, width, filled });
    });
  }
  if (unsaved) {
    warn(
      `${name}: formulas such as that in ${unsaved} were saved without a value, and are read as empty; ` +
        "open the workbook in a spreadsheet program and save it",
    );
  }
  if (sheet === undefined && !isLargest && lines.every(isNote)) {
    warn(`${name}: its first sheet is read, but has no table; name another with --sheet NAME`);
  }
  return lines;
}

/** A row of a cover sheet: one cell, which is no number or date. */
function isNote({ text, filled }: Line): boolean {
  return filled === 1 && !/^,*-?\d/.test(text);
}

/** Replaces each sheet by one that holds only its index, so that the library tells which part is meant. */
async function takeSheet(
  parts: Parts,
  sheet: string | undefined,
): Promise<{ path: string; xml: string; isLargest: boolean }> {
  const sheets = [...parts].map(([path, bytes]) => ({ path, xml: roughText(bytes) }))
    .filter(({ xml }) => xml.includes("sheetData") && SHEET_DATA.test(xml));
  sheets.forEach(({ path }, at) => parts.set(path, encode(sheetOf(`<row><c r="A1"><v>${at}</v></c></row>`))));
  const found = sheets[Number((await readRows(parts, sheet))[0]?.[0])];
  if (!found) throw new Error("the sheet has no cells");
  return { ...found, isLargest: sheets.every(({ xml }) => xml.length <= found.xml.length) };
}

async function readRows(parts: Parts, sheet: string | undefined): Promise<Cell[][]> {
  const archive = zipSync(Object.fromEntries(parts), { level: 0 }) as Uint8Array<ArrayBuffer>;
  const rows = await readSheet(archive.buffer, sheet ?? 1, { trim: false, parseNumber: plainNumber });
  // The library's types have the class `Date` where they mean an instance.
  return rows as unknown as Cell[][];
}

/** A row without a value is a blank line, so that rows keep their numbers. */
function toChunks(lines: Line[], name: string): Uint8Array[] {
  const widest = lines.reduce((most, { width }) => Math.max(most, width), 0);
  if (widest * lines.length > MAX_CELLS) {
    throw new RunError(`${name}: the sheet spans more than the limit of ${MAX_CELLS} cells; save it as CSV`);
  }
  const chunks: Uint8Array[] = [];
  let chunk = "";
  lines.forEach(({ number, text, width }, at) => {
    const gap = number - (lines[at - 1]?.number ?? 0) - 1;
    chunk += `${"\n".repeat(gap)}${text}${",".repeat(widest - width)}\n`;
    if (chunk.length < CHUNK_SIZE && at < lines.length - 1) return;
    chunks.push(encode(chunk));
    chunk = "";
  });
  return chunks;
}

/** A spreadsheet keeps doubles, and may write 0.1 as 0.10000000000000001 or 1E-1. */
function plainNumber(written: string): string {
  const number = parseDecimal(/^-?\d+$/.test(written) ? written : String(Number(written)));
  return number ? formatDecimal(number) : written;
}

function toCsvCell(cell: Exclude<Cell, Date>): string {
  if (cell === null) return "";
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return /^\s*\{|[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** With no offset, as a sheet has none: `--tz` says where its times are. `days` is the number in the cell. */
function isoText(date: Date, days: number): string {
  // The library rounds down, which makes 09:30:00 into 09:29:59.999. So it gives only the day.
  const clock = Math.round((days - Math.floor(days)) * DAY);
  const time = new Date(Math.round((date.getTime() - clock) / DAY) * DAY + clock);
  if (Number.isNaN(time.getTime())) return "#NUM!";
  const isClockAlone = days >= 0 && days < 1;
  return time.toISOString().slice(isClockAlone ? "1899-12-30T".length : 0)
    .replace(/(?:T00:00:00)?\.000Z$|Z$/, "");
}
