import assert from "node:assert/strict";
import { analyze } from "../../lib/expression/analysis.ts";

/** `a.b` for a member that is needed whole, and `a.b?` for one that is only tested. */
function pathsOf(reads, path = "it") {
  if (reads === undefined) return [path];
  return reads.length === 0
    ? [`${path}?`]
    : reads.flatMap(({ name, reads }) => pathsOf(reads, `${path}.${name}`));
}

Deno.test("an analysis names the members that an expression reads, and no others", () => {
  for (
    const [source, paths] of Object.entries({
      "it.left.amount > 250": "it.left.amount",
      "it?.['Paid in'] ?? it.é": "it.Paid in, it.é",
      "it.memo.match(/it.x/)?.[0] + 'it.y' // it.z": "it.memo",
      "{ it: it.key, wait: it.right.ts - it.left.ts }": "it.key, it.right.ts, it.left.ts",
      "[it.a.b, it.a]": "it.a",
      "it.right ? it.right.id : !it.left || it.x === null": "it.right.id, it.left?, it.x?",
      "it.a[it.b]": "it.a, it.b",
      "it.a.hasOwnProperty('b')": "it.a",
      "({ ...it })": "it",
      "arguments[0]": "it",
      "1); (it.a": "it",
      "1": "it?",
    })
  ) assert.equal(pathsOf(analyze(source).reads).join(", "), paths, source);
});

Deno.test("an expression that depends on its record alone is pure", () => {
  for (
    const source of [
      "dec(it.a).minus(it.b).cmp(millis(it.c)) > Math.abs(-1)",
      "it.items.map(({ price, name = 1 }, index) => price * index + name).map(Number)",
      "new Date(it.ts).toISOString() + Date.parse(it.day)",
      "JSON.parse(it.payload).id ?? undefined",
      "(() => { let sum = 0; for (const n of it.ns) sum += n; return { sum }; })()",
      "Object.keys(it).length + { a: 1 }[it.kind] + `${it.window}`",
      "new URL(it.url).hostname",
    ]
  ) assert.ok(analyze(source).isPure, source);
});

Deno.test("an expression that may keep or show anything is not", () => {
  for (
    const source of [
      "globalThis.n = (globalThis.n ?? 0) + 1",
      "Math.n++",
      "((m) => [m.n] = [1])(Math)",
      "({ a: dec.n } = it)",
      "dec = 1",
      "Object.assign(dec, it)",
      "[].push.call(dec, 1)",
      "it.constructor.constructor('return 1')()",
      "Math.random() < 0.1",
      "Date.now()",
      "new Date()",
      "Date(1)",
      "/(a)/.test(it.a) && RegExp.$1",
      "console.error(it.a)",
      "[(console) => 1, console.error(1)]",
      "({ Deno })",
      "import('node:fs')",
      "eval('1')",
      "amount > 1",
    ]
  ) assert.ok(!analyze(source).isPure, source);
});
