// A topic as a sink: a message for each line, in the partition that its key gives.

import { BACKSLASH, decode, encode, NEWLINE, OPEN_BRACE, QUOTE } from "../../bytes.ts";
import type { KafkaAddress } from "../../job.ts";
import { Members, unquote, watermarkOf } from "../../record/members.ts";
import type { ByteSink } from "../sink.ts";
import { spellTopic } from "./address.ts";
import { Cluster, type ClusterOptions } from "./cluster.ts";
import { newProducerId, PartitionWriter, type ProducerId } from "./producer.ts";
import type { Outgoing } from "./record_batches.ts";

const KEY = encode("key");

export interface Producer {
  cluster: Cluster;
  id: ProducerId;
  transactionalId: string | null;
  /** Before anything is written to these partitions. */
  enlist?(topic: string, partitions: number[]): Promise<void>;
  release?(): void;
}

/** For a run without checkpoints, whose messages show at once. */
export async function openTopicSink(address: KafkaAddress, options: ClusterOptions): Promise<ByteSink> {
  const cluster = new Cluster(address, options);
  try {
    const id = await cluster.retrying(
      spellTopic(address),
      "write",
      async () => newProducerId(await cluster.anyBroker(), null),
    );
    return await topicSink(address, { cluster, id, transactionalId: null, release: () => cluster.close() });
  } catch (thrown) {
    cluster.close();
    throw thrown;
  }
}

/** The partitions are those that the topic has now, so that a key keeps its own for as long as the run lasts. */
export async function topicSink(address: KafkaAddress, producer: Producer): Promise<ByteSink> {
  const { cluster, id, transactionalId } = producer;
  const { topic } = address;
  const name = spellTopic(address);
  const { leaders } = await cluster.retrying(name, "write", () => cluster.lookUp(topic, true));
  const writers = leaders.map((_, index) =>
    new PartitionWriter(cluster, name, topic, index, id, transactionalId)
  );
  let turn = 0;
  return {
    async write(lines) {
      distribute(lines, writers.map(({ messages }) => messages), turn++ % writers.length);
      const filled = [...writers.keys()].filter((index) => writers[index]!.messages.count > 0);
      await producer.enlist?.(topic, filled);
      await Promise.all(filled.map((index) => writers[index]!.write()));
    },
    sync: () => Promise.resolve(undefined),
    close: () => Promise.resolve(producer.release?.()),
  };
}

/** Lines without a key go to `usual`. A watermark goes to every partition, as each has its own for a reader. */
function distribute(lines: Uint8Array, partitions: readonly Outgoing[], usual: number): void {
  for (const messages of partitions) messages.clear();
  for (let start = 0, end; (end = lines.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
    const key = lines[start] === OPEN_BRACE ? keyOf(lines, start) : null;
    const value = lines.subarray(start, end);
    if (key !== null) partitions[(murmur2(key) & 0x7fffffff) % partitions.length]!.add(key, value);
    else if (watermarkOf(lines, start) === undefined) partitions[usual]!.add(null, value);
    else for (const messages of partitions) messages.add(null, value);
  }
}

function keyOf(lines: Uint8Array, start: number): Uint8Array | null {
  for (const member = new Members(lines, start); member.next();) {
    if (!member.isNamed("key", KEY)) continue;
    const json = lines.subarray(member.start, member.end);
    if (json[0] !== QUOTE) return json.length === 4 && decode(json) === "null" ? null : json;
    return json.includes(BACKSLASH) ? encode(unquote(decode(json))) : json.subarray(1, -1);
  }
  return null;
}

/** MurmurHash2 with the seed of Kafka's Java client, so that a key goes where other producers put it. */
function murmur2(key: Uint8Array): number {
  const mix = (value: number): number => Math.imul(value, 0x5bd1e995);
  const wordAt = (at: number): number =>
    key[at]! | (key[at + 1] ?? 0) << 8 | (key[at + 2] ?? 0) << 16 | (key[at + 3] ?? 0) << 24;
  let hash = 0x9747b28c ^ key.length;
  let at = 0;
  for (; at + 4 <= key.length; at += 4) {
    const word = mix(wordAt(at));
    hash = mix(hash) ^ mix(word ^ word >>> 24);
  }
  if (at < key.length) hash = mix(hash ^ wordAt(at));
  hash = mix(hash ^ hash >>> 13);
  return hash ^ hash >>> 15;
}
