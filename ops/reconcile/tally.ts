// What reconcile's results come to: how many have each status, and the sums of their amounts.

import type { DecimalSum } from "../../lib/record/decimal_sum.ts";
import type { Slot } from "./results.ts";

export const STATUSES = ["matched", "mismatched", "left_only", "right_only"] as const;
export type Status = typeof STATUSES[number];
export type Tally = Record<Status, number>;

/** ISO 4217's code for none. */
export const NO_CURRENCY = "XXX";

/** What one pass has matched. Like the whole tally it counts results, of which a group has several. */
export interface PassTally {
  matched: number;
  mismatched: number;
  /** Under `many`: its groups, and how often there were too many records to search for a set that agrees. */
  groups: number;
  searchesLeftOut: number;
  /** The results that rest on a guess. */
  guesses: number;
}

/** The running sums of each compared field, as plain data that a checkpoint keeps. */
export type Sums = Map<string | number, FieldSums>;

export interface FieldSums {
  field: string;
  /** By input, like `currencies`. */
  sums: Record<Status, DecimalSum[]>;
  currencies: (string | undefined)[];
  mixesCurrencies: boolean;
  /** How many of its values were amounts, and how many were something else. */
  amounts: number;
  unread: number;
}

/** The sums of one compared field, as exact decimals in plain spelling. */
export interface FieldTotals {
  /** Its name on the left. */
  field: string;
  slot: Slot;
  /** Set only where the field is in several. It then has totals for each, and `NO_CURRENCY` may be one. */
  currency?: string;
  /** False for a member that only `compareAll` compares, and that has had whole numbers alone, as postcodes are. */
  looksLikeMoney: boolean;
  sums: Record<Status, { left: string; right: string }>;
  /** How many of its values were neither amounts nor missing, and so are in no sum. */
  unread: number;
}

export function byStatus<V>(valueOf: (status: Status) => V): Record<Status, V> {
  return Object.fromEntries(STATUSES.map((status) => [status, valueOf(status)])) as Record<Status, V>;
}

/** `{FIELD:{STATUS:{"left":SUM,"right":SUM}}}`, with every digit of each sum. */
export function totalsJson(totals: readonly FieldTotals[]): string {
  const members = totals.map(({ field, sums }) => {
    const rows = STATUSES.map((status) =>
      `"${status}":{"left":${sums[status].left},"right":${sums[status].right}}`
    );
    return `${JSON.stringify(field)}:{${rows}}`;
  });
  return `{${members}}`;
}
