import { deepStrictEqual as same, match, ok } from "node:assert/strict";
import { bytesOf, Collector, decode, decodeEveryWay, open, outline } from "./decode.ts";

const json = { format: "json" } as const;
const pretty = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

Deno.test("json drops whitespace between tokens and keeps the tokens as written", async () => {
  same(
    await decodeEveryWay(
      '{\r\n "a b" : 10.50,\r\n "\\u00e9\\\\": [ 9007199254740993 ]\r\n}\r\n\r\n"x \\" y" 1e3',
      json,
    ),
    [
      { line: 1, json: '{"a b":10.50,"\\u00e9\\\\":[9007199254740993]}' },
      { line: 6, json: '"x \\" y"' },
      { line: 6, json: "1e3" },
    ],
  );
});

Deno.test("an array that starts with an object holds records, and any other is a record", async () => {
  same(await outline('[ {"a":1}, 2, [3] ]\n[{"a":4}]', json), ['{"a":1}', "2", "[3]", '{"a":4}']);
  same(await outline('[\n 1,\n {"a":1}\n]', json), ['[1,{"a":1}]']);
});

Deno.test("an empty array is no record alone or beside arrays of records, and is one among other values", async () => {
  same(await outline("[ ]\n", json), []);
  same(await outline('[]\n[{"a":1}]\n[]', json), ['{"a":1}']);
  same(await outline("[]\n[1]\n[]", json), ["[]", "[1]", "[]"]);
});

Deno.test("json never glues two tokens together", async () => {
  same(await outline('[1 2]\n{"a":tr ue}\n3 4', json), ["bad@1", "bad@2", "3", "4"]);
});

Deno.test("a damaged value is one bad row with its whole text, and the next is read", async () => {
  const damaged = '{\n  "a": 1\n  "b": [\n    {\n      "c": 2\n    }\n  ]\n}';
  same(await decodeEveryWay(`${damaged}\n${pretty({ d: 3 })}`, json), [
    { line: 1, error: "invalid JSON: expected a comma or } on line 3", text: damaged },
    { line: 9, json: '{"d":3}' },
  ]);
});

Deno.test("a value that is cut off anywhere does not take the next one with it", async () => {
  const whole = pretty({ a: [1, { b: "x" }], c: "y" });
  for (let length = 1; length < whole.length - 1; length++) {
    const text = `${whole.slice(0, length)}\n${pretty({ n: 1 })}${pretty({ n: 2 })}`;
    same(await outline(text, json), ["bad@1", '{"n":1}', '{"n":2}']);
  }
});

Deno.test("a damaged element costs only itself, in any layout", async () => {
  const records = [{ a: 1 }, { a: "X" }, { a: 3 }];
  for (const [text, line] of [[pretty(records), 5], [JSON.stringify(records), 1]] as const) {
    same(await outline(text.replace('"X"', "1 2"), json), ['{"a":1}', `bad@${line}`, '{"a":3}']);
  }
  same(await outline('[\n{"a":"x},\n{"a":2},\n{"a":\n]', json), ["bad@2", '{"a":2}', "bad@4"]);
});

Deno.test("stray text is bad, and no part of it becomes a record", async () => {
  same(await outline(`// exported 2024\n${pretty({ a: 1 })}"name": 5\n7`, json), [
    "bad@1",
    '{"a":1}',
    "bad@5",
    "7",
  ]);
});

Deno.test("an array that is cut off is reported once, after its whole records", async () => {
  for (const tail of ["", ",", ',{"a"', ",12"]) {
    const rows = await decodeEveryWay(`[{"a":1}${tail}`, json);
    same(rows.map((row) => row.json), ['{"a":1}', undefined]);
    match(rows[1]!.error!, /written to the end/);
  }
  same(await outline('[\n  {"a":1}\n[\n  {"a":2}\n]', json), ['{"a":1}', "bad@3", '{"a":2}']);
});

Deno.test("a missing or extra comma between records is reported and loses none", async () => {
  same(await outline('[{"a":1}\n{"a":2},\n]', json), ['{"a":1}', "bad@2", '{"a":2}', "bad@3"]);
});

Deno.test("a record past --max-record is one bad row", async () => {
  const long = { a: "}".repeat(300), b: [{ c: 1 }] };
  for (
    const text of [pretty([long, { d: 1 }]), pretty(long) + pretty({ d: 1 }), `"${"x".repeat(300)}" {"d":1}`]
  ) {
    const rows = await decodeEveryWay(text, { ...json, maxRecord: 250 });
    same(rows.map((row) => row.json), [undefined, '{"d":1}']);
    match(rows[0]!.error!, /--max-record/);
    ok(rows[0]!.text!.length <= 201);
  }
  same(await outline("[1] [12] 123 1234", { ...json, maxRecord: 3 }), ["[1]", "bad@1", "123", "bad@1"]);
});

Deno.test("nesting of 512 is read and of 513 is one bad row", async () => {
  const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
  const rows = await decode(`${nested(513)}\n${nested(512)}`, json);
  same(rows.map((row) => row.json), [undefined, nested(512)]);
  match(rows[0]!.error!, /512/);
});

Deno.test("an element is given before its array ends", async () => {
  const sink = new Collector();
  (await open({ ...json, stored: false })).push(bytesOf('[{"a":1}'), sink);
  same(sink.rows, [{ line: 1, json: '{"a":1}' }]);
});
