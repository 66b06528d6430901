// A process for the tests: `relay.ts OUTPUT INPUT...` copies all its inputs at once to its output.
// `-` is a standard stream. With `-?`, standard input may be a file, and is then copied twice.

import { openInput } from "../../lib/io/open_input.ts";
import { openSink } from "../../lib/io/open_sink.ts";

const [output, ...names] = Deno.args;
const options = { retry: 0, maxRecord: 1 << 20, warn: console.error, inform() {} };

try {
  const sink = await openSink(output === "-" ? { kind: "stdout" } : { kind: "path", path: output }, options);
  let written = Promise.resolve();
  await Promise.all(names.map(async (name) => {
    const source = name.startsWith("-") ? { kind: "stdin" } : { kind: "path", path: name };
    const input = await openInput({ name, source }, { ...options, stdinMayBeFile: name === "-?" });
    const passes = input.kind === "live"
      ? [input]
      : name === "-?"
      ? [input.text(), input.text()]
      : [input.text()];
    for (const pass of passes) {
      for (let chunk; (chunk = await pass.read());) await (written = written.then(() => sink.write(chunk)));
    }
    input.close();
  }));
  await sink.close();
} catch (error) {
  console.error(`${error.name}: ${error.message}`);
  Deno.exit(1);
}
