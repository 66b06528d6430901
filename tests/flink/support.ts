// Runs weir as a user would, locally and on the development cluster.

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { startCluster } from "../../tools/flink/cluster.ts";

const CLI = join(import.meta.dirname, "..", "..", "cli.ts");
export const WEIR = [Deno.execPath(), "run", "-q", "--allow-read", "--allow-write", "--allow-net", CLI];

export const cluster = await startCluster("small jobs");
export const ON_FLINK = ["--flink", cluster.gateway, "--parallelism", "2"];

/** A temporary folder. A file's content is text, bytes or a list of lines. */
export function workspace(files) {
  const dir = Deno.makeTempDirSync({ prefix: "weir-flink-" });
  for (const [name, content] of Object.entries(files)) {
    const text = Array.isArray(content) ? content.map((line) => `${line}\n`).join("") : content;
    Deno.mkdirSync(dirname(join(dir, name)), { recursive: true });
    Deno.writeFileSync(join(dir, name), typeof text === "string" ? new TextEncoder().encode(text) : text);
  }
  const start = (args) =>
    new Deno.Command(WEIR[0], {
      args: [...WEIR.slice(1), ...args],
      cwd: dir,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  return {
    dir,
    start,
    weir: (args) => finish(start(args)),
    /** The sorted lines of a file, or of the part files in a folder. */
    lines: (name) => linesAt(join(dir, name)).sort(),
    [Symbol.dispose]: () => Deno.removeSync(dir, { recursive: true }),
  };
}

export async function finish(child) {
  const { code, stdout, stderr } = await child.output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

function linesAt(path) {
  try {
    if (Deno.statSync(path).isFile) return Deno.readTextFileSync(path).split("\n").slice(0, -1);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
  return [...Deno.readDirSync(path)].filter(({ name }) => name.startsWith("part-"))
    .flatMap(({ name }) => linesAt(join(path, name)));
}

/** Asserts that a command gives the same lines, counts and exit code on Flink as locally. */
export async function assertAgreement(space, args, { code = 0, output = "flink" } = {}) {
  const local = await space.weir([...args, "-o", "local", "--stats", "local.json"]);
  assert.equal(local.code, code, local.stderr);
  const flink = await space.weir([...args, ...ON_FLINK, "-o", output, "--stats", "flink.json"]);
  assert.equal(flink.code, code, flink.stderr);
  if (code === 0) assert.equal(flink.stderr.replace(/^weir: --stats has no totals.*\n/, ""), "");
  assertSameLines(space.lines(output), space.lines("local"));
  const counts = (name) =>
    JSON.parse(
      space.lines(name)[0],
      (field, value) => ["max_disorder_ms", "totals"].includes(field) ? undefined : value,
    );
  assert.deepEqual(counts("flink.json"), counts("local.json"));
  return flink;
}

export function assertSameLines(onFlink, local) {
  assert.ok(local.length > 0, "the command gives no results, so the test shows nothing");
  const only = (lines, others) => [...new Set(lines).difference(new Set(others))].slice(0, 3);
  assert.deepEqual({ flink: only(onFlink, local), local: only(local, onFlink) }, { flink: [], local: [] });
  assert.equal(onFlink.length, local.length);
  assert.ok(onFlink.every((line, index) => line === local[index]), "lines are repeated differently");
}

/** Asks the JobManager. */
export async function rest(path) {
  return await (await fetch(cluster.rest + path)).json();
}

/** Gives a function that gives the job, if any, that weir has submitted for `purpose` since this call. */
export async function watchForJob(purpose) {
  const known = new Set((await rest("/jobs/overview")).jobs.map(({ jid }) => jid));
  return async () =>
    (await rest("/jobs/overview")).jobs.find(({ jid, name }) =>
      !known.has(jid) && name.startsWith(`weir ${purpose} `)
    );
}

/** The JobManager pushes no events, so its state is polled. Fails if `child` ends first. */
export async function pollWhileRunning(child, condition) {
  let hasEnded = false;
  child.status.then(() => hasEnded = true);
  while (!(await condition())) {
    if (hasEnded) {
      assert.fail(`weir ended too soon: ${await child.err?.whole() ?? (await finish(child)).stderr}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}
