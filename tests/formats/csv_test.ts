import { deepStrictEqual as same, match, rejects } from "node:assert/strict";
import { bytesOf, Collector, decode, decodeEveryWay, open, outline } from "./decode.ts";

const csv = { format: "csv" } as const;
const latin1 = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));

const TABLE = "id;name;amount\n1;ann;1,50\n2;bob;2,50\n";
const RECORDS = ['{"id":"1","name":"ann","amount":"1,50"}', '{"id":"2","name":"bob","amount":"2,50"}'];
const SAVED_AS = {
  "semicolons and decimal commas": TABLE,
  "commas": 'id,name,amount\n1,ann,"1,50"\n2,bob,"2,50"',
  "tabs": TABLE.replaceAll(";", "\t"),
  "bars": TABLE.replaceAll(";", "|"),
  "CRLF": TABLE.replaceAll("\n", "\r\n"),
  "lone CR": TABLE.replaceAll("\n", "\r"),
  "every cell quoted": TABLE.replace(/[^;\n]+/g, '"$&"'),
  "a sep= line": `sep=;\n${TABLE}`,
  "empty rows": `\n;;\n${TABLE.replaceAll("\n", "\n;;\n  \n")}`,
  "trailing delimiters": TABLE.replaceAll("\n", ";\n"),
  "trailing delimiters after the header only": TABLE.replace("\n", ";\n"),
  "trailing delimiters after the records only": TABLE.replaceAll("0\n", "0;\n"),
  "a title": `Statement March\n\n${TABLE}`,
  "a title with a comma": `Statement, March\n${TABLE}`,
  "a title with quotes": `"March" statement\n${TABLE}`,
  "padded titles": `Statement;;\nMarch;;\n;;\n${TABLE}`,
  "three title lines": `Bank\nStatement\nMarch 2024\n${TABLE}`,
  "comments": `# Exported: 2024-03-24\n# Source: shop\n${TABLE}`,
  "a bank's preamble": `"Account:";"DE12";\n"From:";"01.03.2024";\n"Balance:";"1,00 EUR";\n\n${TABLE}`,
  "a preamble of names and numbers": `Account;12345\nFrom;01.03.2024\n\n${TABLE}`,
  "its header and title repeated": `sep=;\nMarch;;\n${
    TABLE.replace("2;", "\uFEFFsep=;\nMarch;;\nid;name;amount\n2;")
  }`,
};

for (const [how, text] of Object.entries(SAVED_AS)) {
  Deno.test(`a table with ${how} gives the same records, from a file and from a pipe`, async () => {
    same(await outline(text, csv), RECORDS);
    same(await outline(text, { ...csv, stored: false, detected: true }), RECORDS);
  });
}

Deno.test("cells are never retyped or trimmed, and lines are counted through quoted breaks", async () => {
  same(await decodeEveryWay('a,b\r\n 007 ,"x\r\n""y"""\r\n5" disk,\r\n', csv), [
    { line: 2, json: '{"a":" 007 ","b":"x\\r\\n\\"y\\""}' },
    { line: 4, json: '{"a":"5\\" disk","b":""}' },
  ]);
});

Deno.test("odd header names keep their order and lose no cell", async () => {
  same(await outline(",b,2,__proto__,b,b_2,1,\nq,r,s,t,u,v,w,x\n", csv), [
    '{"column1":"q","b":"r","2":"s","__proto__":"t","b_3":"u","b_2":"v","1":"w","column8":"x"}',
  ]);
  same(await outline(",name\nx,ann\ny,bob\n", csv), [
    '{"column1":"x","name":"ann"}',
    '{"column1":"y","name":"bob"}',
  ]);
});

Deno.test("a file of one column is read, also with decimal commas", async () => {
  same(await outline("name\nann\nbob\n", csv), ['{"name":"ann"}', '{"name":"bob"}']);
  same(await outline("amount\n1,50\n2\n", csv), ['{"amount":"1,50"}', '{"amount":"2"}']);
  same(await outline("name\nSmith, Ann\nLee, Bob\n", { format: "tsv" }), [
    '{"name":"Smith, Ann"}',
    '{"name":"Lee, Bob"}',
  ]);
});

Deno.test("an empty input, or a header alone, gives nothing", async () => {
  for (const text of ["", "\n\n", "a,b", "Title\na,b\n"]) same(await outline(text, csv), []);
});

Deno.test("rows with too many or too few cells are bad, and never taken for the header", async () => {
  same(await outline("a,b\nx,y,z\nx\nx,y\n", csv), ["bad@2", "bad@3", '{"a":"x","b":"y"}']);
  same(await outline("a,b\nx,y,z\np,q,r\n", csv), ["bad@2", "bad@3"]);
  same(await outline("a,b\nx;y;z\n", csv), ["bad@2"]);
  match((await decode("a,b\n1,2,3\n", csv))[0]!.error!, /3 cells and the header has 2/);
});

Deno.test("--columns stands in for the header, and --delimiter may be several characters", async () => {
  same(await outline("1;2,5\n3;4\n", { ...csv, columns: ["a", "b"] }), [
    '{"a":"1","b":"2,5"}',
    '{"a":"3","b":"4"}',
  ]);
  same(await outline('a, b\n1, "x,\ny"\n', { ...csv, delimiter: ", " }), ['{"a":"1","b":"x,\\ny"}']);
  await rejects(open({ ...csv, delimiter: '"' }), /--delimiter/);
});

Deno.test("a quote that is never closed costs one row", async () => {
  const expected = ["bad@2", '{"a":"2","b":"y"}', '{"a":"3","b":"z"}'];
  same(await outline('a,b\n1,"x\n2,y\n3,z\n', csv), expected);
  same(await outline('a,b\n1,"x\n2,y\n3,"z"\n', csv), expected);
  same(await outline('a,b\n1,"x\n2,y\n3,z\n', { ...csv, maxRecord: 8 }), expected);
});

Deno.test("text after a closing quote is bad between commas, and plain text between tabs", async () => {
  same(await outline('a,b\n"x" y,1\nz,2\n', csv), ["bad@2", '{"a":"z","b":"2"}']);
  same(await outline('a\tb\n"x" y\t1\n', { format: "tsv" }), ['{"a":"\\"x\\" y","b":"1"}']);
});

Deno.test("a cell of many lines past --max-record is one bad row, unless it never ends", async () => {
  const start = `a,b\n1,"${"words\n".repeat(9)}`;
  same(await outline(`${start}"\n2,y\n`, { ...csv, maxRecord: 20 }), ["bad@2", '{"a":"2","b":"y"}']);
  const rows = await decodeEveryWay(`${start}2,y`, { ...csv, maxRecord: 20 });
  same(rows.map((row) => row.line), [2, 11]);
  match(rows[1]!.error!, /never closed/);
});

Deno.test("bytes that are not UTF-8 make a row bad and a header fail, naming --encoding", async () => {
  const rows = await decodeEveryWay(latin1("a,b\né,1\nx,2\n"), csv);
  match(rows[0]!.error!, /--encoding/);
  same(rows[1]!.json, '{"a":"x","b":"2"}');
  await rejects(decode(latin1("\né,b\n1,2\n"), csv), { name: "RunError", message: /^in:2: .*--encoding/ });
});

Deno.test("watermark lines pass through a table as JSON", async () => {
  const [first, second] = ['{"$watermark":null}', '{"$watermark":5}'];
  same(await outline(`${first}\na,b\n${second}\n1,2\n`, csv), [first, second, '{"a":"1","b":"2"}']);
});

Deno.test("a live table gives its first record as soon as it is whole", async () => {
  for (const [text, json] of [["Title\na;b\nx;y\r", '{"a":"x","b":"y"}'], ["a\nx\n", '{"a":"x"}']]) {
    const sink = new Collector();
    (await open({ ...csv, stored: false })).push(bytesOf(text!), sink);
    same(sink.rows.map((row) => row.json), [json]);
  }
});
