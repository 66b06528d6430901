// Runs the examples in the doc comments and in docs/library.md, and checks their types.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as weir from "../../mod.ts";

const ROOT = new URL("../../", import.meta.url);

function examplesIn(path) {
  const text = Deno.readTextFileSync(new URL(path, ROOT));
  const plain = path.endsWith(".md") ? text : text.replace(/^ \* ?/gm, "");
  return [...plain.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code], index) => ({
    name: `${path.replace(/\W/g, "_")}_${index + 1}.ts`,
    code: code.replace(/from "(weir|[./]+mod\.ts)"/, `from "${new URL("mod.ts", ROOT)}"`),
  }));
}

const fileOf = (name) => `lib/library/${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}.ts`;

Deno.test("each function has an example, and every example asserts, passes and is well typed", async (test) => {
  const examples = ["mod.ts", "docs/library.md", ...Object.keys(weir).map(fileOf)].flatMap((path) => {
    const found = examplesIn(path);
    assert.notEqual(found.length, 0, path);
    return found;
  });
  const folder = Deno.makeTempDirSync({ prefix: "weir-examples-" });
  try {
    for (const { name, code } of examples) {
      assert.match(code, /\bassert\./, name);
      Deno.writeTextFileSync(`${folder}/${name}`, code);
      await test.step(name, async () => void await import(pathToFileURL(`${folder}/${name}`).href));
    }
    const files = examples.map(({ name }) => `${folder}/${name}`);
    const check = new Deno.Command(Deno.execPath(), {
      args: ["check", "--quiet", "--config", "deno.json", "tests/library/types.ts", ...files],
      cwd: ROOT,
    });
    const { success, stderr } = await check.output();
    assert.ok(success, new TextDecoder().decode(stderr));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});
