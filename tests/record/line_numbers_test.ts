import assert from "node:assert/strict";
import { LineNumbers } from "../../lib/record/line_numbers.ts";
import { testSeeds } from "../support/seeds.ts";

testSeeds("each row keeps its line, in whatever order rows are asked for", 20, (random) => {
  const numbers = new LineNumbers();
  const lines = [];
  for (let step = 0; step < 40; step++) {
    const first = (lines.at(-1) ?? 0) + random.pick([1, 1, 2, 7]);
    const count = random.integer(1, 5);
    numbers.add(first, count);
    for (let row = 0; row < count; row++) lines.push(first + row);
    const asked = random.integer(0, lines.length - 1);
    assert.equal(numbers.of(asked), lines[asked]);
  }
  assert.equal(numbers.count, lines.length);
  assert.deepEqual(lines.map((_, row) => numbers.of(row)), lines);
});
