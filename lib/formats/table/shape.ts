// The first rows of a table as one delimiter splits them, and what they are compared by.

import { countFilled, widthOf } from "../columns.ts";
import { parseCells, parseUndoubled } from "./cells.ts";
import { type CellKind, kindOf } from "./cell_kinds.ts";

/** A row that is not empty. */
export interface SampleRow {
  text: string;
  afterEmptyRow: boolean;
}

export interface Shape extends SampleRow {
  cells: string[];
  kinds: CellKind[];
  /** The cells that are not blank. */
  filled: number;
  /** The cells up to the last one that is not blank. */
  width: number;
}

export function shapeOf({ text, afterEmptyRow }: SampleRow, delimiter: string): Shape {
  const cells = parseCells(text, delimiter) ?? parseUndoubled(text, delimiter, () => true) ?? [text];
  return {
    text,
    afterEmptyRow,
    cells,
    kinds: cells.map((cell) => kindOf(cell)),
    filled: countFilled(cells),
    width: widthOf(cells),
  };
}

export function fits(row: Shape, names: Shape): boolean {
  return row.cells.length >= names.width && row.width <= names.cells.length;
}

export function countFitting(rows: Shape[], names: Shape): number {
  return rows.filter((row) => fits(row, names)).length;
}

export function isDated(row: Shape): boolean {
  return row.kinds.includes("date");
}

/** A date and an amount, as a transaction has. */
export function isTransaction(row: Shape): boolean {
  return isDated(row) && row.kinds.includes("amount");
}

/** `# Exported today`, `# Source: shop` or `Account:;12345`, but not the header `#id,name`. */
export function isNote({ cells: [first = "", second = ""], filled }: Shape): boolean {
  if (first.startsWith("#")) return first.includes(":") || (filled === 1 && /^#[ !]/.test(first));
  return filled <= 2 && first.trimEnd().endsWith(":") && !second.trimEnd().endsWith(":");
}

/** The number of cells that most of these rows have. Of two that are as common, the greater. */
export function usualLength(rows: Shape[]): number {
  const groups = [...Map.groupBy(rows, ({ cells }) => cells.length)];
  return groups.sort(([a, as], [b, bs]) => bs.length - as.length || b - a)[0]?.[0] ?? 0;
}
