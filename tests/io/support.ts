// Helpers for the tests of inputs and sinks.

import { Buffer } from "node:buffer";
import { openInput } from "../../lib/io/open_input.ts";

export const bytes = (text) => new TextEncoder().encode(text);
export const joined = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));
/** UTF-8 as text, with each 0xFF shown as `<FF>`. */
export const shown = (data) =>
  Buffer.from(Buffer.from(data).toString("latin1").replaceAll("\xff", "<FF>"), "latin1").toString();
export const numbered = (count) => Array.from({ length: count }, (_, index) => `${index}\n`).join("");

/** A test that is given an empty folder. */
export function testInFolder(name, body) {
  Deno.test(name, async () => {
    const folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "weir-io-" }));
    try {
      await body(folder);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  });
}

/** Collects messages, and lets a test wait for one. */
export class Messages {
  all = [];
  #wake = () => {};
  add = (message) => {
    this.all.push(message);
    this.#wake();
  };
  async matching(pattern) {
    for (;;) {
      const found = this.all.find((message) => pattern.test(message));
      if (found) return found;
      await new Promise((resolve) => this.#wake = resolve);
    }
  }
}

export async function open(source, { encoding, ...options } = {}) {
  const warnings = new Messages();
  const notes = new Messages();
  const input = await openInput({
    name: "in",
    source: typeof source === "string" ? { kind: "path", path: source } : source,
    encoding,
  }, {
    retry: 60_000,
    reconnect: false,
    follow: false,
    maxRecord: 1 << 20,
    stdinMayBeFile: false,
    warn: warnings.add,
    inform: notes.add,
    ...options,
  });
  return { input, warnings, notes, [Symbol.dispose]: () => input.close() };
}

/** The text up to the end, and the failure if that is how it ended. */
export async function readToEnd(input) {
  const source = input.kind === "stored" ? input.text() : input;
  const chunks = [];
  try {
    for (let chunk; (chunk = await source.read());) chunks.push(chunk);
  } catch (failure) {
    return { text: shown(Buffer.concat(chunks)), failure };
  }
  return { text: shown(Buffer.concat(chunks)) };
}

export async function readThrough(input, ending) {
  let text = "";
  while (!text.endsWith(ending)) text += shown(await input.read());
  return text;
}

export async function send(connection, data) {
  const all = typeof data === "string" ? bytes(data) : data;
  for (let done = 0; done < all.length;) done += await connection.write(all.subarray(done));
}

export const loopback = (kind, port) => ({ kind, host: "127.0.0.1", port });
export const listen = (port = 0) => Deno.listen({ hostname: "127.0.0.1", port });
export const connect = (port) => Deno.connect({ hostname: "127.0.0.1", port });

export function freePort() {
  using listener = listen();
  return listener.addr.port;
}

/** Runs a bash script in which `relay` runs relay.ts with the permissions that weir has. */
export async function shell(folder, script) {
  const { stdout, stderr, code } = await new Deno.Command("bash", {
    args: [
      "-c",
      `relay() { "$DENO" run -q --allow-read --allow-write --allow-net "$RELAY" "$@"; }; ${script}`,
    ],
    env: { DENO: Deno.execPath(), RELAY: `${import.meta.dirname}/relay.ts` },
    cwd: folder,
    stdin: "null",
  }).output();
  return { out: shown(stdout), err: shown(stderr), code };
}
