// What the statement formats share: the members of a record, and how amounts, dates and texts are written in it.

import type { Header, RowSink } from "../decoder.ts";
import { NOT_UTF8 } from "../faults.ts";

/** One payment. An entry is one, or a batch of them. */
export interface Payment {
  amount?: string;
  currency?: string;
  /** The bank's own. */
  id?: string;
  /** The one that the payer gave. */
  reference?: string;
  /** The other party. */
  name?: string;
  text?: string;
}

export interface Entry extends Payment {
  date?: string;
  value_date?: string;
  account?: string;
  details?: Payment[];
}

const MEMBERS = [
  "date",
  "value_date",
  "amount",
  "currency",
  "account",
  "id",
  "reference",
  "name",
  "text",
] as const;
const PAYMENT_MEMBERS = ["amount", "currency", "id", "reference", "name", "text"] as const;

export const HEADER: Header = { line: 0, columns: [...MEMBERS] };
export const NOT_BOOKED = "not booked";
export const GET_A_WHOLE_COPY = "download it again";

export function entryJson(entry: Entry): string {
  const record: Record<string, unknown> = membersOf(entry, MEMBERS);
  if (entry.details) record.details = entry.details.map((payment) => membersOf(payment, PAYMENT_MEMBERS));
  return JSON.stringify(record);
}

function membersOf<Name extends string>(
  values: { [name in Name]?: string },
  names: readonly Name[],
): Record<string, string | null> {
  const members: Record<string, string | null> = {};
  for (const name of names) members[name] = values[name]?.trim() || null;
  return members;
}

/** `written` has digits and at most one decimal mark of either kind. Its decimals stay as they are. */
export function amountOf(written: string | undefined, isNegative: boolean): string | undefined {
  const [, whole, fraction = ""] = /^(?=[.,]?\d)(\d{0,40})(?:[.,](\d{0,40}))?$/.exec(written ?? "") ?? [];
  if (whole === undefined) return undefined;
  const sign = isNegative && /[1-9]/.test(written!) ? "-" : "";
  return `${sign}${whole.replace(/^0+/, "") || "0"}${fraction && `.${fraction}`}`;
}

/** The day with which `written` starts, as in `2024-03-04` or `20240304`. A time and zone after it do not move it. */
export function dayOf(written: string | undefined): string | undefined {
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)/.exec(written ?? "") ?? [];
  const isValid = Number(month) >= 1 && Number(month) <= 12 && Number(day) >= 1 &&
    Number(day) <= daysIn(Number(year), Number(month));
  return isValid ? `${year}-${month}-${day}` : undefined;
}

export function daysIn(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

/** Without the words that banks write where there is none. */
export function referenceOf(written: string | undefined): string | undefined {
  return /^\s*(?:NONREF|NOT ?PROVIDED|[EKMP]REF\+?|0*)\s*$/.test(written ?? "") ? undefined : written;
}

/** A statement's dates and amounts are ASCII, so letters that do not decode cost no record. */
export function warnOfEncoding(name: string, rows: RowSink, line: number): void {
  rows.warn(`${name}:${line}: some letters are read as \ufffd, as the text is ${NOT_UTF8}`);
}
