// Some programs leave out a row's last cell if it is empty. Such a row must be told from one that was cut off, or
// that has lost a cell in its middle.

import { isBlank } from "../columns.ts";
import { type CellKind, isFigure, kindOf } from "./cell_kinds.ts";

/** For each column but the last, what all its values are: dates, figures, or `null` for anything else. */
export type ColumnKinds = ("date" | "figure" | null)[];

/**
 * Defined if these rows show that the last of `width` columns may be empty: one has it empty, or two lack it and
 * nothing else, while those that have it have words there.
 */
export function kindsIfLastIsOptional(rows: string[][], width: number): ColumnKinds | undefined {
  const whole = rows.filter((cells) => cells.length === width && cells.some((cell) => /\d/.test(cell)));
  if (width < 3 || whole.length === 0) return undefined;
  const kinds = Array.from(
    { length: width - 1 },
    (_, at) => sharedKind(whole.map((cells) => kindOf(cells[at]))),
  );
  if (kinds.every((kind) => kind === null)) return undefined;
  if (whole.some((cells) => isBlank(cells.at(-1)!))) return kinds;
  const isRemark = whole.every((cells) => kindOf(cells.at(-1)) === "text");
  return isRemark && rows.filter((cells) => lacksOnlyLast(cells, kinds)).length > 1 ? kinds : undefined;
}

export function lacksOnlyLast(cells: string[], kinds: ColumnKinds): boolean {
  if (cells.length !== kinds.length) return false;
  const own = cells.map((cell) => sharedKind([kindOf(cell)]));
  return kinds.some((kind, at) => kind !== null && kind === own[at]) &&
    kinds.every((kind, at) =>
      kind === null || kind === own[at] || (kind === "figure" && isBlank(cells[at]!))
    );
}

function sharedKind(kinds: CellKind[]): ColumnKinds[number] {
  const filled = kinds.filter((kind) => kind !== "blank");
  if (filled.length === 0) return null;
  return filled.every((kind) => kind === "date") ? "date" : filled.every(isFigure) ? "figure" : null;
}
