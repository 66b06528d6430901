// The `flink:up`, `flink:down` and `test:flink` tasks.

import { messageOf } from "../../lib/errors.ts";
import { startCluster, stopCluster, withCluster } from "./cluster.ts";

async function runTests(testArgs: string[], signal: AbortSignal): Promise<number> {
  const args = ["test", "-A", "--no-check", "tests/flink/", ...testArgs];
  return (await new Deno.Command(Deno.execPath(), { args, signal }).spawn().status).code;
}

const [task, ...rest] = Deno.args;
try {
  if (task === "up") {
    const cluster = await startCluster("large jobs");
    console.error(`Flink is up. Its web pages are at ${cluster.rest}, and --flink takes this address:`);
    console.log(cluster.gateway);
  } else if (task === "down") await stopCluster();
  else if (task === "test") Deno.exit(await withCluster("small jobs", (_, signal) => runTests(rest, signal)));
  else throw new Error(`unknown task ${task}: use up, down or test`);
} catch (error) {
  console.error(`flink: ${messageOf(error)}`);
  Deno.exit(1);
}
