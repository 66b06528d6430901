// Writes those fixtures of the current format version that are missing: deno run -A tests/checkpoint/write_fixtures.ts
// It replaces none, because those of a released version must stay as that version wrote them.

import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { encode } from "../../lib/bytes.ts";
import { encodeFrame } from "../../lib/io/sockets/client_frames.ts";
import { runWithReport } from "../../lib/report/run_with_report.ts";
import { FORMAT_VERSION } from "../../lib/runtime/checkpoint/checkpoint_file.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { parseJob } from "../support/jobs.ts";
import { FIXTURES, runsOf, writeInputs } from "./fixture_runs.ts";

async function run({ name, words, before, after }, stops) {
  const texts = (stops ? [before] : [before, after]).map(encode);
  const stop = new AbortController();
  const setAside = ({ kind }) => stops && name !== "finished" && kind === "bad" && stop.abort();
  if (words.includes("--report")) {
    const observer = { started() {}, warn() {}, inform() {}, setAside };
    return await runWithReport(parseJob(words), observer, stop.signal, { command: words, version: "" });
  }
  if (name === "followed") {
    Deno.writeTextFileSync("followed", stops ? before : before + after);
    if (!stops) words = words.filter((word) => word !== "--follow");
  }
  const chunks = name === "listener"
    ? [encodeFrame("restart", 0), ...texts.map((text) => encodeFrame("text", 1, text))]
    : texts;
  const pipe = new Pipe();
  for (const chunk of stops ? chunks : [...chunks, null]) pipe.write(chunk);
  await runInProcess(words, { pipes: { "-": pipe, in: pipe }, stop, setAside });
}

async function record(fixture, target, stops) {
  const folder = Deno.makeTempDirSync();
  const unwanted = [...writeInputs(folder, fixture.words), "followed", "report.html", "state"];
  Deno.chdir(folder);
  await run(fixture, stops);
  const names = readdirSync(".").filter((name) => !unwanted.includes(name));
  if (stops) {
    const saved = readdirSync("state").sort().map((name) => `state/${name}`);
    names.push(saved.findLast((name) => name.includes("checkpoint-")));
    names.push(...saved.filter((name) => name.includes("journal-")));
  }
  for (const name of names) cpSync(name, `${target}/${name}`);
  Deno.chdir(FIXTURES);
  rmSync(folder, { recursive: true });
}

for (const fixture of runsOf(FORMAT_VERSION)) {
  const target = `${FIXTURES}/version-${FORMAT_VERSION}/${fixture.name}`;
  if (existsSync(target)) continue;
  await record(fixture, `${target}/stopped`, true);
  await record(fixture, `${target}/finished`, false);
}
