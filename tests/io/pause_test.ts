import assert from "node:assert/strict";
import { Process } from "../support/process.ts";

Deno.test("a pause until a moment that has passed ends without a word on stderr", async () => {
  const script = `await (await import(${
    JSON.stringify(import.meta.resolve("../../lib/pause.ts"))
  })).pause(-5)`;
  const ending = await new Process(Deno.execPath(), { args: ["eval", script] }).finish();
  assert.deepEqual(ending, { code: 0, out: "", err: "" });
});
