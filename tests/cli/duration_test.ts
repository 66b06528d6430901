import assert from "node:assert/strict";
import { formatDuration, parseDuration } from "../../lib/time/duration.ts";

Deno.test("durations have units, fractions, several parts and a sign", () => {
  const cases = {
    "250ms": 250,
    "5s": 5000,
    "1.5m": 90_000,
    "2h": 7_200_000,
    "1d": 86_400_000,
    "1h30m": 5_400_000,
    "1m5ms": 60_005,
    ".5s": 500,
    "-1h30m": -5_400_000,
    "+1s": 1000,
  };
  for (const [text, value] of Object.entries(cases)) assert.equal(parseDuration(text), value, text);
});

Deno.test("fractions are exact, and zero is never negative", () => {
  assert.equal(parseDuration("1.001s"), 1001);
  for (const text of ["0", "-0", "-0s"]) assert.equal(parseDuration(text), 0);
});

Deno.test("what is no duration is refused with the cause", () => {
  const cases = {
    "5": /no unit/,
    "1.5ms": /finer than a millisecond/,
    "100000001d": /too long/,
    "": /not a duration/,
    "5sec": /not a duration/,
    "1h30": /not a duration/,
    "1 s": /not a duration/,
    "--1s": /not a duration/,
  };
  for (const [text, message] of Object.entries(cases)) {
    assert.throws(() => parseDuration(text), { name: "RangeError", message }, text);
  }
});

Deno.test("a formatted duration is short and reads back exactly", () => {
  assert.deepEqual([0, 999, 1500, 5_400_000].map(formatDuration), ["0", "999ms", "1.5s", "1h30m"]);
  for (let value = 1; value < 8.64e15; value = Math.ceil(value * 1.07)) {
    assert.equal(parseDuration(formatDuration(value)), value);
    assert.equal(parseDuration(formatDuration(-value)), -value);
  }
});
