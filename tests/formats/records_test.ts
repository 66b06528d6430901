import { deepStrictEqual as same, match, ok } from "node:assert/strict";
import { bytesOf, collect, Collector, decodeEveryWay, open, outline } from "./decode.ts";

const data = { format: "json", records: "data" };

Deno.test("--records reads that array of each value, and nothing else in it", async () => {
  const first = '{"a":{"data":[0]},"b":"\\"data\\":[","c":[{"data":[0]}],"data":[{"n":1.50},2,[3]],"z":[{}]}';
  same(await outline(`${first}\n{ "data" : [ ] }{\n "d\\u0061ta": [\n  {"data": [4]}\n ]\n}`, data), [
    '{"n":1.50}',
    "2",
    "[3]",
    '{"data":[4]}',
  ]);
});

Deno.test("the field may be a path, may hold dots, and may differ in letter case", async () => {
  const text =
    '{"hits":{"total":{"hits":[0]},"hits":[1]},"x":{"hits":[0]}} {"hits.hits":[2]} {"Hits":{"HITS":[3]}}';
  same(await outline(text, { ...data, records: "hits.hits" }), ["1", "2", "3"]);
});

Deno.test("an array of pages gives the records of each", async () => {
  same(await outline('[{"data":[1]},{"next":1},{"data":[2,3]}]\n[]', data), ["1", "bad@1", "2", "3"]);
});

Deno.test("a value without the array is bad, and the message names the array that it has", async () => {
  const rows = await decodeEveryWay('{"é":1,"items":[{"a":1}]}\n{"data":null}\n7\n{"data":[1]}', data);
  match(rows[0].error, /no array "data".*--records items/);
  same(rows.map(({ text, json }) => json ?? text), ['{"é":1,"items":[{"a":1}]}', '{"data":null}', "7", "1"]);
});

Deno.test("a watermark line passes between the values", async () => {
  same(await outline('{"data":[1]}\n{"$watermark": 5}\n', data), ["1", '{"$watermark":5}']);
});

Deno.test("wherever a page is cut off, that is reported and the next page is read", async () => {
  const page = '{"n":"x","data":[{"a":1},{"a":2}],"next":{"b":null}}';
  for (let length = 1; length < page.length; length++) {
    const cut = page.slice(0, length);
    ok((await outline(cut, data)).some((row) => row.startsWith("bad")), cut);
    const rows = await outline(`${cut}\n{"data":[8]}\n{"data":[9]}\n`, data);
    ok(rows.some((row) => row.startsWith("bad")), cut);
    // Where a record is due, the next page cannot be told from one.
    if (/[[}],$|\[$/.test(cut)) continue;
    same([cut, rows.at(-1)], [cut, "9"]);
    ok(!rows.some((row) => row.includes("data")), cut);
  }
});

Deno.test("a damaged record costs only itself", async () => {
  same(await outline('{"data":[\n{"a":1},\n{"a" 2},\n{"a":3}\n]}', data), ['{"a":1}', "bad@3", '{"a":3}']);
});

Deno.test("neither the array nor the members beside it are held, whatever --max-record", async () => {
  const [sink, decoder] = [new Collector(), await open({ ...data, maxRecord: 100 })];
  for (const text of ['{"other":[', "0,".repeat(1000), '0],"data":[', '{"a":1},'.repeat(1000)]) {
    decoder.push(bytesOf(text), sink);
    same(decoder.resumePoint().pending, 0);
  }
  same(sink.rows.filter(({ json }) => json).length, 1000);
});

Deno.test("an input that is one object around records gets a warning that names the fullest array", async () => {
  const warnings = async (text, format) => [...(await collect(text, { format })).warnings];
  const wrapped = '{"errors":[{}],"result":{"the rows":[{"a":[{},{},{}]},{}]}}';
  for (const format of ["json", "ndjson"]) {
    match((await warnings(`\n${wrapped}\n\n`, format))[0], /^in: .* --records 'result.the rows'$/);
    for (const text of [`${wrapped}\n${wrapped}`, '{"a":[1],"b":[]}', '{"a":"[{"}', `[${wrapped}]`]) {
      same(await warnings(text, format), []);
    }
  }
});

Deno.test("such an object that is too long to be a record names --records too", async () => {
  const [{ error }] = await decodeEveryWay('{"data":[{"a":1},{"a":2}]}', { format: "json", maxRecord: 20 });
  match(error, /--max-record.*--records data/);
});
