import assert from "node:assert/strict";
import { compileExpression } from "../../lib/expression/compile.ts";

function run(source, it) {
  const warnings = [];
  const value = compileExpression("--filter", source, { warn: (message) => warnings.push(message) })(it);
  return { value, warnings };
}

Deno.test("millis reads the durations that logs write", () => {
  const durations = {
    "250ms": 250,
    "1.5s": 1500,
    "1.001s": 1001,
    "1m30s": 90_000,
    "1h0m0.5s": 3_600_500,
    "-2 s": -2000,
    "80µs": 0.08,
    "80us": 0.08,
    "1500ns": 0.0015,
    "1d": 86_400_000,
    "0": 0,
  };
  assert.deepEqual(run("it.map(millis)", Object.keys(durations)).value, Object.values(durations));
});

Deno.test("millis gives no number for a missing value, and refuses one without a unit", () => {
  assert.deepEqual(run("it.map(millis)", [undefined, null, "", "-"]).value, Array(4).fill(undefined));
  for (const value of [250, "250", "5mo", "fast"]) {
    assert.throws(() => run("millis(it)", value), /no duration/);
  }
});

Deno.test("a comparison that meets a duration names millis", () => {
  assert.match(run("it.took > 100", { took: "1.5s" }).warnings[0], /"1.5s".*millis\(it.took\)/);
  assert.match(run("it.took >= '1s'", { took: "5m" }).warnings[0], /millis\(it.took\)/);
  assert.deepEqual(run("millis(it.took) > 100", { took: "1.5s" }), { value: true, warnings: [] });
});

Deno.test("JSON.parse keeps long integers, and JSON.stringify writes them again", () => {
  const json = '{"id":9007199254740993,"n":[1.5,-9007199254740993]}';
  assert.equal(run("JSON.parse(it).id", json).value, 9007199254740993n);
  assert.equal(
    run("JSON.parse(it, (name, value) => name === 'id' ? `${value}` : value).id", json).value,
    "9007199254740993",
  );
  assert.equal(run("JSON.stringify(JSON.parse(it))", json).value, json);
  assert.equal(run("JSON.stringify(JSON.parse(it), (_, value) => value)", json).value, json);
  assert.equal(run("JSON.stringify(it, ['a'], 1)", { a: 1, b: 2 }).value, '{\n "a": 1\n}');
});
