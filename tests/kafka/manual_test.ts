import assert from "node:assert/strict";
import { blocks, readPage, ROOT } from "../docs/pages.ts";
import { broker, testKafka } from "./support.ts";

testKafka("the commands in docs/kafka.md give the lines shown there", async (w) => {
  const [[script], [shown]] = ["sh", "json"].map((language) => blocks(readPage("docs/kafka.md"), language));
  // The broker is up already, and may have the topics of an earlier run.
  const commands = script.body.replace(/^K=.*/, `K=kafka://${broker.plain}`)
    .replaceAll("$K/", `$K/${crypto.randomUUID()}-`);
  assert.equal(await w.output(`set -e; cp '${ROOT}'/examples/*.ndjson .; ${commands}`), shown.body);
});
