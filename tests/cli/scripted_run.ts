// A process that supervises a scripted run. The first argument names the script, and the rest is a command line.

import { parseJob } from "../support/jobs.ts";
import { print } from "../../lib/cli/screen.ts";
import { reportFailure, type Runner, supervise } from "../../lib/cli/supervise.ts";
import { RunError, UsageError } from "../../lib/errors.ts";
import { outcome } from "./reports.ts";

const forever = () => new Promise<never>(() => setInterval(() => {}, 1000));

function aborted(signal: AbortSignal) {
  print("waiting\n");
  return Promise.race([forever(), new Promise((resolve) => signal.addEventListener("abort", resolve))]);
}

const SCRIPTS: Record<string, Runner> = {
  finish: () => Promise.resolve(outcome()),
  fail: () => Promise.reject(new RunError("a: the connection was reset; try --reconnect")),
  refuse: () => Promise.reject(new UsageError("--where: does not parse")),
  crash: () => Promise.reject(new TypeError("two\nlines")),
  async stray(_job, _observer, signal) {
    setTimeout(() => {
      throw new Error("from a timer");
    });
    await aborted(signal);
    return outcome({ ending: "stopped", results: 2 });
  },
  async complain(_job, observer) {
    await Deno.stdin.readable.pipeTo(new WritableStream());
    observer.setAside({ kind: "bad", input: "a", line: 2, cause: "not JSON" });
    return outcome({}, { bad: 1 });
  },
  async wait(_job, _observer, signal) {
    await aborted(signal);
    return outcome({ ending: "stopped", held: 7 });
  },
  async hang(_job, _observer, signal) {
    await aborted(signal);
    print("aborted\n");
    return forever();
  },
};

const [script, ...words] = Deno.args;
const run: Runner = (job, observer, signal) => {
  observer.started(() => outcome({ results: 2 }));
  return SCRIPTS[script!]!(job, observer, signal);
};
Deno.exit(await supervise(parseJob(words), run).catch(reportFailure));
