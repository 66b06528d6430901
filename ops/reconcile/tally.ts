// What reconcile's results come to: how many have each status, and the sums of their amounts.

/** Equal for the two fields that are compared with each other. Those of `compare` have their index in it. */
export type Slot = number | string;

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

/** The sums of one compared field, as exact decimals in plain spelling. */
export interface FieldTotals {
  /** Its name on the left. */
  field: string;
  slot: Slot;
  /** Set only where the field is in several. It then has totals for each, and `NO_CURRENCY` may be one. */
  currency?: string;
  /** False for a member that only `compareAll` compares, and that has had whole numbers alone, as postcodes are. */
  looksLikeMoney: boolean;
  /** The most decimal places that one of its amounts had. */
  places: number;
  sums: Record<Status, { left: string; right: string }>;
  /** How many of its values were neither amounts nor missing, and so are in no sum of any currency. */
  unread: number;
}

export function byStatus<V>(valueOf: (status: Status) => V): Record<Status, V> {
  return Object.fromEntries(STATUSES.map((status) => [status, valueOf(status)])) as Record<Status, V>;
}

/** The members `totals` and `totals_by_currency`, if there are such totals. They are JSON text, to keep every digit. */
export function totalsMembers(totals: readonly FieldTotals[]): string[] {
  const { "": plain, ...others } = Object.groupBy(totals, ({ currency = "" }) => currency);
  const byCurrency = Object.keys(others).sort().map((code) =>
    `${JSON.stringify(code)}:${totalsJson(others[code]!)}`
  );
  return [
    ...plain ? [`"totals":${totalsJson(plain)}`] : [],
    ...byCurrency.length > 0 ? [`"totals_by_currency":{${byCurrency}}`] : [],
  ];
}

/** `{FIELD:{STATUS:{"left":SUM,"right":SUM}}}` */
function totalsJson(totals: readonly FieldTotals[]): string {
  const members = totals.map(({ field, sums }) => {
    const rows = STATUSES.map((status) =>
      `"${status}":{"left":${sums[status].left},"right":${sums[status].right}}`
    );
    return `${JSON.stringify(field)}:{${rows}}`;
  });
  return `{${members}}`;
}
