import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = dirname(import.meta.dirname);

/** Each source file with those that it imports: statically, lazily or for their types. */
const IMPORTS = new Map(
  ["lib", "ops"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name))
  )
    .filter((file) => file.endsWith(".ts"))
    .map((file) => {
      const code = readFileSync(join(ROOT, file), "utf8").replace(/^\s*(\*|\/\/).*/gm, "");
      const found = code.matchAll(/(?:from |import\()\s*"(\.[^"]+\.ts)"/g);
      return [file, [...found].map(([, path]) => join(dirname(file), path))];
    }),
);

/** For each file that `starts` lead to, a shortest chain of imports that gets there. */
function chainsFrom(starts) {
  const chains = new Map(starts.map((file) => [file, file]));
  for (const [file, chain] of chains) {
    for (const next of IMPORTS.get(file) ?? []) if (!chains.has(next)) chains.set(next, `${chain} → ${next}`);
  }
  return chains;
}

function chainsBetween(from, to) {
  const starts = [...IMPORTS.keys()].filter((file) => from.test(file));
  assert.ok(starts.length > 0);
  return [...chainsFrom(starts)].filter(([file]) => to.test(file)).map(([, chain]) => chain);
}

Deno.test("no file imports itself, not even by way of others or for a type", () => {
  assert.deepEqual([...IMPORTS].flatMap(([file, imported]) => chainsFrom(imported).get(file) ?? []), []);
});

Deno.test("operators know nothing of jobs, flags, files or the library", () => {
  assert.deepEqual(chainsBetween(/^ops\//, /^lib\/(job\.ts|cli|runtime|io|formats|flink|library|ui)/), []);
});

Deno.test("the library does not depend on the command line", () => {
  assert.deepEqual(chainsBetween(/^lib\/library\//, /^lib\/(cli|flink|ui)\//), []);
});

Deno.test("each npm library of the product is bundled, or installed with the package and mapped to that copy", () => {
  const read = (path) => Deno.readTextFileSync(`${import.meta.dirname}/../${path}`);
  const { dependencies } = JSON.parse(read("package.json"));
  const { imports } = JSON.parse(read("bin/runtime.jsonc").replace(/^\s*\/\/.*/gm, ""));
  const used = new Set([...IMPORTS.keys()].flatMap((file) => read(file).match(/(?<=")npm:[^"]+/g) ?? []));
  const [, bundled] = /KAFKA_CLIENT = "(.*)"/.exec(read("tools/build_package.ts"));
  assert.ok(used.delete(bundled));
  assert.deepEqual(used, new Set(Object.keys(imports)));
  const versions = [...used].map((specifier) => /^npm:(.+?)@([^/]+)/.exec(specifier).slice(1));
  assert.deepEqual(Object.fromEntries(versions), dependencies);
});
