// Reads the fields of MT940 and MT942 that hold figures: an entry's `:61:`, and the balances and totals.

import { amountOf, dayOf, daysIn, type Entry, referenceOf } from "../entry.ts";

/** Value date, entry date, mark, a letter of the currency, amount, type of transaction, and the references. */
const STATEMENT_LINE =
  /^\s*(\d\d)(\d\d)(\d\d)(?:(?:\d\d)?(\d\d)(\d\d))?\s*([RE]?[CD])[A-Z]?\s*(\d+(?:[,.]\d*)?)(?: *[A-Z].{0,3}|\s*(?=\/\/|$))(.*)$/;
const BALANCE = /^\s*([CD])\s*\d{6}\s*([A-Z]{3})?\s*([\d,.]+)\s*$/;
const TOTAL = /^\s*\d*[A-Z]{3}\s*([\d,.]+)\s*$/;
const REFERENCE_LENGTH = 16;
/** Years of two digits from this one on are those of the 1900s. */
const FIRST_YEAR = 80;

export interface StatementLine {
  entry: Entry;
  /** MT942 may announce an entry that is only expected. */
  isBooked: boolean;
}

/** Undefined if the lines are no `:61:`. The entry's text is the line's supplementary details. */
export function statementLineOf(lines: string[]): StatementLine | undefined {
  // A bank may wrap the line before its amount.
  const isWrapped = !STATEMENT_LINE.test(lines[0]!);
  const found = STATEMENT_LINE.exec(isWrapped ? lines.slice(0, 2).join("") : lines[0]!);
  if (found === null) return undefined;
  const [, year, month, day, entryMonth, entryDay, mark, written, references] = found;
  const valueYear = Number(year) + (Number(year) < FIRST_YEAR ? 2000 : 1900);
  const valueDate = dateOf(valueYear, month!, day!);
  // The entry date has no year, and may lie across New Year from the value date.
  const entryYear = valueYear + Math.round((Number(month) - Number(entryMonth)) / 12.5);
  const date = Number(entryMonth) > 0 ? dateOf(entryYear, entryMonth!, entryDay!) : valueDate;
  // A reversed credit takes money away.
  const amount = amountOf(written, mark === "D" || mark === "RC");
  if (valueDate === undefined || date === undefined || amount === undefined) return undefined;
  const text = lines.slice(isWrapped ? 2 : 1).join(" ");
  return {
    entry: { date, value_date: valueDate, amount, text, ...referencesOf(references!) },
    isBooked: mark![0] !== "E",
  };
}

/** Interest is reckoned in months of 30 days, so there is a 30 February. It stands for the month's end. */
function dateOf(year: number, month: string, day: string): string | undefined {
  const last = month === "02" && Number(day) <= 30 ? daysIn(year, 2) : Infinity;
  return dayOf(`${year}${month}${Number(day) > last ? last : day}`);
}

/** The payer's, then `//` and the bank's. Some banks pad the first to its full length, and go on with a name. */
function referencesOf(written: string): Pick<Entry, "reference" | "id" | "name"> {
  const cut = written.indexOf("//");
  if (cut !== -1) {
    return { reference: referenceOf(written.slice(0, cut)), id: referenceOf(written.slice(cut + 2)) };
  }
  const end = written.slice(0, REFERENCE_LENGTH).endsWith("  ") ? REFERENCE_LENGTH : written.length;
  return { reference: referenceOf(written.slice(0, end)), name: written.slice(end) };
}

export function balanceOf(text: string): { amount: string; currency?: string } | undefined {
  const [, mark, currency, written] = BALANCE.exec(text) ?? [];
  const amount = amountOf(written, mark === "D");
  return amount === undefined ? undefined : { amount, currency };
}

/** The sum in a `:90D:` or `:90C:`. */
export function totalOf(text: string, isOfDebits: boolean): string | undefined {
  return amountOf(TOTAL.exec(text)?.[1], isOfDebits);
}
