// What a run asks of the system, for promises that nothing else can show, such as what survives a power cut.

import { lacks } from "../docs/shell.ts";
import { linesOf } from "./lines.ts";
import { testWeir, WEIR } from "./workspace.ts";

/**
 * `body` is also given `traced(calls, words)`, which runs weir to its end and gives those of its system calls,
 * in order, with each descriptor's path and with paths relative to the folder.
 */
export function testTraced(name, body) {
  if (lacks("strace")) return Deno.test.ignore(name, () => {});
  testWeir(name, (workspace) =>
    body(workspace, async (calls, words) => {
      await workspace.run(`strace -f -qq -y -o trace -e trace=${calls} ${WEIR} ${words}`);
      const trace = workspace.read("trace").replaceAll(`${workspace.folder}/`, "").replaceAll(
        workspace.folder,
        ".",
      );
      // Deno syncs its own code cache whenever that is due.
      const own = linesOf(trace).filter((line) => !/^\d+ +\w+\(\d+<\/[^>]*_cache_v\d/.test(line));
      return own.map((line) => line.replace(/^\d+ +/, ""));
    }));
}
