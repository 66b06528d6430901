// A module's records are parsed on demand. It must not be able to tell.

import assert from "node:assert/strict";
import { membersTaken } from "../../lib/expression/record_uses.ts";
import { runInProcess } from "../support/in_process.ts";
import { testSeeds } from "../support/seeds.ts";

const STATEMENTS = [
  "ctx.state = r;",
  "ctx.emit(r);",
  "ctx.emit(ctx.state);",
  "ctx.emit([r.a, r.b, typeof r.A, r?.c]);",
  "ctx.emit({ held: ctx.state?.a, b: r.b });",
  "if (r.a > 1) ctx.state = r;",
  "r.a = 7;",
  "r.b?.push?.(1);",
  "r.c++;",
  "delete r.a;",
  "delete r?.b;",
  "if (ctx.state) ctx.state.a = 'changed';",
  "ctx.emit(ctx.state === r);",
  "ctx.emit(structuredClone(r));",
  "ctx.emit([r.held, r.keep, r.parsed]);",
  "ctx.emit(r.hasOwnProperty('a'));",
  "ctx.emit(later?.()); later = () => r.a;",
  "ctx.emit(ctx.state = r);",
  "{ const ctx = { emit: (it) => seen.push(Object.keys(it)) }; ctx.emit(r); }",
  "ctx.emit(seen.pop());",
  "ctx.setTimer(ctx.ts + 2);",
];
const VALUES = ["1", "2.50", "-0", "1e2", "9007199254740993", '"x"', '"é\\n"', "null", "[1.0]", '{"a":3.10}'];

function randomRecord(random, ts) {
  const members = random.list(
    0,
    4,
    () => `"${random.pick(["a", "b", "c", "A", "held"])}":${random.pick(VALUES)}`,
  );
  return `{${[`"k":${random.integer(0, 2)}`, `"ts":${ts}`, ...members].join(random.pick([",", ", "]))}}\n`;
}

testSeeds(
  "a module gives the same results whether its records are parsed or not",
  120,
  async (random, folder, note) => {
    const body = random.list(1, 4, () => random.pick(STATEMENTS)).join(" ");
    const isTable = random.chance(0.3);
    const text = Array.from(
      { length: 30 },
      (_, ts) => isTable ? `${ts % 3},${ts},${ts % 4},x\n` : randomRecord(random, ts),
    );
    note(body);
    Deno.writeTextFileSync(`${folder}/in`, (isTable ? "k,ts,a,B\n" : "") + text.join(""));
    async function results(name, opening) {
      const module = `${folder}/${name}.js`;
      Deno.writeTextFileSync(
        module,
        `let later; const seen = []; export default { record(r, ctx) { ${opening} ${body} }, timer(_, ctx) { ctx.emit(ctx.state); } };`,
      );
      await runInProcess([
        "process",
        `${folder}/in`,
        "--key=k",
        "--time=ts",
        `--module=${module}`,
        `--output=${module}.out`,
      ]);
      return Deno.readTextFileSync(`${module}.out`);
    }
    // A mention of the whole record has it parsed at once.
    assert.equal(await results("lazy", ""), await results("eager", "void r;"));
  },
);

Deno.test("only a function that takes members and hands its record over gets a stand-in", () => {
  const taken = (source) => membersTaken(new Function(`return (${source})`)());
  assert.deepEqual(taken("(r, c) => { c.state = r; c.side('s', r); c.setTimer(r.due); }"), ["due"]);
  assert.deepEqual(taken("{ left({ id, n = 1 }, { emit }) { emit(id); } }.left"), ["id", "n"]);
  assert.deepEqual(taken("function () {}"), []);
  for (
    const whole of [
      "(...all) => all",
      "({ ...rest }) => 0",
      "function () { arguments; }",
      "(() => {}).bind(0)",
    ]
  ) {
    assert.equal(taken(whole), undefined, whole);
  }
});
