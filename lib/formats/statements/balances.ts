// Checks that a statement's entries lead from its opening balance to its closing one.

import { add, formatDecimal, negate, parseDecimal } from "../../record/decimal.ts";
import type { RowSink } from "../decoder.ts";
import { counted } from "../faults.ts";

/** Of the statements of one input that do not add up. It is plain data, which a checkpoint keeps. */
export type Imbalances = { count: number; lastLine: number };

export function sumOf(a: string, b: string): string {
  return formatDecimal(add(parseDecimal(a)!, parseDecimal(b)!));
}

export function differenceOf(a: string, b: string): string {
  return formatDecimal(add(parseDecimal(a)!, negate(parseDecimal(b)!)));
}

/** What is wrong, if anything is. `sum` is that of the entries. */
export function imbalanceOf(opening: string, sum: string, closing: string): string | undefined {
  const reached = sumOf(opening, sum);
  const gap = differenceOf(closing, reached);
  if (gap === "0") return undefined;
  return `the opening balance of ${opening} and the entries give ${reached}, ` +
    `but the closing balance is ${closing}, a difference of ${gap}`;
}

/** Only an input's first is told in full, as a year of daily statements may all have the same fault. */
export function noteImbalance(
  seen: Imbalances,
  fault: string,
  name: string,
  line: number,
  rows: RowSink,
): void {
  if (seen.count++ === 0) {
    rows.warn(`${name}:${line}: ${fault}; entries may be missing, so ask the bank for it again`);
  }
  seen.lastLine = line;
}

export function warnOfOtherImbalances({ count, lastLine }: Imbalances, name: string, rows: RowSink): void {
  if (count < 2) return;
  rows.warn(
    `${name}: the balances of ${counted(count - 1, "more statement")} do not add up, up to line ${lastLine}`,
  );
}
