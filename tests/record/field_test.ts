import assert from "node:assert/strict";
import { Field } from "../../lib/record/field.ts";
import { textsOf } from "./texts.ts";

const CASES = [
  ["n", '{"n":1,"inner":{"n":2},"nn":3}', "1"],
  ["n", '{ "n" : 1 , "n" : [ 2 , "," ] }', '[ 2 , "," ]'],
  ["n", '{"n":1,"\\u006e":2}', "2"],
  ["n", '{"inner":{"n":2},"s":"n"}', undefined],
  ["n", '{" N ":4}', "4"],
  ["a.b", '{"a.b":1,"a":{"b":2}}', "1"],
  ["a.b", '{"a":{"b":2}}', "2"],
  ['a":"b', '{"a":"b","c":1}', undefined],
  ["é", '{"é":":"}', '":"'],
  ["0", "[7]", "7"],
  [".", '{"n":1}', '{"n":1}'],
];

Deno.test("a field is found alike, wherever its record lies", () => {
  for (const [path, json, expected] of CASES) {
    for (const [text, start] of textsOf(json)) {
      assert.equal(new Field(path).jsonIn(text, start), expected, `${path} in ${json}`);
    }
  }
});
