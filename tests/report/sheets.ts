// Reads the report's workbook with openpyxl.

import { runPython } from "../output/readers.ts";

const READ_SHEETS = `
import json, openpyxl, sys
book = openpyxl.load_workbook(sys.argv[1])
assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)
print(json.dumps({sheet.title: list(sheet.values) for sheet in book}, default=lambda time: time.isoformat()))`;

/** By name, each sheet's rows. It fails if any cell is a formula. */
export const sheetsOf = (path) => runPython(READ_SHEETS, path);

export const objectsOf = ([header, ...rows]) =>
  rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));

export const linesOf = (rows) => rows.map((row) => row.filter((cell) => cell !== null).join(" | "));
