import assert from "node:assert/strict";
import { encode } from "../../lib/bytes.ts";
import { projectionFor } from "../../lib/record/projection.ts";
import { parseToTest } from "../../lib/record/values.ts";

const RECORDS = [
  '{"a":{"b":1,"c":[1,{"d":2}]},"s":"x\\"}","n":null,"big":9007199254740993,"it":{"a":3}}',
  '{ "a" : { "b" : 5 , "b" : 6 } , "\\u0073" : "escaped" , "é" : 1 , "aé" : 2 }',
  '{"a":{"b":1},"a":"last","length":2}',
  '{"a":[{"b":1}],"__proto__":{"b":2}}',
  "{}",
  "[1,2]",
  '"text"',
  "7",
  "null",
];

const EXPRESSIONS = [
  "it.a.b",
  "it?.a?.b ?? it . s",
  "it.a.b + it.a.c.length",
  "[it.a.b, it.a]",
  "[it.a, it.a.b]",
  "it.a.hasOwnProperty('c')",
  "it.a.hasOwnProperty?.('c')",
  "it.a.hasOwnProperty/**/('c')",
  "it.hasOwnProperty`s`",
  "it.s.includes('x')",
  "it.a['c']",
  "'s' in it",
  "Object.keys(it.a)",
  "({ ...it }).s",
  "`${it.s}`",
  "it.big === 9007199254740993n",
  "it.length",
  "it.it.a",
  "it.aé",
  "it.\\u0073",
  "it.__proto__.b",
  "arguments[0].s",
  "eval('i' + 't').s",
  "true",
];

function outcome(source, it) {
  try {
    return new Function("it", `return (${source})`)(it);
  } catch (thrown) {
    return thrown.message;
  }
}

Deno.test("an expression gives the same on its projection as on the whole record", () => {
  for (const source of EXPRESSIONS) {
    for (const json of RECORDS) {
      const bytes = encode(json);
      const projected = projectionFor([source])(bytes, 0, bytes.length);
      assert.deepEqual(
        outcome(source, projected),
        outcome(source, parseToTest(json)),
        `${source} on ${json}`,
      );
    }
  }
});

Deno.test("a projection holds only what its expressions mention", () => {
  const bytes = encode(RECORDS[0]);
  assert.deepEqual(projectionFor(["it.a.b > 0", "it.n"])(bytes, 0, bytes.length), { a: { b: 1 }, n: null });
});
