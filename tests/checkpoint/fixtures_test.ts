import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { FORMAT_VERSION } from "../../lib/run/checkpoint/checkpoint_file.ts";
import { testWeir } from "../support/workspace.ts";
import { FIXTURES, PIPED_AFTER, RUNS, writeInputs } from "./fixture_runs.ts";

for (let version = 1; version <= FORMAT_VERSION; version++) {
  for (const { name, command } of RUNS) {
    testWeir(
      `the ${name} checkpoint of version ${version} resumes to the right output`,
      async (workspace) => {
        const { folder, start, read } = workspace;
        const fixture = `${FIXTURES}/version-${version}/${name}`;
        writeInputs(folder);
        cpSync(`${fixture}/stopped`, folder, { recursive: true });
        const { code, err } = await start(`weir ${command} -q`).finish(PIPED_AFTER);
        assert.deepEqual({ code, err }, { code: 0, err: "" });
        for (const sink of readdirSync(`${fixture}/finished`)) {
          assert.equal(read(sink), Deno.readTextFileSync(`${fixture}/finished/${sink}`), sink);
        }
      },
    );
  }
}
