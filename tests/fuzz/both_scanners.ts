// Runs one job with the WebAssembly scanners and with the reference readers alone, which must agree in all.

import { deepStrictEqual as same } from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { runInProcess } from "../support/in_process.ts";

const SINKS = { out: "-o", bad: "--bad", late: "--late" };

/**
 * `files` has the inputs' bytes by name, and `words` names them. With `stopAfter`, the run with the scanners is
 * stopped at that result and resumed from its checkpoint.
 */
export async function compareScanners(files, words, { stopAfter = undefined } = {}) {
  const folder = Deno.makeTempDirSync({ prefix: "weir-fuzz-" });
  const hook = `stop ${crypto.randomUUID()}`;
  try {
    for (const [name, bytes] of Object.entries(files)) Deno.writeFileSync(`${folder}/${name}`, bytes);
    const job = words.map((word) => Object.hasOwn(files, word) ? `${folder}/${word}` : word);
    if (stopAfter !== undefined) job.push("--where", `globalThis["${hook}"]?.() || true`);
    // Only for this are the totals of `reconcile` added up.
    job.push(`--stats=${folder}/stats`);
    const reference = await observe(folder, job, { fastScanner: false });

    if (stopAfter !== undefined) {
      const stop = new AbortController();
      globalThis[hook] = () => stopAfter-- === 0 && stop.abort();
      job.push(`--checkpoint=${folder}/state`);
      await observe(folder, job, { stop });
      // A warning may have been given before the stop.
      return assertAlike({ ...await observe(folder, job, {}), warnings: reference.warnings }, reference);
    }
    assertAlike(await observe(folder, job, {}), reference);
  } finally {
    delete globalThis[hook];
    Deno.removeSync(folder, { recursive: true });
  }
}

async function observe(folder, job, options) {
  const sinks = Object.entries(SINKS).filter(([name]) => name !== "late" || job.includes("-t"));
  const warnings = new Set();
  try {
    const words = [...job, ...sinks.flatMap(([name, flag]) => [flag, `${folder}/${name}`])];
    const outcome = await runInProcess(words, { ...options, warn: (message) => warnings.add(message) });
    const { results, pairs, tally, totals } = outcome;
    const inputs = outcome.inputs.map((
      { records, late, bad, keyless, skipped, minTime, maxTime, maxDisorder },
    ) => (
      { records, late, bad, keyless, skipped, minTime, maxTime, maxDisorder }
    ));
    const lines = sinks.map(([name]) => Deno.readTextFileSync(`${folder}/${name}`).split("\n"));
    return { lines, warnings, results, pairs, tally, totals, inputs };
  } catch (thrown) {
    if (!(thrown instanceof RunError)) throw thrown;
    return { lines: [], warnings: new Set(), failure: thrown.message };
  }
}

/** Shows the first line that differs, and not thousands. */
function assertAlike({ lines, ...rest }, { lines: wantedLines, ...wanted }) {
  same(rest.failure, wanted.failure);
  for (const [sink, text] of wantedLines.entries()) {
    const at = text.findIndex((line, at) => line !== lines[sink][at]);
    same(lines[sink][at], text[at]);
    same(lines[sink].length, text.length);
  }
  same(rest, wanted);
}
