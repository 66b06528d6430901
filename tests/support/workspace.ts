// A folder in which a test types commands as a user would, with `weir` standing for this checkout's.

import assert from "node:assert/strict";
import { lacks } from "../docs/shell.ts";
import { testInFolder } from "../io/support.ts";
import { ndjson, valuesOf } from "./lines.ts";
import { Process } from "./process.ts";

export const WEIR = '"$DENO" run -q --allow-read --allow-write --allow-net "$CLI"';
const ENV = { DENO: Deno.execPath(), CLI: `${import.meta.dirname}/../../cli.ts`, NO_COLOR: "1" };
/** Only so that a hang fails by name. No run comes near it, even on a loaded machine. */
const HANG_MS = 300_000;

export function testWeir(name, body) {
  testInFolder(name, (folder) => inWorkspace(folder, body));
}

/** For a test that needs these programs. */
export function testWeirWith(programs, name, body) {
  if (lacks(...programs)) Deno.test.ignore(name, () => {});
  else testWeir(name, body);
}

export async function inWorkspace(folder, body) {
  using workspace = new Workspace(folder);
  const hang = Promise.withResolvers();
  workspace.own(setTimeout(() => hang.reject(new Error("the test hangs")), HANG_MS), clearTimeout);
  try {
    await Promise.race([body(workspace), hang.promise]);
  } finally {
    await workspace.endProcesses();
  }
}

class Workspace {
  #processes = [];
  #closers = [];

  constructor(folder) {
    this.folder = folder;
  }

  path = (name) => `${this.folder}/${name}`;
  write = (name, ...records) => Deno.writeTextFileSync(this.path(name), ndjson(...records));
  append = (name, ...records) =>
    Deno.writeTextFileSync(this.path(name), ndjson(...records), { append: true });
  read = (name) => Deno.readTextFileSync(this.path(name));
  values = (name) => valuesOf(this.read(name));
  list = (name = ".") => [...Deno.readDirSync(this.path(name))].map(({ name }) => name).sort();

  /** Runs a bash script to its end, with these records on its standard input. */
  run = (script, ...records) => this.#bash(`weir() { ${WEIR} "$@"; }`, script).finish(ndjson(...records));

  /** Like `run`, for a script that must succeed without a word. Gives its output. */
  output = async (script, ...records) => {
    const { code, out, err } = await this.run(script, ...records);
    assert.deepEqual({ code, err }, { code: 0, err: "" });
    return out;
  };

  results = async (script, ...records) => valuesOf(await this.output(script, ...records));

  /** The script's `weir` takes the shell's place, so that signals reach it. */
  start = (script) => this.#bash(`weir() { exec ${WEIR} "$@"; }`, script);

  /** Has a resource closed when the test ends, unless the test has closed it. */
  own = (resource, close = (it) => it[Symbol.dispose]()) => {
    this.#closers.push(() => close(resource));
    return resource;
  };

  async endProcesses() {
    for (const process of this.#processes) process.signal("SIGKILL");
    await Promise.all(this.#processes.map(({ status }) => status));
  }

  [Symbol.dispose]() {
    for (const close of this.#closers) close();
  }

  #bash(definition, script) {
    const args = ["-o", "pipefail", "-c", `${definition}; ${script}`];
    this.#processes.push(new Process("bash", { args, cwd: this.folder, env: ENV }));
    return this.#processes.at(-1);
  }
}

/** A failure or a refusal: this exit code, and one line that has all of `parts`. */
export function assertFails({ code, err }, expectedCode, ...parts) {
  assert.match(err, /^weir: (?!unexpected)[^\n]+\n$/);
  assertMentions(err, ...parts);
  assert.equal(code, expectedCode);
}

export function assertMentions(text, ...parts) {
  for (const part of parts) {
    assert.ok(typeof part === "string" ? text.includes(part) : part.test(text), `${part} is not in: ${text}`);
  }
}

/** For what gives no sign of itself, such as the content of a file. */
export async function eventually(isTrue) {
  const deadline = Date.now() + HANG_MS;
  while (!isTrue()) {
    if (Date.now() > deadline) throw new Error(`it never came true that ${isTrue}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
