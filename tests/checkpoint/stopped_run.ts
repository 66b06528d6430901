// A small run from a file and a pipe, which tests break off and take up again.

import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";

export const COMMAND =
  "weir reconcile orders - -k k --within 1s --select '[it.key, it.status]' -o out --checkpoint state";
const ORDERS = [1, 2, 3, 4].map((k) => ({ k, ts: 10_000 * k }));
export const PAYMENTS = [1, 2, 4].map((k) => ({ k, ts: 10_000 * k + 5 }));
const RESULTS = ndjson([1, "matched"], [2, "matched"], [3, "left_only"], [4, "matched"]);

/** Gives the pipe these records, and sends the signal once they are in the journal. */
export async function feedAndStop(weir, signal, ...records) {
  await weir.send(...records, "the report of this line shows that all before it were read");
  await weir.err.until(/^-:\d+:/m);
  return weir.stop(signal);
}

/** Leaves two checkpoints, the older after the first payment and the newer after the second. */
export async function stopTwice({ write, start }) {
  write("orders", ...ORDERS);
  for (const payment of PAYMENTS.slice(0, 2)) {
    assert.equal((await feedAndStop(start(COMMAND), "SIGTERM", payment)).code, 143);
  }
}

/** Gives the last payment, and checks the whole output. The exit code is for the lines that `feedAndStop` adds. */
export async function finish({ run, read }, flags = "") {
  const { code, err } = await run(`${COMMAND} ${flags}`, PAYMENTS.at(-1));
  assert.deepEqual([code, read("out")], [3, RESULTS], err);
  return err;
}

/** Oldest first. */
export const checkpointsIn = ({ list }) =>
  list("state").filter((name) => name.startsWith("checkpoint-")).map((name) => `state/${name}`);

/** The bytes of the output and of all that is in the checkpoint folder. */
export function filesOf({ list, path }) {
  const names = ["out", ...list("state").map((name) => `state/${name}`)];
  return Object.fromEntries(names.map((name) => [name, Deno.readFileSync(path(name))]));
}
