// The `flink:up`, `flink:down` and `test:flink` tasks.

import { messageOf } from "../../lib/errors.ts";
import { startCluster, stopCluster, withCluster } from "./cluster.ts";

async function runTests(selection: string[]): Promise<number> {
  const tests = new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", ...(selection.length > 0 ? selection : ["tests/flink/"])],
  }).spawn();
  // Living through the signal lets the cluster be stopped afterwards.
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => tests.kill(signal));
  }
  return (await tests.status).code;
}

const [task, ...rest] = Deno.args;
try {
  if (task === "up") {
    const cluster = await startCluster();
    console.error(`Flink is up. Its web pages are at ${cluster.rest}, and --flink takes this address:`);
    console.log(cluster.gateway);
  } else if (task === "down") await stopCluster();
  else if (task === "test") Deno.exit(await withCluster(() => runTests(rest)));
  else throw new Error(`unknown task ${task}: use up, down or test`);
} catch (error) {
  console.error(`flink: ${messageOf(error)}`);
  Deno.exit(1);
}
