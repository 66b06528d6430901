// The `flink:up`, `flink:down` and `test:flink` tasks.

import { messageOf } from "../../lib/errors.ts";
import { runTests } from "../java/programs.ts";
import { withBroker } from "../kafka/broker.ts";
import { startCluster, stopCluster, withCluster } from "./cluster.ts";

const [task, ...rest] = Deno.args;
try {
  if (task === "up") {
    const cluster = await startCluster("large jobs");
    console.error(`Flink is up. Its web pages are at ${cluster.rest}, and --flink takes this address:`);
    console.log(cluster.gateway);
  } else if (task === "down") await stopCluster();
  else if (task === "test") {
    const test = (_: unknown, signal: AbortSignal) => runTests("tests/flink/", rest, signal);
    Deno.exit(await withCluster("small jobs", () => withBroker(test)));
  } else throw new Error(`unknown task ${task}: use up, down or test`);
} catch (error) {
  console.error(`flink: ${messageOf(error)}`);
  Deno.exit(1);
}
