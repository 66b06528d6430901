// Files that pyarrow and DuckDB have written, by make_files.py.

import assert from "node:assert/strict";
import { assertFails, testWeir } from "../support/workspace.ts";

const file = (name) => `'${import.meta.dirname}/${name}.parquet'`;

testWeir("each type of Parquet keeps all of its digits", async ({ output }) => {
  const [first, second, third] = (await output(`weir union ${file("types")}`)).split("\n");
  assert.equal(
    first,
    '{"i64":9223372036854775807,"u64":18446744073709551615,"u32":4294967295,' +
      String.raw`"wide":123456789012345678901234567.890,"f32":1.1,"f64":0.1,"flag":true,"text":"a\"\\\n",` +
      '"blob":"plain","day":"2024-03-04","utc":"2024-03-04T09:30:00.123456789Z","local":"2024-03-04T09:30:00",' +
      '"clock":"09:30:00.000001","a.b":[[1,null],[]],"group":{"n":1.50},"map":{"2":"b","1":null}}',
  );
  assert.equal(
    second,
    '{"i64":-9223372036854775808,"u64":0,"u32":0,"wide":-0.005,"f32":"-Infinity","f64":"NaN","flag":false,' +
      String.raw`"text":"Zoë","blob":"\\xFF","day":"1969-12-31","utc":"1969-12-31T23:59:59.999999999Z",` +
      '"local":"2024-03-04T09:30:00.250","clock":"00:00:00","a.b":[],"group":{"n":null},"map":{}}',
  );
  assert.deepEqual(Object.values(JSON.parse(third)), Array(16).fill(null));
  assert.equal(
    await output(`weir union ${file("duckdb")}`),
    '{"small":-1.05,"long":9007199254740.993,"id":"0f8fad5b-d9cb-469f-a165-70867728950e","json":{"n": 1.50},' +
      '"span":"P14M0DT1.5S","ts":"2024-03-04T09:30:00Z"}\n',
  );
});

const ROWS = Array.from({ length: 300 }, (_, id) => ({
  id,
  name: id % 7 === 0 ? null : `n${id % 5}`,
  tags: Array(id % 3).fill(id),
}));

for (const codec of ["none", "gzip", "zstd", "brotli", "lz4"]) {
  testWeir(`several row groups of many pages are read in order, with ${codec}`, async ({ results }) => {
    assert.deepEqual(await results(`weir union ${file(`rows_${codec}`)}`), ROWS);
  });
}

testWeir("Parquet is told by its content, and a pipe of it needs its format", async ({ run, results }) => {
  await run(`cp ${file("rows_zstd")} a.csv; gzip < a.csv > b.parquet.gz`);
  for (
    const script of ["weir union a.csv", "weir union b.parquet.gz", "cat a.csv | weir union --format parquet"]
  ) {
    assert.deepEqual(await results(script), ROWS);
  }
  assertFails(await run("cat a.csv | weir union"), 1, "Parquet", "--format parquet");
  assert.deepEqual(await results("printf 'PAR1,b\\n1,2\\n' > c; weir union c"), [{ PAR1: "1", b: "2" }]);
});

testWeir("a Parquet file that is cut off fails", async ({ run }) => {
  assertFails(
    await run(`head -c 900 ${file("types")} > a; weir union a`),
    1,
    "a: the Parquet file is cut off",
  );
});

testWeir("inspect, --filter and --checkpoint read Parquet", async ({ output, values }) => {
  assert.match(await output(`weir inspect ${file("rows_zstd")}`), /parquet/);
  await output(`weir union ${file("rows_zstd")} --filter 'it.id > 297' --checkpoint saved -o out -q`);
  assert.deepEqual(values("out"), ROWS.slice(298));
});
