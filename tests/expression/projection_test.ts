import assert from "node:assert/strict";
import { encode } from "../../lib/bytes.ts";
import { analyze } from "../../lib/expression/analysis.ts";
import { projection } from "../../lib/expression/projection.ts";
import { parseToKeep, parseToTest } from "../../lib/record/value_parser.ts";
import { parseExactly, toJson } from "../../lib/record/values.ts";
import { textsOf } from "../record/texts.ts";

const RECORDS = [
  '{"a":{"b":1,"c":[1,{"d":2}]},"s":"x\\"}","n":null,"big":9007199254740993,"it":{"a":3}}',
  '{ "a" : { "b" : 5 , "b" : 6 } , "\\u0073" : "escaped" , "é" : 1 , "aé" : 2 }',
  '{"a":{"b":1},"a":"last","length":2}',
  '{"a":[{"b":1}],"__proto__":{"b":2}}',
  '{ "a" : { "b" : 5 , "b" : 6 , "c" : [ ] } , "s" :\t":" , "ab" : { } , "aé" : 2 }',
  '{"a":{ }}',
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
  "(it.a.hasOwnProperty)('c')",
  "it.a.valueOf().c",
  "it.a.b()",
  "it/**/.a./**/b",
  "it.s === 'é' || it.a.b",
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
  "it['a'].b ?? it['aé']",
  "it.a[0].b",
  "it.a[it.s]",
  "[!it.a, typeof it.a, it.a ? 1 : 2, it.a === null, it.a && it.a.b, it.a || 1]",
  "[it.a].map((it) => it.c)",
  "({ it }).it",
  "(it.a?.b).c",
  "it.a == '[object Object]'",
];

function outcome(source, it) {
  try {
    return new Function("it", `return (${source})`)(it);
  } catch (thrown) {
    return thrown.message;
  }
}

/** Projects the text as it lies in the scanner's memory, and as it lies elsewhere. */
function projections(sources, json, parse = parseToTest) {
  return textsOf(json).map(([text, start]) =>
    projection(analyze(`[${sources}]`).reads, parse)(text, start, start + encode(json).length)
  );
}

function assertSameOutcome(source, json) {
  for (const projected of projections([source], json)) {
    assert.deepEqual(outcome(source, projected), outcome(source, parseExactly(json)), `${source} on ${json}`);
  }
}

Deno.test("an expression gives the same on its projection as on the whole record", () => {
  for (const source of EXPRESSIONS) for (const json of RECORDS) assertSameOutcome(source, json);
});

Deno.test("brackets, commas and quotes in strings do not mislead a projection, wherever they lie", () => {
  for (let length = 0; length < 40; length++) {
    for (const filler of ["[", "}", ",", "]{,:", "é", '\\"', "\\\\"]) {
      const text = `"${filler.repeat(length)}"`;
      const json = `{"s":${text},"a":{${text}:[{"b":0},[]],"b":${text},"c":{}},"n":[${text},{"s":1}]}`;
      assertSameOutcome("[it.s, it.a.b, it.a.c.d, it.n]", json);
    }
  }
});

Deno.test("an object with more members than an outline has room for is projected all the same", () => {
  const members = Array.from({ length: 5000 }, (_, index) => `"m${index}":${index}`);
  assertSameOutcome("[it.a.m0, it.a.m4999, it.s]", `{"a":{${members}},"s":1}`);
});

Deno.test("a projected number is the one that JSON.parse gives", () => {
  const spellings = ["0", "-0", "-1.5", "1e3", "1.10", "0.000001", "999999999999999", "9007199254740993"];
  for (let index = 1; index < 2000; index++) {
    const digits = String(BigInt(index) * 7919n ** 4n).slice(0, 2 + index % 16);
    const point = 1 + index % (digits.length - 1);
    spellings.push(`${digits.slice(0, point)}.${digits.slice(point)}`);
  }
  for (const spelling of spellings) assertSameOutcome("it.n", `{"n":${spelling}}`);
});

Deno.test("a projection holds only what its expressions mention", () => {
  for (const projected of projections(["it.a.b > 0", "it.n"], RECORDS[2])) {
    assert.deepEqual(projected, { a: "last", n: undefined });
  }
  for (const projected of projections(["it.a.b > 0", "it.n"], RECORDS[0])) {
    assert.deepEqual(projected, { a: { b: 1 }, n: null });
  }
});

Deno.test("a projected object keeps the spelling of its numbers", () => {
  for (const it of projections(["it.a"], '{"a":{"price":10.50,"id":9007199254740993},"b":1}', parseToKeep)) {
    assert.equal(toJson(it.a), '{"price":10.50,"id":9007199254740993}');
  }
});
