// One sheet of a workbook as CSV: a row for each of its rows, and each cell as a string.

import { zipSync } from "npm:fflate@0.8.4";
import { readSheet, SheetNotFoundError } from "npm:read-excel-file@9.3.17/universal";
import { encode } from "../bytes.ts";
import { messageOf, RunError } from "../errors.ts";
import type { InputSpec } from "../job.ts";
import { formatDecimal, parseDecimal } from "../record/decimal.ts";
import { roughText } from "./bytes.ts";
import { surveyGrid } from "./xlsx_grid.ts";
import { unpackParts } from "./xlsx_zip.ts";

type Cell = string | boolean | Date | null;
type Workbook = Pick<InputSpec, "name" | "sheet">;

const MAX_CELLS = 20_000_000;
const ROWS_PER_CHUNK = 1000;
/** Day 0 of the two date systems. A cell on it is a time of day. */
const DAY_ZERO = /^(?:1899-12-30|1904-01-01)T/;

export async function sheetAsCsv(
  archive: Uint8Array,
  workbook: Workbook,
  warn: (message: string) => void,
): Promise<Uint8Array[]> {
  const rows = await readRows(archive, workbook, warn);
  const chunks = [];
  for (let at = 0; at < rows.length; at += ROWS_PER_CHUNK) {
    chunks.push(encode(rows.slice(at, at + ROWS_PER_CHUNK).map(toLine).join("")));
  }
  return chunks;
}

async function readRows(
  archive: Uint8Array,
  { name, sheet }: Workbook,
  warn: (message: string) => void,
): Promise<Cell[][]> {
  if (archive[0] !== 0x50 || archive[1] !== 0x4b) {
    throw new RunError(`${name}: it is no xlsx workbook; if it is text, name its format, as in --format csv`);
  }
  try {
    const parts = unpackParts(archive, name);
    if (!parts.has("xl/workbook.xml")) {
      throw new RunError(`${name}: it is a zip archive but no xlsx workbook; save it as xlsx or CSV`);
    }
    for (const [path, bytes] of parts) {
      const xml = roughText(bytes);
      if (/<(?:[^\s<>]+:)?sheetData\b/.test(xml)) parts.set(path, checkSheet(xml, name, warn));
    }
    // The library sees only what has been checked.
    const checked = new Blob([zipSync(Object.fromEntries(parts), { level: 0 }) as Uint8Array<ArrayBuffer>]);
    // Its types have the class `Date` where they mean an instance.
    return await readSheet(checked, sheet ?? 1, {
      trim: false,
      parseNumber: plainNumber,
    }) as unknown as Cell[][];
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

function checkSheet(source: string, name: string, warn: (message: string) => void): Uint8Array {
  const { xml, cells, unsaved } = surveyGrid(source);
  if (cells > MAX_CELLS) {
    throw new RunError(`${name}: a sheet spans more than the limit of ${MAX_CELLS} cells; save it as CSV`);
  }
  if (unsaved) {
    warn(
      `${name}: some formulas, as in a cell ${unsaved}, were saved without a value and are read as empty; open the workbook in a spreadsheet program and save it`,
    );
  }
  return encode(xml);
}

/** A spreadsheet keeps doubles, and may write 0.1 as 0.10000000000000001 or 1E-1. */
function plainNumber(written: string): string {
  const number = parseDecimal(/^-?\d+$/.test(written) ? written : String(Number(written)));
  return number ? formatDecimal(number) : written;
}

/** A row without a value is a blank line, so that rows keep their numbers. */
function toLine(row: Cell[]): string {
  return row.every((cell) => cell === null) ? "\n" : `${row.map(toCsvCell).join(",")}\n`;
}

function toCsvCell(cell: Cell): string {
  if (cell === null) return "";
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  if (cell instanceof Date) return isoText(cell);
  return /^\s*\{|[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** With no offset, as a sheet has none: `--tz` says where its times are. */
function isoText(date: Date): string {
  // The library rounds a fraction of a day down, which makes 09:30:00 into 09:29:59.999.
  const time = new Date(date.getTime() + (date.getUTCMilliseconds() === 999 ? 1 : 0));
  if (Number.isNaN(time.getTime())) return "#NUM!";
  return time.toISOString().replace(DAY_ZERO, "").replace(/(?:T00:00:00)?\.000Z$|Z$/, "");
}
