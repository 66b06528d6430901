import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { FORMAT_VERSION } from "../../lib/runtime/checkpoint/checkpoint_file.ts";
import { testWeir } from "../support/workspace.ts";
import { FIXTURES, PIPED_AFTER, runsOf, writeInputs } from "./fixture_runs.ts";

/** The wording of a message is free to change. */
const withoutErrors = (text) => text.replace(/"error":".*","text"/g, '"text"');

async function resume({ folder, start, read, path }, fixture, command) {
  writeInputs(folder);
  cpSync(`${fixture}/stopped`, folder, { recursive: true });
  // A run that started afresh would write the same results, but would lose this mark.
  const marked = read("out").replace('"key"', '"KEY"');
  Deno.writeTextFileSync(path("out"), marked);

  const { code, err } = await start(`weir ${command} -q`).finish(PIPED_AFTER);
  assert.deepEqual({ code, err }, { code: 0, err: "" });
  for (const sink of readdirSync(`${fixture}/finished`)) {
    const unbroken = Deno.readTextFileSync(`${fixture}/finished/${sink}`);
    const expected = sink === "out" && marked !== "" ? unbroken.replace('"key"', '"KEY"') : unbroken;
    assert.equal(withoutErrors(read(sink)), withoutErrors(expected), sink);
  }
}

for (let version = 1; version <= FORMAT_VERSION; version++) {
  for (const { name, command } of runsOf(version)) {
    testWeir(
      `the ${name} checkpoint of version ${version} resumes to the right output`,
      (workspace) => resume(workspace, `${FIXTURES}/version-${version}/${name}`, command),
    );
  }
}
