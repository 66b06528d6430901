// aggregate adds amounts as 64-bit integers of one scale for as long as it can. No result may show where that ends.

import assert from "node:assert/strict";
import { Random } from "../fuzz/random.ts";
import { testWeir } from "../support/workspace.ts";

const SCALE = 12;
const COUNT = 60_000;

function unitsOf(text) {
  const [whole, decimals = ""] = text.split(".");
  return BigInt(whole + decimals.padEnd(SCALE, "0"));
}

const digits = (random, count) => random.list(count, count, () => random.integer(1, 9)).join("");
const AMOUNTS = {
  "the largest that a column holds": (random) => `${digits(random, 13)}.${digits(random, 2)}`,
  "of every length, scale and sign": (random) =>
    random.pick(["", "-"]) + digits(random, random.integer(1, 20)) +
    (random.chance(0.7) ? `.${digits(random, random.integer(1, SCALE))}` : ""),
};

for (const [kind, someAmount] of Object.entries(AMOUNTS)) {
  testWeir(`sums and extremes are exact for amounts that are ${kind}`, async (workspace) => {
    const random = new Random(1);
    const rows = random.list(COUNT, COUNT, () => [random.pick(["a", "a", "a", "b"]), someAmount(random)]);
    Deno.writeTextFileSync(workspace.path("in.csv"), ["k,v", ...rows, ""].join("\n"));
    const output = await workspace.output("weir aggregate in.csv -k k --sum v --min v --max v --final");

    const found = output.trimEnd().split("\n").map((line) => [
      JSON.parse(line).key,
      line.match(/-?\d[\d.]*/g).map(unitsOf),
    ]);
    const wanted = Map.groupBy(rows, ([key]) => key).entries().map(([key, ofKey]) => {
      const units = ofKey.map(([, amount]) => unitsOf(amount));
      const folds = [(a, b) => a + b, (a, b) => a < b ? a : b, (a, b) => a > b ? a : b];
      return [key, folds.map((fold) => units.reduce(fold))];
    });
    assert.deepEqual(new Map(found), new Map(wanted));
  });
}
