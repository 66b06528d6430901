// Holds the tables against a plain model, on random results that are cut into random pieces.

import assert from "node:assert/strict";
import { loadTable } from "../../lib/formats/output/table.ts";
import { bytes, joined, shown } from "../io/support.ts";
import { testSeeds } from "../support/seeds.ts";

const NAMES = ["a", "b", "id", "", "é", 'q"', "a,b", "10", "__proto__", "long name of a member"];
const TEXTS = [
  "",
  "x",
  "007",
  "a,b",
  'say "hi"',
  "two\nlines",
  "\r",
  "§;|",
  "😀",
  "back\\slash",
  "\t",
  " x ",
];
const FORMULAS = ["=1+1", "@home", "-", "+x", "-1+2"];
const WORDS = ["10.50", "-2", "1e3", "9007199254740993", "true", "false", "[]", '[1,"a"]', "{}"];

/** An object is a Map, and anything else is its JSON with the text that its cell must show. */
function randomValue(random, depth) {
  const kind = random.integer(0, depth > 0 ? 5 : 4);
  if (kind === 5) return randomObject(random, depth - 1);
  if (kind === 4) return { json: "null" };
  const text = random.pick([WORDS, TEXTS, TEXTS, [...FORMULAS, "-5.00"]][kind]);
  if (kind === 0) return { json: text, text };
  const json = JSON.stringify(text).replace("é", random.pick(["é", "\\u00e9"]));
  return { json, text: FORMULAS.includes(text) || /^[\t\r]/.test(text) ? `'${text}` : text };
}

function randomObject(random, depth) {
  const names = NAMES.slice(0, random.pick([2, 3, NAMES.length]));
  return new Map(random.list(1, 3, () => [random.pick(names), randomValue(random, depth)]));
}

function spell(value, gap) {
  if (!(value instanceof Map)) return value.json;
  const members = [...value].map(([name, inner]) =>
    `${JSON.stringify(name)}${gap}:${gap}${spell(inner, gap)}`
  );
  return `{${gap}${members.join(`${gap},${gap}`)}${gap}}`;
}

function pathsOf(objects) {
  return [...new Set(objects.flatMap((object) => [...object.keys()]))].flatMap((name) => {
    const values = objects.map((object) => object.get(name));
    const inner = pathsOf(values.filter((value) => value instanceof Map)).map((path) => [name, ...path]);
    return inner.length === 0 || values.some((value) => value?.text !== undefined)
      ? [[name], ...inner]
      : inner;
  });
}

function modelCsv(results, delimiter) {
  const paths = pathsOf(results);
  const cellAt = (result, path) => path.reduce((value, name) => value?.get?.(name), result)?.text ?? "";
  const rows = [
    paths.map((path) => path.join(".")),
    ...results.map((it) => paths.map((path) => cellAt(it, path))),
  ];
  const quoted = (text) =>
    /["\r\n]/.test(text) || text.includes(delimiter[0]) ? `"${text.replaceAll('"', '""')}"` : text;
  return rows.map((row) => `${row.map(quoted).join(delimiter) || '""'}\n`).join("");
}

/** A table only lends its bytes. */
const endOf = (table) => Array.from(table.end(), (piece) => piece.slice());

function randomPieces(random, lines) {
  const pieces = [];
  for (let at = 0; at < lines.length;) {
    pieces.push(bytes(lines.slice(at, at += random.integer(1, 9)).join("")));
  }
  return pieces;
}

testSeeds("held rows get every column, wherever the results are cut", 300, async (random, _folder, note) => {
  // Few shapes, so that columns settle for a while and then change.
  const shapes = random.list(1, 6, () => randomObject(random, 2));
  const results = shapes.flatMap((_, count) =>
    random.list(1, 20, () => random.pick(shapes.slice(0, count + 1)))
  );
  const lines = results.map((result) => `${spell(result, random.pick(["", "", " "]))}\n`);
  const delimiter = random.pick([",", ";", "\t", "§", ".", "||"]);
  note(lines.join(""));
  const table = (await loadTable("csv"))({ format: "csv", holdsRows: true, delimiter });
  for (const piece of randomPieces(random, lines)) assert.equal(table.push(piece, []).length, 0);
  assert.equal(shown(joined(...endOf(table))), modelCsv(results, delimiter));
});

for (const format of ["csv", "xlsx"]) {
  testSeeds(`a streamed ${format} table is the same wherever it is saved and resumed`, 10, async (random) => {
    const lines = random.list(1, 1500, () => `${spell(randomObject(random, 2), "")}\n`);
    const makeTable = await loadTable(format);
    const options = { format, holdsRows: false };
    const unbroken = makeTable(options);
    const expected = joined(unbroken.push(bytes(lines.join("")), []).slice(), ...endOf(unbroken));

    let table = makeTable(options);
    const written = randomPieces(random, lines).map((piece) => {
      if (random.chance(0.2)) table = makeTable(options, structuredClone(table.state()));
      return table.push(piece, []).slice();
    });
    assert.deepEqual(joined(...written, ...endOf(table)), expected);
  });
}
