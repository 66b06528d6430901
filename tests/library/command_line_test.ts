import assert from "node:assert/strict";
import * as weir from "../../mod.ts";
import { Random } from "../fuzz/random.ts";
import { testInFolder } from "../io/support.ts";
import { collect } from "./support.ts";

const CLI = new URL("../../cli.ts", import.meta.url).href;
const CASES = [
  ["join", "join", { key: "k", window: "20ms", slide: "10ms", how: "full" }],
  ["cogroup", "cogroup", { key: "k", session: "5ms" }],
  ["interval-join", "intervalJoin", { key: "k", between: "-3ms..8ms", how: "full" }],
  ["reconcile", "reconcile", { key: "k", compare: "v", tolerance: "0.1" }, /^weir: .*--match best.*\n$/],
  ["aggregate", "aggregate", { key: "k", window: "50ms", sum: "v", distinct: "v" }],
];

for (const [command, name, options, warning = /^$/] of CASES) {
  testInFolder(`${name} gives the command line's results, in its order and spelling`, async (folder) => {
    const random = new Random(1);
    const record = () => ({
      k: random.pick([1, "1", "b", null]),
      ts: random.integer(0, 200),
      v: random.integer(0, 4) / 10,
    });
    const inputs = (name === "aggregate" ? [0] : [0, 1]).map(() => random.list(60, 60, record));
    const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
    const files = inputs.map((records, index) => {
      Deno.writeTextFileSync(`${folder}/${index}.ndjson`, lines(records));
      return `${folder}/${index}.ndjson`;
    });
    const flags = Object.entries(options).map(([option, value]) => `--${option}=${value}`);
    const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-qA", CLI, command, ...flags, ...files],
    }).output();
    const decoder = new TextDecoder();
    assert.match(decoder.decode(stderr), warning);
    assert.equal(lines(await collect(weir[name](...inputs, options))), decoder.decode(stdout));
  });
}
