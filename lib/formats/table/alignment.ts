// For tables whose rows differ in length: a row is a record if its dates and amounts are in their places.

import { type CellKind, kindOf } from "./cell_kinds.ts";
import { fits, isDated, isTransaction, type Shape, usualLength } from "./shape.ts";

/** Indexes of columns, and the number of cells that most records have. */
export type Alignment = { dates: number[]; amounts: number[]; length?: number };

/** Undefined if the rows have no column of dates or amounts to go by. */
export function alignmentOf(rows: Shape[]): Alignment | undefined {
  const records = rows.some(isDated) ? rows.filter(isDated) : rows.filter(({ filled }) => filled > 1);
  const columnsOf = (kind: "date" | "amount") =>
    (records[0]?.kinds ?? []).map((_, column) => column).filter((column) =>
      records.filter(({ kinds }) => kinds[column] === kind).length * 2 > records.length
    );
  const alignment = { dates: columnsOf("date"), amounts: columnsOf("amount"), length: usualLength(records) };
  return alignment.dates.length + alignment.amounts.length > 0 ? alignment : undefined;
}

export function isAligned(cells: string[], { dates, amounts, length }: Alignment): boolean {
  // In a row of another length, a whole number may be half of an amount that was cut off, or split at its comma.
  const isAmount = (kind: CellKind): boolean =>
    kind === "amount" || (kind === "number" && cells.length === length);
  return cells.length > 1 && dates.every((column) => kindOf(cells[column]) === "date") &&
    amounts.every((column) => isAmount(kindOf(cells[column])));
}

/**
 * Some banks write a header that none of their rows fits: it names columns that are never there, or the last
 * column goes on for several cells. A figure past the header rather shows a delimiter inside some cell.
 */
export function alignmentDespite(header: Shape, below: Shape[]): Alignment | undefined {
  const records = below.filter(isDated);
  if (records.length < 2 || !records.some(isTransaction)) return undefined;
  if (records.some((row) => fits(row, header))) return undefined;
  const extra = records.flatMap(({ kinds }) => kinds.slice(header.width));
  if (extra.some((kind) => kind !== "text" && kind !== "blank")) return undefined;
  const alignment = alignmentOf(records);
  return alignment?.dates.length && alignment.amounts.length ? alignment : undefined;
}
