import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { stream } from "./streams.ts";
import { assertAgreement, assertSameLines, ON_FLINK, workspace } from "./support.ts";

const bytes = (...parts) =>
  Uint8Array.from(
    parts.flatMap((part) => typeof part === "string" ? [...new TextEncoder().encode(part)] : part),
  );

Deno.test("the same lines are bad on Flink as locally, and --bad takes them with their line numbers", async () => {
  const wide = Array.from({ length: 20_000 }, (_, index) => `"f${index}":"\\n"`).join(",");
  const lines = [
    '\ufeff{"ts":1}',
    "",
    '{"ts":2} trailing',
    '{"ts":3},{"ts":4}',
    '{"ts":5}] [',
    '{"ts":6,}',
    '{"ts":07}',
    '{"ts":8,"s":"open}',
    '{"$watermark":null}',
    '{"other":"😀 \\"quoted\\""}',
    '{"ts":"2023-02-29"}',
    '{"ts":"2024-02-29"}',
    '{"ts":"2024-02-29T09:30"}',
    '{"ts":null}',
    '{"ts":1e40}',
    "[]",
    `{${wide},"ts":9}`,
    '{"ts":10,"s":"\ufffd"}',
  ];
  using space = workspace({ a: bytes(lines.join("\n"), '\n{"ts":11,"s":"', [0xff], '"}\n{"ts":12}') });
  const command = ["union", "a", "-t", "ts", "--time-unit", "ms"];
  assert.equal((await space.weir([...command, "-o", "local", "--bad", "local-bad"])).code, 0);
  const flink = await space.weir([...command, ...ON_FLINK, "-o", "flink", "--bad", "flink-bad"]);
  assert.equal(flink.code, 0, flink.stderr);
  assertSameLines(space.lines("flink"), space.lines("local"));
  const taken = (name) =>
    space.lines(name).map((line) => JSON.parse(line)).map(({ input, line, text }) =>
      `${input}:${line}: ${text}`
    );
  // A local run shows a byte that is not UTF-8 by its value.
  assertSameLines(taken("flink-bad").map((line) => line.replace("\ufffd", "\\xFF")), taken("local-bad"));
});

Deno.test("a record past one of Flink's limits is reported by name and the exit code is 3", async () => {
  const nested = (depth) => `{"k":"deep","v":1,"n":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  using space = workspace({
    a: [nested(32), nested(33), '{"k":{"a":1}}', '{"k":"\\ud800"}', '{"k":1e100}', '{"k":1,"v":1e-19}'],
  });
  const { code, stderr } = await space.weir([
    "aggregate",
    "a",
    "-k",
    "k",
    "--sum",
    "v",
    ...ON_FLINK,
    "-o",
    "out",
  ]);
  assert.equal(code, 3, stderr);
  assert.match(stderr, /^a:2: .*nested deeper than 32/m);
  assert.match(stderr, /^a:3: "k" is an object or an array/m);
  assert.match(stderr, /^a:4: "k" holds half a surrogate pair/m);
  assert.match(stderr, /^a:5: "k" has an exponent of more than 2 digits/m);
  assert.match(stderr, /^a:6: "v" has more than 18 digits/m);
  assert.match(stderr, /5 bad records/);
  assert.deepEqual(space.lines("out"), ['{"key":"deep","sum_v":1}']);
});

Deno.test("a compared number with a decimal comma is reported, and never called a mismatch", async () => {
  const amounts = (values) => values.map((v, k) => JSON.stringify({ k, v }));
  using space = workspace({
    a: amounts(["1,50", "1.234,5", "01.02.2024"]),
    b: amounts([1.5, 1234.5, "01.02.2024"]),
  });
  const command = ["reconcile", "a", "b", "-k", "k", "--compare", "v"];
  const { code, stderr } = await space.weir([...command, ...ON_FLINK, "-o", "out"]);
  assert.equal(code, 3, stderr);
  assert.match(stderr, /^a:1: "v" is a number written otherwise than 1234.56.*\na:2: "v" is a number/);
  assert.deepEqual(space.lines("out").map((line) => JSON.parse(line).status), [
    "right_only",
    "right_only",
    "matched",
  ]);
});

Deno.test("amounts that are written alike, and ids that look like amounts, are compared as locally", async () => {
  const records = (...values) => values.map((v, k) => JSON.stringify({ k, v }));
  using space = workspace({
    a: records("$7.00", "INV-001", "(1.50)"),
    b: records("$7.00", "INV-002", "none"),
  });
  await assertAgreement(space, ["reconcile", "a", "b", "-k", "k", "--compare", "v"]);
});

Deno.test("field names and paths that look like SQL or patterns stay text", async () => {
  const [key, value] = ["k') OR `1`=1; --\n\"é😀\\u0041$1", "(.*)\\E/* ${x} */'"];
  const input = "it's a ;-- é%20#?*.ndjson";
  const record = (k, v) => JSON.stringify({ [key]: k, [value]: v, k: "decoy" });
  using space = workspace({ [input]: [record("a", 1), record("a", 2), record("b", 4), record("b", "x")] });
  const command = ["aggregate", input, "-k", key, "--sum", value, "--final"];
  const { stderr } = await assertAgreement(space, command, { code: 3, output: "out'); DROP TABLE é" });
  assert.ok(stderr.includes(`${input}:4: ${JSON.stringify(value)} is not a number`), stderr);
});

Deno.test("a folder is read as its files in name order, gzip among them", async () => {
  const lines = stream({ seed: 7, count: 9000 });
  const text = (from, to) => lines.slice(from, to).join("\n") + "\n";
  using space = workspace({
    "whole": lines,
    "parts/1.ndjson": text(0, 4000),
    "parts/2.ndjson.gz": gzipSync(text(4000, 5000)),
    "parts/more/3.ndjson": text(5000),
    "empty": "",
  });
  const cogroup = (input) => ["cogroup", input, "empty", "-k", "k", "-w", "1h"];
  assert.equal((await space.weir([...cogroup("whole"), "-o", "local"])).code, 0);
  const flink = await space.weir([...cogroup("parts"), ...ON_FLINK, "-o", "flink"]);
  assert.equal(flink.code, 0, flink.stderr);
  assertSameLines(space.lines("flink"), space.lines("local"));
});

const FAILURES = [
  [
    "a missing input",
    "union nowhere",
    /Flink failed: FileNotFoundException: .*nowhere.*; name a path that every/,
  ],
  [
    "a key that no record has",
    "aggregate a -k user",
    /a: no record has the field "user".*fields seen: ts, v$/m,
  ],
  ["an input of only bad records", "union a -t when", /a:1: "when" is missing; every record is bad.*ts, v$/m],
  ["a bad record under --strict", "union mixed --strict", /mixed:2: not one JSON value/],
  ["times of two magnitudes", "union a -t ts", /a: .* some times are in s and some in ms.*--time-unit/],
  ["a sum that would overflow", "aggregate a --sum v", /a: the values of "v" add up to 1e18 or more/],
  [
    "dates that are written as digits",
    "union written -t day",
    /written: some times are strings such as "20240304"/,
  ],
  ["a point that groups digits", "aggregate written --sum n -q", /written: "n" has decimal commas/],
  [
    "an amount with a currency that is paired with a number",
    "reconcile written written -k day --compare price=paid",
    /--compare price: .* like "\$7.00" and "7"/,
  ],
  [
    "keyless records with no sink",
    "split mixed --by k --to split/{}",
    /mixed: 1 of its records .* add -o DIR/,
  ],
];

for (const [what, command, message] of FAILURES) {
  Deno.test(`${what} fails the run with one message, before anything is written`, async () => {
    using space = workspace({
      a: ['{"ts":1700000000,"v":9e17}', '{"ts":1700000000000,"v":9e17}'],
      mixed: ['{"k":1}', command.includes("--strict") ? "oops" : "{}"],
      written: ['{"day":"20240304","n":"1.200","price":"$7.00","paid":7}', '{"day":"20240305","n":"3,50"}'],
    });
    const output = command.startsWith("split") ? [] : ["-o", "out"];
    const { code, stderr } = await space.weir([...command.split(" "), ...ON_FLINK, ...output]);
    assert.equal(code, 1, stderr);
    assert.match(stderr, message);
    assert.equal(stderr.trimEnd().split("\n").length, 1, stderr);
    assert.deepEqual([...Deno.readDirSync(space.dir)].map(({ name }) => name).sort(), [
      "a",
      "mixed",
      "written",
    ]);
  });
}

Deno.test("a folder that already holds data is left as it is", async () => {
  using space = workspace({ a: ["1"], "out/notes.txt": ["keep me"] });
  const { code, stderr } = await space.weir(["union", "a", ...ON_FLINK, "-o", "out"]);
  assert.equal(code, 1);
  assert.match(stderr, /out: it already holds data; remove it, or name a new folder/);
  assert.deepEqual([...Deno.readDirSync(`${space.dir}/out`)].map(({ name }) => name), ["notes.txt"]);
});

Deno.test("--time Date,Time joins two fields, unless one has that very name", async () => {
  const records = [
    { Date: "2024-03-04", Time: "09:30:00" },
    { Date: " 2024-03-05 ", Time: " 10:00" },
    { Date: "2024-03-06", Time: null },
    { Date: "2024-03-07", Time: "" },
    { "Date,Time": "2024-03-08T11:00:00Z", Date: "2020-01-01", Time: "00:00" },
    { Date: "2024-03-09" },
  ];
  using space = workspace({ a: bytes(records.map((record) => `${JSON.stringify(record)}\n`).join("")) });
  const command = ["aggregate", "a", "-t", "Date,Time", "-w", "1m"];
  assert.equal((await space.weir([...command, "-o", "local", "--bad", "local-bad"])).code, 0);
  const flink = await space.weir([...command, ...ON_FLINK, "-o", "flink", "--bad", "flink-bad"]);
  assert.equal(flink.code, 0, flink.stderr);
  assert.equal(space.lines("flink").length, 5);
  assertSameLines(space.lines("flink"), space.lines("local"));
});
