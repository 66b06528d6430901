import assert from "node:assert/strict";
import { encode } from "../../lib/bytes.ts";
import { parseTextToKeep, parseToKeep, parseToTest } from "../../lib/record/value_parser.ts";
import { reviveBigInt, toJson } from "../../lib/record/values.ts";
import { testSeeds } from "../support/seeds.ts";

const NUMBERS = (
  "0 -0 7 -7 100 0.0 -0.0 1.50 -12.5 0.000001 0.0000001 -0.0000015 1e2 1E+2 2.5e-7 1e999 0.30000000000000004 " +
  "999999999999999 1234567.12345678 9007199254740991 9007199254740993 -9007199254740993 9007199254740993.0"
).split(" ");
const SCALARS = [...NUMBERS, "null", "true", "false", '""', '"é😀"', '":2.0,}"', `"${"long ".repeat(12)}"`];
const NAMES = ["a", "ab", "", "é", ":", "__proto__", "toString"];

/** Unless it `isTidy`, it has blanks, escapes and names that repeat or are indexes. */
function randomJson(random, isTidy, depth = 3) {
  const blank = () => isTidy ? "" : random.pick(["", "", " ", "\t \r"]);
  const inner = () => blank() + randomJson(random, isTidy, depth - 1) + blank();
  if (depth === 0 || (depth < 3 && random.chance(0.6))) {
    return random.pick(isTidy ? SCALARS : [...SCALARS, '"\\"a\\":\\u00e9\\\\"', '"\\ud800"', '"\ufeffx"']);
  }
  if (random.chance(0.3)) return `[${blank()}${random.list(0, 3, inner)}]`;
  const names = random.list(0, 4, () => random.pick(isTidy ? NAMES : [...NAMES, "1", "\\u0061", 'a\\"']));
  return `{${blank()}${
    (isTidy ? [...new Set(names)] : names).map((name) => `${blank()}"${name}"${blank()}:${inner()}`)
  }}`;
}

/** Digits follow the text, as they may in the arena. */
const parsed = (parse, json) => parse(encode(`1${json}1`), 1, 1 + encode(json).length);

testSeeds("a value is the one that JSON.parse gives, with exact integers", 1000, (random, _folder, note) => {
  const json = randomJson(random, false, random.pick([0, 3, 3]));
  note(json);
  const expected = JSON.parse(json, reviveBigInt);
  for (const parse of [parseToKeep, parseToTest]) assert.deepEqual(parsed(parse, json), expected);
  assert.equal(toJson(parsed(parseToTest, json)), toJson(expected));
});

testSeeds("a kept value is written with the spelling of every number", 1000, (random, _folder, note) => {
  const json = randomJson(random, true);
  note(json);
  assert.equal(toJson(parsed(parseToKeep, json)), json);
});

Deno.test("of two members with one name, the last gives the spelling", () => {
  assert.equal(toJson(parseTextToKeep('{"a":1.50,"a":1.5,"b":2,"b":2.0}')), '{"a":1.5,"b":2.0}');
});

Deno.test("an object may have more names than are remembered", () => {
  const json = `{${Array.from({ length: 10_000 }, (_, index) => `"m${index}":{"é":${index}}`)}}`;
  for (let round = 0; round < 2; round++) assert.equal(toJson(parseTextToKeep(json)), json);
});
