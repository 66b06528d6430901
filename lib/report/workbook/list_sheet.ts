// A sheet that is one table, with its header in the first row, so that it can be sorted, filtered and read back.

import { type CellStyle, HEADER } from "../../formats/xlsx/write/styles.ts";
import type { Table } from "../findings.ts";
import { type Cell, type ReportSheet, type SheetRow, textCell } from "./cells.ts";

export interface ListColumn {
  heading: string;
  /** Of its longest value, in characters. */
  length: number;
  hasNumbers: boolean;
  style?: CellStyle;
}

/** It keeps a text apart from the number to its left. */
export const INDENTED = { horizontal: "left", indent: 1 } as const;

/** In characters. A heading is bold, and so wider. */
const WIDTHS = { most: 50, heading: 3, margin: 3 };
/** In points. The filters' buttons stand at the bottom of the header, so a heading of one line leaves them room. */
const LINE_HEIGHT = 15;

export function listSheet(
  name: string,
  columns: ListColumn[],
  rowCount: number,
  rows: IterableIterator<SheetRow>,
): ReportSheet {
  const widths = columns.map(({ heading, length }) => {
    const longestWord = Math.max(...heading.split(" ").map((word) => word.length));
    return Math.min(WIDTHS.most, Math.max(length + WIDTHS.margin, longestWord + WIDTHS.heading));
  });
  const cells = columns.map(({ heading, hasNumbers, style }): Cell => {
    const align = {
      ...hasNumbers ? { horizontal: "right" as const } : INDENTED,
      vertical: "top",
      wrapText: 1,
    } as const;
    return { text: heading, style: { ...HEADER, align, ...style } };
  });
  const lines = columns.map(({ heading }, at) => Math.ceil(heading.length / (widths[at]! - WIDTHS.heading)));
  const header = { cells, height: LINE_HEIGHT * Math.max(2, ...lines) };
  return { name, layout: { orientation: "landscape" }, widths, header, rowCount, rows };
}

export function tableSheet(name: string, { headings, rows }: Table): ReportSheet {
  const sheetRows = rows.map((row): SheetRow => ({
    cells: row.map((value): Cell =>
      typeof value === "number"
        ? { number: String(value), style: { align: { vertical: "top" } } }
        : textCell(value, { align: { ...INDENTED, vertical: "top", wrapText: 1 } })
    ),
  }));
  const columns = headings.map((heading, at) => ({
    heading,
    hasNumbers: typeof rows[0]![at] === "number",
    length: sheetRows.reduce(
      (most, { cells }) => Math.max(most, (cells[at]!.text ?? cells[at]!.number!).length),
      0,
    ),
  }));
  return listSheet(name, columns, sheetRows.length, sheetRows.values());
}
