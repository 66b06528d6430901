// Records that all share one amount or one day, for `--similar` and `--many`.

import { type Dataset, dice } from "../generate.ts";
import { garbled, nameOf } from "./payees.ts";
import { FIRST_TIME, isoTime, plainAmount } from "./spelling.ts";

const DAY = 86_400_000;

export interface Crowd {
  name: string;
  options: string;
  days: number;
  /** By default they are all the same. */
  cents?(row: number, side: string): number;
}

const [price, day, place] = [dice("price"), dice("day"), dice("place")];
const anyCents = (row: number): number => 100 + price.below(row, 200_000);

export const CROWDS: Crowd[] = [
  { name: "`--similar`, one amount and one day", options: "--within 3cd --similar name", days: 1 },
  { name: "`--similar`, one amount", options: "--within 3cd --similar name", days: 30 },
  { name: "`--similar`, one day", options: "--within 3cd --similar name", days: 1, cents: anyCents },
  { name: "`--many`, one amount", options: "--between 0..3cd --many left", days: 30 },
  {
    name: "`--many`, one day",
    options: "--between 0..3cd --many left",
    days: 1,
    cents: (row, side) => side === "left" ? anyCents(row) : anyCents(row) + anyCents(row + 1),
  },
];

export function crowdOf({ name, days, cents }: Crowd, rows: number): Dataset[] {
  return ["left", "right"].map((side) => ({
    file: `${name} ${rows} ${side}.csv`.replace(/[^\w.]+/g, "-").replace(/^-/, ""),
    rows,
    header: "date,amount,name",
    place: side === "right" ? (row) => place.below(row, 2 ** 30) : undefined,
    line: (row) =>
      `${isoTime(FIRST_TIME + day.below(row, days) * DAY).slice(0, 10)},${
        plainAmount(cents?.(row, side) ?? 1000)
      },` +
      (side === "left" ? nameOf(row) : garbled(nameOf(row), row)),
  }));
}
