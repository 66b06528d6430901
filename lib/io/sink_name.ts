// What a sink is called in messages and on the job's page.

import type { SinkAddress } from "../job.ts";
import { spellTopic } from "./kafka/address.ts";
import { spellEndpoint } from "./sockets/dial.ts";

export function sinkName(address: SinkAddress): string {
  if (address.kind === "path") return address.path;
  if (address.kind === "kafka") return spellTopic(address);
  return address.kind === "tcp" ? `tcp://${spellEndpoint(address)}` : address.kind;
}
