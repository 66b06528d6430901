import { deepStrictEqual as same, ok } from "node:assert/strict";
import type { InputSpec } from "../../lib/job.ts";
import { detectFormat } from "../../lib/formats/detect.ts";
import { bytesOf } from "./decode.ts";

const stdin: InputSpec = { name: "-", source: { kind: "stdin" } };
const file = (path: string): InputSpec => ({ name: path, source: { kind: "path", path } });
const stored = (text: string, spec = stdin) =>
  detectFormat(spec, bytesOf(text), { ended: true, stored: true });
const live = (text: string, ended = false) => detectFormat(stdin, bytesOf(text), { ended, stored: false });

Deno.test("options come before the extension, and the extension before the text", () => {
  same(stored("{}", { ...file("a.csv"), format: "json" }), "json");
  same(stored("{}", { ...file("a.ndjson"), columns: ["a"] }), "text");
  same(stored("{}", { ...file("a.TSV"), columns: ["a"] }), "tsv");
  same(stored("{}", file("a.b.Csv.GZ")), "csv");
  same(stored("{}", file("a.tab")), "tsv");
  same(stored("{\n}", file("a.jsonl")), "ndjson");
  same(stored("{}", file("a.csv/b.json")), "ndjson");
});

const TEXTS = {
  ndjson: [
    "",
    '\n \n{"a":1}',
    '["p1","click"]\n',
    "[]\n",
    '"a,b"\n"c,d"\n',
    "7\n",
    '{"a":\n{"a":2}\n',
    '{\n{"a":2}\n',
    '{"a":"x\n{"a":2}\n',
    'ser":"a","b":"c"}\n{"a":2}\n',
    'Hello, world\n{"a":2}\n',
  ],
  json: [
    '{\r\n  "a": 1\r\n}',
    '[{"a":1}]\n',
    '[\n{"a":1}\n]\n',
    "[\n[1]\n]",
    '{"a":[\n  {"b":1}\n]}',
    "// x\n{\n}",
  ],
  csv: ["a,b", "a;b\r1;2\r", '"a"\t"b"\n1\t2\n', "Title\n\nK;TS\nx;1\n", "sep=;\n", "id,name\n{12-34},x\n"],
};

for (const [format, texts] of Object.entries(TEXTS)) {
  Deno.test(`${format} is detected in a file, and in a pipe wherever the chunks end`, () => {
    for (const text of texts) {
      same([text, stored(text), live(text, true)], [text, format, format]);
      for (let length = 0; length <= text.length; length++) {
        ok([undefined, format].includes(live(text.slice(0, length))), text.slice(0, length));
      }
    }
  });
}

Deno.test("a live input is decided once a record is whole", () => {
  same(['{"a":1}\n', '[{"a":1}', '{\n"a":1\n}', "a,b\n1,2\n"].map((text) => live(text)), [
    "ndjson",
    "json",
    "json",
    "csv",
  ]);
});

Deno.test("a file with an array of objects on each line is ndjson", () => {
  same(stored('[{"a":1}]\n[{"a":2}]\n'), "ndjson");
  same(stored('[{"a":\n[{"a":2}]\n'), "ndjson");
  same(stored('[{"a":1},\n{"a":2}]\n'), "json");
});

Deno.test("a first line that is longer than the head still gets a verdict", () => {
  const long = `{"a":"${"x".repeat(70_000)}`;
  same(live(long), "ndjson");
  same(detectFormat(stdin, bytesOf(long), { ended: false, stored: true }), "ndjson");
  same(detectFormat(stdin, bytesOf(`[${long}`), { ended: false, stored: true }), "json");
});
