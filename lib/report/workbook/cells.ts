// The cells of the report's workbook. None is a formula, so every figure is the exact one that weir has computed.

import { isExact, serialOf } from "../../formats/xlsx/write/cells.ts";
import type { Layout } from "../../formats/xlsx/write/parts.ts";
import { type CellStyle, fractionOf, MOST_DECIMALS, TIME_FORMATS } from "../../formats/xlsx/write/styles.ts";
import { DAY } from "../../time/calendar.ts";
import { type Content, plainText } from "../markup.ts";

/** With neither a text nor a number, it is empty. */
export interface Cell {
  text?: string;
  /** In plain spelling. */
  number?: string;
  style?: CellStyle;
}

export interface SheetRow {
  cells: (Cell | undefined)[];
  /** In points. Without it, the program that opens the sheet fits the row to its cells, unless they are merged. */
  height?: number;
}

export interface ReportSheet {
  name: string;
  layout: Layout;
  /** In characters. */
  widths: number[];
  /** It is repeated where the rows need a further sheet. */
  header?: SheetRow;
  rowCount: number;
  rows: IterableIterator<SheetRow>;
}

export function textCell(content: Content, style?: CellStyle): Cell {
  return { text: plainText(content), style };
}

export function countCell(count: number, style?: CellStyle): Cell {
  return { number: String(count), style: { format: "#,##0", ...style } };
}

/** One that has more digits than a sheet keeps is text, as it would otherwise be rounded. */
export function amountCell(plain: string, decimals: number, style?: CellStyle, currency?: string): Cell {
  if (decimals > MOST_DECIMALS || !isExact(plain)) {
    return {
      text: currency ? `${plain} ${currency}` : plain,
      style: { align: { horizontal: "right" }, ...style },
    };
  }
  const unit = currency ? ` "${currency.replaceAll('"', "")}"` : "";
  return { number: plain, style: { format: `#,##0${fractionOf(decimals)}${unit}`, ...style } };
}

export function timeCell(wallTime: number): Cell | undefined {
  const number = serialOf(wallTime);
  const format =
    TIME_FORMATS[wallTime % DAY === 0 ? "date" : wallTime % 1000 === 0 ? "seconds" : "milliseconds"];
  return number === undefined ? undefined : { number, style: { format } };
}

export function restyled(cell: Cell | undefined, style: CellStyle): Cell {
  return { ...cell, style: { ...cell?.style, ...style } };
}
