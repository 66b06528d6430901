// What a run asks of the system, for promises that nothing else can show, such as what survives a power cut.

import { linesOf } from "./lines.ts";
import { testWeirWith, WEIR } from "./workspace.ts";

/**
 * `body` is also given `traced(calls, words)`, which runs weir to its end and gives those of its system calls,
 * in order, with each descriptor's path and with paths relative to the folder.
 */
export function testTraced(name, body) {
  testWeirWith(["strace"], name, (workspace) =>
    body(workspace, async (calls, words) => {
      await workspace.run(`strace -f -qq -y -o trace -e trace=${calls} ${WEIR} ${words}`);
      const trace = workspace.read("trace").replaceAll(`${workspace.folder}/`, "").replaceAll(
        workspace.folder,
        ".",
      );
      // Deno syncs its own caches, outside the folder, whenever that is due.
      return wholeCalls(linesOf(trace)).filter((call) => !/^f(data)?sync\(\d+<\//.test(call));
    }));
}

/** strace cuts a call in two when another thread makes one meanwhile. */
function wholeCalls(lines) {
  const calls = [];
  const latestByThread = new Map();
  for (const line of lines) {
    const [, thread, resumed, text] = /^(\d+) +(<\.\.\. \w+ resumed>)?(.*)/.exec(line);
    if (resumed) calls[latestByThread.get(thread)] += text;
    else latestByThread.set(thread, calls.push(text.replace(" <unfinished ...>", "")) - 1);
  }
  return calls;
}
