// The report as a workbook: a summary to sign, and every item on the sheet of its status.

import type { Status } from "../../../ops/reconcile/tally.ts";
import { encode } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { columnLetters } from "../../formats/xlsx/letters.ts";
import { numberCell, textCell } from "../../formats/xlsx/write/cells.ts";
import * as parts from "../../formats/xlsx/write/parts.ts";
import { Styles } from "../../formats/xlsx/write/styles.ts";
import { MAX_ZIP_BYTES, ZipWriter } from "../../formats/xlsx/write/zip.ts";
import type { Findings } from "../findings.ts";
import { partsOf, unusedLinesOf } from "../input_facts.ts";
import { LONGEST_IN_CELL, shortened } from "../record_fields.ts";
import type { RowFiles } from "../recording/row_files.ts";
import { statusName } from "../wording.ts";
import type { Cell, ReportSheet, SheetRow } from "./cells.ts";
import { ItemSheet } from "./item_sheet.ts";
import { tableSheet } from "./list_sheet.ts";
import { summarySheet } from "./summary_sheet.ts";

const SHEET_ORDER: Status[] = ["left_only", "right_only", "mismatched", "matched"];
/** A name has up to 31 characters, and may need room for " (2)". */
const LONGEST_SHEET_NAME = 27;
const BLOCK_LENGTH = 1 << 18;

/** The pieces of its file. */
export function* workbookOf(findings: Findings, rows: RowFiles): Iterable<Uint8Array> {
  const names = sheetNamesOf(findings);
  const tables = Object.entries({
    "Lines that took no part": unusedLinesOf(findings),
    Parts: partsOf(findings),
  });
  const sheets = [
    summarySheet(findings),
    ...SHEET_ORDER.map((status, at) =>
      new ItemSheet(status, () => rows.items(status), findings).sheet(names[at]!)
    ),
    ...tables.filter(([, { rows }]) => rows.length > 0).map(([name, table]) => tableSheet(name, table)),
  ].flatMap(withinLimit);

  const [zip, styles] = [new ZipWriter(), new Styles()];
  const extents = sheets.map(({ name, layout, widths, header, rowCount }): parts.Sheet => (
    {
      name,
      layout,
      columns: widths.length,
      rows: rowCount + (header ? 1 : 0),
      hasHeader: header !== undefined,
    }
  ));
  for (const [path, xml] of Object.entries(parts.leadingParts(sheets.length))) zip.add(path, xml);
  zip.add(parts.WORKBOOK_PATH, parts.workbook(extents));
  for (const [index, { layout, widths, header, rows, rowCount }] of sheets.entries()) {
    zip.open(parts.sheetPath(index));
    const letters = widths.map((_, column) => columnLetters(column + 1));
    let number = 0;
    let xml = parts.sheetStart(widths, header !== undefined, index, layout);
    if (header) xml += rowXml(header, ++number, letters, styles);
    for (let left = rowCount; left > 0; left--) {
      xml += rowXml(rows.next().value, ++number, letters, styles);
      if (xml.length < BLOCK_LENGTH) continue;
      zip.write(encode(xml));
      xml = "";
      if (Math.max(zip.entrySize, zip.state.length) > MAX_ZIP_BYTES - (1 << 26)) {
        throw new RunError(
          "it is too large for xlsx, where a sheet holds 4 GB of XML; write an HTML report instead",
        );
      }
      yield zip.out.take();
    }
    zip.close(encode(xml + parts.sheetEnd(extents[index]!, layout)));
  }
  zip.add(parts.STYLES_PATH, styles.xml());
  zip.end();
  yield zip.out.take();
}

function sheetNamesOf(findings: Findings): string[] {
  const namesWith = (names: Findings["names"]): string[] =>
    SHEET_ORDER.map((status) =>
      statusName(status, { ...findings, names }).replace(/[[\]:*?/\\\p{Cc}]|'$/gu, "_")
    );
  const own = namesWith(findings.names);
  const areUsable = own[0]!.toLowerCase() !== own[1]!.toLowerCase() &&
    own.every(({ length }) => length <= LONGEST_SHEET_NAME);
  return areUsable ? own : namesWith(["Left", "Right"]);
}

/** Rows that one sheet cannot hold go on in the next. */
function withinLimit(sheet: ReportSheet): ReportSheet[] {
  const room = parts.MAX_ROWS - 1;
  return Array.from({ length: Math.max(1, Math.ceil(sheet.rowCount / room)) }, (_, index) => ({
    ...sheet,
    name: index === 0 ? sheet.name : `${sheet.name} (${index + 1})`,
    rowCount: Math.min(room, sheet.rowCount - index * room),
  }));
}

function rowXml({ cells, height }: SheetRow, number: number, letters: string[], styles: Styles): string {
  let xml = `<row r="${number}"${height ? ` ht="${height}" customHeight="1"` : ""}>`;
  cells.forEach((cell, column) => {
    if (cell !== undefined) xml += `<c r="${letters[column]}${number}"${cellXml(cell, styles)}`;
  });
  return `${xml}</row>`;
}

function cellXml({ text, number, style }: Cell, styles: Styles): string {
  if (number !== undefined) return numberCell(number, styles.indexOf(style ?? {}));
  if (!text) return ` s="${styles.indexOf(style ?? {})}"/>`;
  return textCell(shortened(text, LONGEST_IN_CELL), style && styles.indexOf({ ...style, isGuarded: true }));
}
