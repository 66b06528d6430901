import assert from "node:assert/strict";
import { cluster, finish, WEIR, workspace } from "./support.ts";

Deno.test("the run in docs/flink.md gives the lines shown there", async () => {
  const manual = Deno.readTextFileSync(new URL("../../docs/flink.md", import.meta.url));
  const [, script, shown] = /## A run\n.*?```sh\n(.*?)```.*?```json\n(.*?)```/s.exec(manual);
  using space = workspace({});
  const shell = new Deno.Command("bash", {
    args: [
      "-e",
      "-o",
      "pipefail",
      "-c",
      `words=("$@"); weir() { "\${words[@]}" "$@"; }\n${script}`,
      "bash",
      ...WEIR,
    ],
    env: { FLINK: cluster.gateway },
    cwd: space.dir,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  assert.deepEqual(await finish(shell), { code: 0, stdout: shown, stderr: "" });
});
