// However an input is cut into parts that are each in order, the results are those of the whole.

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { runInProcess } from "../support/in_process.ts";
import { linesOf, ndjson } from "../support/lines.ts";
import { testSeeds } from "../support/seeds.ts";

const COMMANDS = [
  (left) => `union ${left}`,
  (left) => `aggregate ${left} -k k -w 50ms --sum n --count`,
  (left) => `aggregate ${left} -k k --session 20ms --max n`,
  (left) => `top ${left} -k k -w 100ms --by ts`,
  (left, right) => `interval-join ${left} ${right} -k k --between=-9ms..9ms --how full`,
  (left, right) => `join ${left} ${right} -k k -w 10ms`,
  (left, right) => `asof-join ${left} ${right} -k k`,
  (left, right) => `reconcile ${left} ${right} -k k --within 30ms --compare n`,
];

/** Writes the whole and its parts, and gives their names. No two times tie, as ties go by part. */
function writeInput(random, name, size) {
  let ts = 1.7e12;
  const records = Array.from({ length: size }, () => ({
    ts: String(ts += random.integer(1, 9)),
    k: `k${random.integer(0, 4)}`,
    n: String(random.integer(0, 5)),
  }));
  const count = random.integer(1, 40);
  const overlaps = random.chance(0.5);
  const parts = Array.from({ length: count }, () => []);
  records.forEach((record, at) =>
    parts[overlaps ? random.integer(0, count - 1) : count - 1 - Math.floor(at * count / size)].push(record)
  );
  Deno.mkdirSync(name);
  for (const [index, part] of parts.entries()) {
    const text = random.chance(0.5) || part.length === 0
      ? part.map((record) => ndjson(record)).join("")
      : `ts,k,n\n${part.map((record) => `${Object.values(record)}\n`).join("")}`;
    Deno.writeFileSync(
      `${name}/${index}`,
      random.chance(0.25) ? gzipSync(text) : new TextEncoder().encode(text),
    );
  }
  Deno.writeTextFileSync(`${name}.ndjson`, records.map((record) => ndjson(record)).join(""));
  return [`${name}.ndjson`, name];
}

testSeeds(
  "parts give the results of the whole, also when the run is stopped and resumed",
  24,
  async (random, folder, note) => {
    const [left, right] = ["left", "right"].map((name) =>
      writeInput(random, `${folder}/${name}`, random.integer(1, 1500))
    );
    const command = random.pick(COMMANDS);
    const flags = `-t ts ${random.pick(["", "-d 0", "-d 40ms"])}`;
    const wordsFor = (at, more) => `${command(left[at], right[at])} ${flags} ${more}`.split(/ +/);
    await runInProcess(wordsFor(0, `-o ${folder}/whole`));
    const saves = random.chance(0.5) ? ` --checkpoint ${folder}/state --checkpoint-every 1ms` : "";
    const words = wordsFor(1, `-o ${folder}/parts${saves}`);
    note(words.join(" "));
    for (;;) {
      const stop = new AbortController();
      let left = random.integer(2, 8);
      const { ending } = await runInProcess(words, {
        stop,
        checkpointed: () => --left === 0 && stop.abort(),
      });
      if (ending === "finished") break;
    }
    const [whole, parts] = ["whole", "parts"].map((name) =>
      linesOf(Deno.readTextFileSync(`${folder}/${name}`))
    );
    // Results of one time go by the parts that they came from.
    const timesOf = (lines) => lines.map((line) => JSON.parse(line).ts);
    assert.deepEqual(timesOf(parts), timesOf(whole));
    assert.deepEqual(parts.sort(), whole.sort());
  },
);
