import assert from "node:assert/strict";
import { formatDecimal, parseDecimal } from "../../lib/record/decimal.ts";

Deno.test("decimals are exact on both sides of what a double holds", () => {
  for (let length = 1; length <= 20; length++) {
    const digits = "9".repeat(length);
    for (const text of [digits, `-${digits}`, `9.${digits}`, `${digits}.9`]) {
      assert.equal(formatDecimal(parseDecimal(text)), text);
    }
  }
});

Deno.test("a decimal has at least one digit and at most one point", () => {
  for (const text of ["", ".", "1.2.3", "1..2", "1.2.", "1,2", "1/2", "1:2"]) {
    assert.equal(parseDecimal(text), undefined, text);
  }
  assert.deepEqual([".5", "5.", "007.50"].map(parseDecimal).map(formatDecimal), ["0.5", "5", "7.5"]);
});
