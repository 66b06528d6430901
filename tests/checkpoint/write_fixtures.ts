// Writes the fixtures of the current format version. Run it once for a new version, and never for a released one:
// deno run -A tests/checkpoint/write_fixtures.ts

import { cpSync, existsSync, rmSync } from "node:fs";
import { encode } from "../../lib/bytes.ts";
import { FORMAT_VERSION } from "../../lib/runtime/checkpoint/checkpoint_file.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { FIXTURES, PIPED_AFTER, PIPED_BEFORE, runsOf, writeInputs } from "./fixture_runs.ts";

async function record(command, target, stops) {
  const folder = Deno.makeTempDirSync();
  writeInputs(folder);
  Deno.chdir(folder);
  const pipe = new Pipe();
  for (const chunk of stops ? [PIPED_BEFORE] : [PIPED_BEFORE, PIPED_AFTER, null]) {
    pipe.write(chunk && encode(chunk));
  }
  const stop = new AbortController();
  const setAside = ({ kind }) => stops && kind === "bad" && stop.abort();
  await runInProcess(command.split(" "), { pipes: { "-": pipe }, stop, setAside });

  for (const name of ["out", "late", "bad"].filter(existsSync)) cpSync(name, `${target}/${name}`);
  if (stops) {
    const names = [...Deno.readDirSync("state")].map(({ name }) => name).sort();
    const latest = names.findLast((name) => name.startsWith("checkpoint-"));
    for (const name of [latest, ...names.filter((name) => name.startsWith("journal-"))]) {
      cpSync(`state/${name}`, `${target}/state/${name}`);
    }
  }
  Deno.chdir(FIXTURES);
  rmSync(folder, { recursive: true });
}

const version = `${FIXTURES}/version-${FORMAT_VERSION}`;
rmSync(version, { recursive: true, force: true });
for (const { name, command } of runsOf(FORMAT_VERSION)) {
  await record(command, `${version}/${name}/stopped`, true);
  await record(command, `${version}/${name}/finished`, false);
}
