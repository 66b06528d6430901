import { deepStrictEqual as same, match } from "node:assert/strict";
import { decodeEveryWay, outline } from "./decode.ts";

const text = { format: "text" } as const;

Deno.test("without columns each line is one string, blank ones too", async () => {
  same(await outline(' a "b" \r\n\né\rlast', text), ['" a \\"b\\" "', '""', '"é"', '"last"']);
});

Deno.test("columns part at runs of blanks and the last takes the rest", async () => {
  same(await outline("  ann \t/home 1  and  more \n \nbob\n", { ...text, columns: ["user", "url", "2"] }), [
    '{"user":"ann","url":"/home","2":"1  and  more"}',
    "bad@3",
  ]);
});

Deno.test("a delimiter keeps blanks and empty fields", async () => {
  same(await outline(":: a ::b::c\n", { ...text, columns: ["x", "y", "z"], delimiter: "::" }), [
    '{"x":"","y":" a ","z":"b::c"}',
  ]);
});

Deno.test("a watermark line in text passes as JSON", async () => {
  same(await outline('{"$watermark":null}\na\n{"$watermark": 5}\n', { ...text, columns: ["x"] }), [
    '{"$watermark":null}',
    '{"x":"a"}',
    '{"$watermark": 5}',
  ]);
});

Deno.test("a line that is too long or not UTF-8 is bad, and the next is read", async () => {
  const rows = await decodeEveryWay(Uint8Array.of(0xe9, 10, 97, 97, 97, 10, 98, 98), {
    ...text,
    maxRecord: 2,
  });
  match(rows[0]!.error!, /--encoding/);
  match(rows[1]!.error!, /--max-record/);
  same(rows.slice(2), [{ line: 3, json: '"bb"' }]);
});
