// A released weir, taken from this repository's history.

import assert from "node:assert/strict";
import { ROOT } from "../docs/pages.ts";

/** `deno task test:released` runs these tests once for each release. */
const COMMIT = Deno.env.get("WEIR_RELEASE") ?? "5a58eaf";

export const RELEASE = Deno.makeTempDirSync({ prefix: "weir-release-" });
addEventListener("unload", () => Deno.removeSync(RELEASE, { recursive: true }));

const args = ["-o", "pipefail", "-c", 'git archive "$0" | tar -x -C "$1"', COMMIT, RELEASE];
const { success } = new Deno.Command("bash", { args, cwd: ROOT, stderr: "inherit" }).outputSync();
assert.ok(success, `the commit ${COMMIT} is not in this clone; run git fetch --unshallow`);

/** Put before a workspace's script, it makes `weir` the released one. */
export const AS_RELEASED = `CLI='${RELEASE}/cli.ts';`;
