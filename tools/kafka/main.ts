// The `kafka:up`, `kafka:down` and `test:kafka` tasks.

import { messageOf } from "../../lib/errors.ts";
import { runTests } from "../java/programs.ts";
import { startBroker, stopBrokers, withBroker } from "./broker.ts";

const [task, ...rest] = Deno.args;
try {
  if (task === "up") {
    const { plain } = await startBroker();
    console.error("Kafka is up, at this address:");
    console.log(`kafka://${plain}`);
  } else if (task === "down") await stopBrokers();
  else if (task === "test") {
    Deno.exit(await withBroker((_, signal) => runTests("tests/kafka/", rest, signal)));
  } else throw new Error(`unknown task ${task}: use up, down or test`);
} catch (error) {
  console.error(`kafka: ${messageOf(error)}`);
  Deno.exit(1);
}
