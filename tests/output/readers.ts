// Reads weir's tables back with programs that are not weir.

import assert from "node:assert/strict";
import { lacks } from "../docs/shell.ts";
import { testWeir } from "../support/workspace.ts";

const READ_CSV = `
import csv, json, sys
with open(sys.argv[1], newline="", encoding="utf-8") as file:
    print(json.dumps(list(csv.reader(file, delimiter=sys.argv[2], strict=True))))`;

const READ_WORKBOOK = `
import json, openpyxl, sys, zipfile
assert zipfile.ZipFile(sys.argv[1]).testzip() is None
sheet = openpyxl.load_workbook(sys.argv[1]).active
rows = list(sheet.iter_rows())
print(json.dumps({
    "values": [[cell.value for cell in row] for row in rows],
    "types": ["".join(cell.data_type for cell in row) for row in rows],
    "formats": [[cell.number_format for cell in row] for row in rows],
    "frozen": sheet.freeze_panes,
    "filter": sheet.auto_filter.ref,
    "widths": [column.width for column in sheet.column_dimensions.values()],
}, default=lambda time: time.isoformat()))`;

/** Debian's packages are for its own Python, which need not be the first on the path. */
const PYTHON = ["python3", "/usr/bin/python3"].find((python) => attempt(python, "import openpyxl")?.success);

/** Like `testWeir`, for a test that reads a table back. */
export function testReadingBack(name, body) {
  if (PYTHON === undefined && lacks("python3 with openpyxl")) Deno.test.ignore(name, () => {});
  else testWeir(name, body);
}

export const readCsv = (path, delimiter = ",") => runPython(READ_CSV, path, delimiter);
export const readWorkbook = (path) => runPython(READ_WORKBOOK, path);

export function runPython(program, ...args) {
  assert.ok(PYTHON, "no python3 has openpyxl");
  const { success, stdout, stderr } = attempt(PYTHON, program, ...args);
  assert.ok(success, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}

function attempt(python, program, ...args) {
  try {
    return new Deno.Command(python, { args: ["-c", program, ...args] }).outputSync();
  } catch {
    return undefined;
  }
}
