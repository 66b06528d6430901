// Flink as the referee: two engines that share no operator code must give the same lines.

import assert from "node:assert/strict";
import { stream } from "./streams.ts";
import { assertAgreement, assertSameLines, ON_FLINK, workspace } from "./support.ts";

const SEED = Number(Deno.env.get("WEIR_SEED") ?? 1);
const AROUND_1970 = [{ start: -12_000 }, { start: -12_000 }];
const MEASURES = "--count --sum v --min v --max v --mean v --distinct w";

const COMMANDS = [
  ["union a b a --tag from"],
  ["join a b -k k -w 2s", [{ unit: "s" }, { unit: "ns" }]],
  ["join a b -k k -w 3s --slide 2s --offset -750ms --how full", AROUND_1970],
  ["join a b -k k --session 1s --how left"],
  ["join a b -k k,user.tags.1 -w 1s --slide 2s --how unmatched"],
  ["interval-join a b -k k --between -1s..2s --how full", AROUND_1970],
  ["interval-join a b --left-key k --right-key w --between -3s..-1s --exclusive both --how right", [{
    unit: "us",
  }]],
  ["interval-join a b -k k --between 500ms..1s --how left-only --time-unit ms"],
  ["cogroup a b -k k -w 4s --slide 2s"],
  ["cogroup a b -k k --session 750ms", AROUND_1970],
  ["asof-join a b -k k --within 2s"],
  ["asof-join a b --how inner"],
  [`aggregate a -k k ${MEASURES}`],
  ["aggregate a -k k,w -t ts --sum v --distinct id"],
  [`aggregate a -k k -t ts --final ${MEASURES}`],
  ["aggregate a -w 3s --slide 1s --count --mean v", AROUND_1970],
  ["aggregate a -k k --session 1s --max v --distinct w --distinct v"],
  ["reconcile a b -k k --compare v,w=k --check", [], 4],
  ["reconcile a b -k k -t ts --compare v --tolerance 0.1"],
];

for (const [index, [command, [left, right] = [], code]] of COMMANDS.entries()) {
  Deno.test(`Flink agrees with local weir on ${command}`, async () => {
    const seed = SEED * 1000 + index * 2;
    using space = workspace({ a: stream({ seed, ...left }), b: stream({ seed: seed + 1, ...right }) });
    await assertAgreement(space, command.split(" "), { code });
  });
}

Deno.test("Flink agrees with local weir on split --by", async () => {
  using space = workspace({ a: stream({ seed: SEED }) });
  const split = (name) => ["split", "a", "--by", "k", "--to", `${name}/{}.ndjson`, "-o", `${name}-rest`];
  assert.equal((await space.weir(split("local"))).code, 0);
  assert.deepEqual(await space.weir([...split("flink"), ...ON_FLINK]), { code: 0, stdout: "", stderr: "" });
  const groups = (name) =>
    [...Deno.readDirSync(`${space.dir}/${name}`)].filter((entry) => !entry.name.startsWith("."))
      .map((entry) => space.lines(`${name}/${entry.name}`).join("\n")).sort();
  assertSameLines(groups("flink"), groups("local"));
  assertSameLines(space.lines("flink/by=é.ndjson"), space.lines("local/é.ndjson"));
  assertSameLines(space.lines("flink-rest"), space.lines("local-rest"));
});

Deno.test("a mean that ends in exactly half is rounded to even, as it is locally", async () => {
  const group = (key, first, count) =>
    [first, ...Array(count - 1).fill(0)].map((v) => `{"k":"${key}","v":${v}}`);
  const a = [
    ...group("down", "1e-18", 8),
    ...group("up", "-3e-18", 8),
    ...group("carry", "299.999999999999999999", 300),
    ...group("nothing left", "-1e-18", 300),
    ...group("large", "899999999999999999.999999999999999998", 7),
    '{"k":"none"}',
  ];
  using space = workspace({ a });
  await assertAgreement(space, ["aggregate", "a", "-k", "k", "--final", "--sum", "v", "--mean", "v"]);
});
