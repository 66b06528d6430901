// Records that all compete for one another: one key, one day, and amounts that are equal or nearly so.

import { type Dataset, dice } from "../generate.ts";
import { FIRST_TIME, padded } from "./spelling.ts";

export const TOLERANCE = "0.02";

const SPACING = 100;
const DAY = 86_400_000;

type Side = "left" | "right";

export interface Shape {
  name: string;
  /** After the first time. By default the two sides keep step. */
  time?(row: number, side: Side, rows: number): number;
  /** By default they are all the same. */
  amount?(row: number, side: Side): string;
}

const chance = { left: dice("left"), right: dice("right") };

export const SHAPES: Shape[] = [
  { name: "random times", time: (row, side) => chance[side].below(row, DAY) },
  { name: "lefts before rights", time: (row, side, rows) => (side === "left" ? row : rows + row) * SPACING },
  { name: "near amounts that never agree", amount: (_row, side) => side === "left" ? "10.00" : "10.03" },
  {
    name: "amounts over five tolerances",
    amount: (row, side) => `10.${padded(chance[side].below(row, 1000), 4)}`,
  },
];

export function rivals({ name, time, amount }: Shape, rows: number): Dataset[] {
  return (["left", "right"] as const).map((side) => ({
    file: `${name} ${rows} ${side}.csv`.replaceAll(" ", "-"),
    rows,
    header: "id,ts,amount",
    line: (row, rows) =>
      `rent,${FIRST_TIME + (time?.(row, side, rows) ?? row * SPACING)},${amount?.(row, side) ?? "10.00"}`,
  }));
}
