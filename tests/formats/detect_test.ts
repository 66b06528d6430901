import { deepStrictEqual as same, match, ok, throws } from "node:assert/strict";
import type { InputSpec } from "../../lib/job.ts";
import { detectFormat, hintWhileUndecided } from "../../lib/formats/detect.ts";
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
  clf: ['192.0.2.1 - - [04/Mar/2024:09:30:00 +0000] "GET /a,b HTTP/1.1" 200 1\n'],
  syslog: [
    "Mar  4 09:30:00 web su: a, b\nMar  4 09:30:01 web su: c, d\n",
    "Mar  4 09:30:00 web su[1]: failed\n\tat f(a,b)\n\tat g(c,d)\nCaused by x\n",
    "2024-03-04T09:30:00.1+01:00 web su: up\n",
    "<13>1 2024-03-04T09:30:00Z web su - - - up\n",
  ],
  logfmt: ['ts=1 msg="a, b"\nts=2 msg="c, d"\n'],
  zeek: ["#separator \\x09\n#set_separator\t,\n#fields\ta\tb\n1\t2\n"],
  w3c: ["#Software: Server 1, or so\n#Fields: date time\n2024-03-04 09:30:00\n"],
  csv: [
    "id, name\n1, Ann\n",
    'id,note\n1,"two\nlines"\n',
    "id,name\n1,Ann\ncut\noff\n",
    "Title\ndate,payee,amount\n",
    "2024-03-04,Shop\n2024-03-05,Rent\n",
    "Shop;04.03.2024;1,50\n",
    "a,b",
    "a;b\r1;2\r",
    '"a"\t"b"\n1\t2\n',
    "Title\n\nK;TS\nx;1\n",
    "sep=;\n",
    "id,name\n{12-34},x\n",
  ],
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

const NO_TABLES = [
  "hello world\na; b\n",
  "Hello, World!\n",
  "Hello, World!\nHow are you?\nGoodbye, World!\n",
  "2024-03-04 09:30:00,123 INFO up\n2024-03-04 09:30:01,456 INFO down\n",
  "20240304.093000,123:INFO:up\n20240304.093001,456:INFO:down\n",
  "2024-03-04T09:30:00Z INFO server: up, and well\n2024-03-04T09:30:01Z WARN server: slow, but up\n",
  "1709544600000 Hello,World\n1709544601000 Bye,World\n",
  "[2024-03-24] a,b\n[2024-03-25] c,d\n",
  "web-1  | starting\nweb-1  | ready\n",
  "failed\n  at f(a,b)\n  at g(c,d)\n",
  "login [smb,null] by ann\nlogin [smb,null] by bob\n",
  "user=ann,n=1\nuser=bob,n=2\n",
  "use shop;\nSET n=1;\n",
  "1,2\n3,4\n",
];

Deno.test("text of no known format is no table for holding a delimiter, and the message names the ways to read it", () => {
  for (const text of NO_TABLES) {
    throws(() => stored(text), /--columns.*--pattern.*--format text/, text);
    throws(() => live(text, true), /--format text/, text);
    same([text, live(text)], [text, undefined]);
  }
});

Deno.test("a file is judged by most of its first lines", () => {
  same(stored('level=info msg=starting\n{"a":1}\n{"a":2}\n'), "ndjson");
  same(stored("account=7 currency=EUR\nid,amount\n1,2.50\n"), "csv");
  same(stored('"Statement"\n"id","amount"\n"1","2.50"\n'), "csv");
  same(live('"Statement"\n"id","amount"\n"1","2.50"\n'), "csv");
  same(stored('"Statement"\n"date","payee","amount"\n""\n'), "csv");
  same(stored("# exported today\nid,name\n"), "csv");
  throws(() => stored("one\ntwo\nthree\nMar  4 09:30:00 web su: up\n"), /--format text/);
});

Deno.test("JSON far down in other text is read, with a warning", () => {
  const warnings = [];
  const text = bytesOf(`${"a banner\n".repeat(90)}{"a":1}\n`);
  same(detectFormat(stdin, text, { ended: true, stored: true, warn: (it) => warnings.push(it) }), "ndjson");
  match(warnings[0], /--format text/);
});

Deno.test("pretty-printed JSON below a comment is not said to be mostly other text", () => {
  const warnings = [];
  const text = bytesOf(`// orders\n${JSON.stringify([{ a: 1, b: 2 }, { a: 3, b: 4 }], null, 2)}\n`);
  same(detectFormat(stdin, text, { ended: true, stored: true, warn: (it) => warnings.push(it) }), "json");
  same(warnings, []);
});

Deno.test("an option of tables or of JSON decides where the text does not", () => {
  same(stored("1;2\n3;4\n", { ...stdin, delimiter: ";" }), "csv");
  same(stored("1,2\n3,4\n", { ...stdin, headerLine: 0 }), "csv");
  same(stored('{"a":1}\n', { ...stdin, headerLine: 0 }), "ndjson");
  same(stored("{}", { ...file("a.csv"), pattern: "(?<a>.)" }), "text");
  same(detectFormat({ ...stdin, records: "a" }, bytesOf('{"a":['), { ended: false, stored: false }), "json");
});

Deno.test("a typed line gets flags that would read it, and the start of a known format gets none", () => {
  const hint = (text) => hintWhileUndecided(stdin, bytesOf(text));
  match(hint("ann buy 3000\n"), /--columns a,b,c or/);
  match(hint("ann,view,1000\n"), /--columns a,b,c --delimiter ','/);
  for (const text of ["ann buy", "user,action\n", "{\n", "[\n", "#Version: 1.0\n"]) {
    same(hint(text), undefined);
  }
});
