// Expressions on results read only some members, and copy values as they lie. Each is held against itself on the whole.

import assert from "node:assert/strict";
import { runInProcess } from "../support/in_process.ts";
import { testSeeds } from "../support/seeds.ts";

const VALUES = [
  '"x"',
  '"é"',
  '"\\u00e9"',
  '"a\\"b"',
  '""',
  "1.50",
  "7",
  "9007199254740993",
  "null",
  '["y",2.0]',
  '{"a":"z"}',
  ...["-0", "0", "0.00", "-0.0", "-12.500", "100", "1e2", "0.000001", "0.0000001", "0.30000000000000004"],
  ...[
    '{"a": 1}',
    '{"a":1,"a":2}',
    '{"b":1,"2":2}',
    '{"a":{"a":1e999},"b":[{"a":"}"},{"a":-0}]}',
    "[ ]",
    "{}",
  ],
];
const CELLS = ["x", "é", '"a""b"', "", "1.50", "back\\slash"];
const STEPS = [".a", ".b", ".A", "?.a?.a", "?.a?.length", '["b"]', "?.b?.[0]", ""];
const COMMANDS = [
  { words: ["union", "one"], flag: "select", roots: ["it"] },
  { words: ["union", "one", "--tag=b"], flag: "select", roots: ["it"] },
  { words: ["top", "one", "--key=k", "--limit=3"], flag: "select", roots: ["it.record", "it.key"] },
  { words: ["connect", "one", "two"], flag: "left-map", roots: ["it"] },
  { words: ["connect", "one", "two"], flag: "right-flat-map", roots: ["it"] },
  {
    words: ["join", "one", "two", "--key=k", "--how=full"],
    flag: "select",
    roots: ["it.left", "it.right", "it.key"],
  },
  {
    words: ["cogroup", "one", "two", "--key=k"],
    flag: "select",
    roots: ["it.left", "it.right[0]", "it.key"],
  },
];

function randomExpression(random, roots, depth) {
  const inner = () => randomExpression(random, roots, depth - 1);
  if (depth === 0 || random.chance(0.2)) return random.pick(roots) + random.pick(STEPS);
  return random.pick([
    () => `{p: ${inner()}, q: ${inner()}}`,
    () => `{p: ${inner()}, q: ${inner()}}`,
    () => `[${inner()}, ${inner()}]`,
    () => `{p: ${inner()}, toJSON() { return typeof this.p; }}`,
    () => `{...${inner()}, p: ${inner()}}`,
    () => `{...${random.pick(roots)}, p: ${inner()}}`,
    () => `{a: ${inner()}, ...${random.pick(roots)}, ...it}`,
    () => `[typeof (${inner()})]`,
    () => `((${inner()}) ?? ${inner()})`,
  ])();
}

function randomInput(random) {
  const key = () => random.pick(["k1", "k2", "k3", "k4", "k5", "k6"]);
  if (random.chance(0.4)) {
    return `k,a,B\n${
      random.list(25, 25, () => `${key()},${random.pick(CELLS)},${random.pick(CELLS)}\n`).join("")
    }`;
  }
  const member = () =>
    `"${random.pick(["a", "b", "A", "a", "b", "1", "\\u0061", "__proto__", "toJSON"])}":${
      random.pick(VALUES)
    }`;
  return random.list(25, 25, () => `{${[`"k":"${key()}"`, ...random.list(0, 3, member)]}}\n`).join("");
}

testSeeds(
  "an expression gives the same on a row as on the whole result",
  400,
  async (random, folder, note) => {
    const { words, flag, roots } = random.pick(COMMANDS);
    const source = randomExpression(random, roots, 2);
    note(`${words.join(" ")} --${flag} '${source}'`);
    for (const name of ["one", "two"]) Deno.writeTextFileSync(`${folder}/${name}`, randomInput(random));
    async function written(expression) {
      const located = words.map((word) => ["one", "two"].includes(word) ? `${folder}/${word}` : word);
      const sinks = [`--output=${folder}/out`, `--bad=${folder}/out`];
      const failure = await runInProcess([...located, `--${flag}=${expression}`, ...sinks]).then(
        () => "",
        String,
      );
      return failure || Deno.readTextFileSync(`${folder}/out`);
    }
    assert.equal(await written(source), await written(`(void it, ${source})`));
  },
);

testSeeds(
  "a module that only hands its records on writes what one that has them parsed does",
  20,
  async (random, folder) => {
    Deno.writeTextFileSync(`${folder}/one`, randomInput(random));
    async function written(name, first) {
      const body =
        `${first}; ctx.emit(ctx.state); ctx.emit(record); ctx.emit([record.a]); ctx.state = record;`;
      Deno.writeTextFileSync(`${folder}/${name}`, `export default { record(record, ctx) { ${body} } };`);
      await runInProcess([
        "process",
        `${folder}/one`,
        "-k",
        "k",
        `--module=${folder}/${name}`,
        `-o${folder}/out`,
      ]);
      return Deno.readTextFileSync(`${folder}/out`);
    }
    assert.equal(await written("lazy.js", ""), await written("parsed.js", "Object.keys(record)"));
  },
);
