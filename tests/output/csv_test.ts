import assert from "node:assert/strict";
import { assertFails, testWeir, testWeirWith } from "../support/workspace.ts";
import { readCsv, testReadingBack } from "./readers.ts";

const AS_CSV = "weir union - --output-format csv";
const AWKWARD = [
  'say "hi", twice',
  "two\nlines",
  "cr\r\nlf",
  " blanks ",
  "tab\there",
  "é😀",
  "back\\slash",
  "",
];

testWeir("the extension decides the format, unless the flag does", async ({ output, read }) => {
  const written = async (
    path,
    flags = "",
  ) => (await output(`weir union - -o ${path} ${flags}`, { a: 1, b: 2 }), read(path));
  assert.equal(await written("x.CSV"), "a,b\n1,2\n");
  assert.equal(await written("x.tsv"), "a\tb\n1\t2\n");
  assert.equal(await written("x.csv.txt"), '{"a":1,"b":2}\n');
  assert.equal(await written("x.csv", "--output-format ndjson"), '{"a":1,"b":2}\n');
  assert.equal(await written("x.tsv", "--output-format csv --output-delimiter ';'"), "a;b\n1;2\n");
});

testWeir("a name that promises another format gets a warning", async ({ run, output, read }) => {
  for (const name of ["x.xls", "x.parquet", "x.csv.zst"]) {
    const { code, err } = await run(`weir union - -o ${name}`, { a: 1 });
    assert.equal(code, 0);
    assert.ok(err.includes(`${name}: it will hold plain NDJSON`), err);
    assert.equal(read(name), '{"a":1}\n');
  }
  await output("weir union - -o x.xls --output-format ndjson", { a: 1 });
});

testWeir("columns are all dotted paths, with one object's members together", async ({ output }) => {
  const results = [{ id: 1, to: null, tags: ["a", "b"] }, { to: { city: "Oslo" }, note: null }, {
    to: { zip: "0150" },
  }];
  assert.equal(
    await output(AS_CSV, ...results),
    'id,to.city,to.zip,tags,note\n1,,,"[""a"",""b""]",\n,Oslo,,,\n,,0150,,\n',
  );
});

testWeir("two members with one dotted path get a column each", async ({ output }) => {
  assert.equal(await output(AS_CSV, { "a.b": 1, a: { b: 2 }, "a.b_2": 3 }), "a.b,a.b_3,a.b_2\n1,2,3\n");
});

testWeir("numbers keep their spelling", async ({ output }) => {
  assert.equal(
    await output(AS_CSV, '{"a":10.50,"b":9007199254740993,"c":-1E3}'),
    "a,b,c\n10.50,9007199254740993,-1E3\n",
  );
});

testWeir("arrays and other values are rows with no header", async ({ output }) => {
  const select = (expression) =>
    output(`${AS_CSV} --select '${expression}'`, { a: 1, b: "x,y" }, { a: null });
  assert.equal(await select("[it.a, it.b, {c: 1}]"), '1,"x,y","{""c"":1}"\n,,"{""c"":1}"\n');
  assert.equal(await select("it.a"), '1\n""\n');
});

testWeir("no results give an empty file", async ({ output, read }) => {
  await output("echo old > x.csv; weir union - --where false -o x.csv", { a: 1 });
  assert.equal(read("x.csv"), "");
});

testReadingBack("what could be a formula gets a quote, and an amount does not", async ({ output, path }) => {
  const formulas = [
    "=1+1",
    "+SUM(A1)",
    "-2+3",
    "@home",
    "\t1",
    "\r1",
    "-",
    "-1.2.3",
    "=5",
    "-cmd|' /C calc'!A0",
  ];
  const harmless = ["-5.00", "+7", "-1,200.50", "-$1,200.50", "+ $1.00", "-7,25", "-1,234", "a=b", "'x"];
  await output("weir union - -o x.csv", ...[...formulas, ...harmless].map((text) => ({ "=name": text })));
  assert.deepEqual(readCsv(path("x.csv")).flat(), [
    "'=name",
    ...formulas.map((text) => `'${text}`),
    ...harmless,
  ]);
});

testReadingBack("Python and weir read awkward text back as it was", async ({ output, results, path }) => {
  const records = AWKWARD.map((text, id) => ({ id: String(id), "the, name": text }));
  for (const [name, delimiter] of [["x.csv", ","], ["x.tsv", "\t"]]) {
    await output(`weir union - -o ${name}`, ...records);
    assert.deepEqual(readCsv(path(name), delimiter), [
      Object.keys(records[0]),
      ...records.map(Object.values),
    ]);
    assert.deepEqual(await results(`weir union ${name}`), records);
  }
});

testWeirWith(["mlr"], "Miller reads the CSV back, nested as it was", async ({ results }) => {
  // Miller makes every CRLF an LF.
  const records = AWKWARD.filter((text) => !text.includes("\r")).map((text) => ({
    id: "a",
    left: { text },
  }));
  assert.deepEqual(await results(`${AS_CSV} | mlr --icsv --ojsonl cat`, ...records), records);
});

testWeir("weir's own times are ISO 8601 in --tz, and no others are", async ({ output, write }) => {
  const times = ["2024-03-31T00:30:00.007Z", "2024-03-31T01:30:00Z", "1969-12-31T23:59:59.999Z"];
  write("a", ...times.map((time) => ({ k: 1, ts: Date.parse(time), start: 5 })));
  const csv = async (command) =>
    (await output(`weir ${command} --time-unit ms --output-format csv`)).split("\n");
  assert.deepEqual((await csv("asof-join a /dev/null --tz Europe/Berlin")).slice(0, -1), [
    "key,ts,left.k,left.ts,left.start,right",
    ",1970-01-01T00:59:59.999+01:00,1,-1,5,",
    ",2024-03-31T01:30:00.007+01:00,1,1711845000007,5,",
    ",2024-03-31T03:30:00.000+02:00,1,1711848600000,5,",
  ]);
  assert.equal(
    (await csv("aggregate a --window 1d --tz -03:30 --count"))[2],
    ",2024-03-30T23:59:59.999-03:30,2024-03-30T00:00:00.000-03:30,2024-03-31T00:00:00.000-03:30,2",
  );
  assert.equal((await csv("aggregate a --window 1d --count"))[1].split(",")[3], "1970-01-01T00:00:00.000Z");
  assert.equal((await csv("union a -t ts"))[1], "1,-1,5");
  assert.equal((await csv("asof-join a a --select '{ts: it.left.start}'"))[1], "5");
});

testWeir("late and bad records stay NDJSON", async ({ run, values }) => {
  await run(`${AS_CSV} --bad bad.csv`, { a: 1 }, "{");
  assert.equal(values("bad.csv")[0].line, 2);
});

testWeir("what a table has no place for is refused before anything is written", async ({ run, list }) => {
  const refused = async (flags, ...parts) =>
    assertFails(await run(`weir union - -t ts ${flags}`), 2, ...parts);
  await refused("-o x.csv --emit-watermarks", "--emit-watermarks", "--output-format ndjson");
  await refused("-o x.csv --bad x.csv", "x.csv", "its own sink");
  await refused("--output-format csv --late -", "stdout", "its own sink");
  await refused("-o x.tsv --output-delimiter ';'", "--output-format csv");
  await refused(`-o x.csv --output-delimiter '"'`, "quote");
  assert.deepEqual(list(), []);
});
