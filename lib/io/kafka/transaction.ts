// The transactions of a checkpointed run's topics. Each also stores its own number, as the offset of a consumer group
// that has the transactional id for a name, so that a later run can tell which of them took place.

import { UsageError } from "../../errors.ts";
import type { KafkaAddress } from "../../job.ts";
import { pause } from "../../pause.ts";
import type { ByteSink, Transaction } from "../sink.ts";
import { spellTopic } from "./address.ts";
import { Cluster, type ClusterOptions } from "./cluster.ts";
import { type Connection, kafka } from "./library.ts";
import { newProducerId, type ProducerId } from "./producer.ts";
import { topicSink } from "./topic_sink.ts";

// All in ms. A run that is killed keeps readers of committed messages waiting until it resumes, or until the timeout.
const LEAST_TIMEOUT = 5 * 60_000;
/** The most that a broker allows by default. */
const MOST_TIMEOUT = 15 * 60_000;
const ABORT_PATIENCE = 2000;

/** `every` is the time between checkpoints. */
export async function openTransaction(
  topics: readonly KafkaAddress[],
  name: string,
  every: number,
  options: ClusterOptions,
): Promise<Transaction> {
  const first = topics[0]!;
  if (!topics.every(({ brokers }) => brokers.some((broker) => first.brokers.includes(broker)))) {
    throw new UsageError(
      "under --checkpoint all topics that are written share one commit; name the same brokers for each",
    );
  }
  if (every > MOST_TIMEOUT / 2) {
    throw new UsageError("a transaction must be committed in time; give a --checkpoint-every of at most 7m");
  }
  const transaction = new KafkaTransaction(new Cluster(first, options), first, name);
  try {
    await transaction.start(Math.min(Math.max(LEAST_TIMEOUT, 5 * every), MOST_TIMEOUT));
  } catch (thrown) {
    await transaction.close();
    throw thrown;
  }
  return transaction;
}

class KafkaTransaction implements Transaction {
  committed: number | undefined = undefined;
  private id!: ProducerId;
  /** Of the transaction that is open: each partition as `topic partition`. */
  private readonly enlisted = new Set<string>();

  constructor(
    private readonly cluster: Cluster,
    private readonly address: KafkaAddress,
    private readonly name: string,
  ) {}

  get isOpen(): boolean {
    return this.enlisted.size > 0;
  }

  async start(timeout: number): Promise<void> {
    const { cluster, name, address: { topic } } = this;
    await cluster.retrying(spellTopic(this.address), "write", () => cluster.lookUp(topic, true));
    this.id = await this.ask("TRANSACTION", (connection) => newProducerId(connection, name, timeout));
    const wanted = { groupId: name, memberEpoch: -1, topics: [{ name: topic, partitionIndexes: [0] }] };
    const { groups } = await this.ask(
      "GROUP",
      (connection) => kafka.offsetFetchV8.api.async(connection, [wanted], true),
    );
    const offset = Number(groups[0]!.topics[0]!.partitions[0]!.committedOffset);
    this.committed = offset < 0 ? undefined : offset;
  }

  sinkFor(address: KafkaAddress): Promise<ByteSink> {
    const { cluster, id, name: transactionalId } = this;
    return topicSink(address, { cluster, id, transactionalId, enlist: this.enlist.bind(this) });
  }

  async prepare(commit: number): Promise<void> {
    const { name, id: { producerId, producerEpoch } } = this;
    await this.ask(
      "TRANSACTION",
      (connection) => kafka.addOffsetsToTxnV3.api.async(connection, name, producerId, producerEpoch, name),
    );
    const partitions = [{ partitionIndex: 0, committedOffset: BigInt(commit), committedLeaderEpoch: -1 }];
    const topics = [{ name: this.address.topic, partitions }];
    await this.ask(
      "GROUP",
      (connection) =>
        kafka.txnOffsetCommitV3.api.async(
          connection,
          name,
          name,
          producerId,
          producerEpoch,
          -1,
          "",
          null,
          topics,
        ),
    );
  }

  commit(): Promise<void> {
    return this.end(true);
  }

  async close(): Promise<void> {
    const done = new AbortController();
    // If this fails, the next run or the timeout does the same.
    if (this.isOpen) {
      await Promise.race([this.end(false).catch(() => {}), pause(ABORT_PATIENCE, done.signal)]);
    }
    done.abort();
    this.cluster.close();
  }

  private async enlist(topic: string, indexes: number[]): Promise<void> {
    const partitions = indexes.filter((index) => !this.enlisted.has(`${topic} ${index}`));
    if (partitions.length === 0) return;
    const request = {
      transactionalId: this.name,
      ...this.id,
      verifyOnly: false,
      topics: [{ name: topic, partitions }],
    };
    await this.ask(
      "TRANSACTION",
      (connection) => kafka.addPartitionsToTxnV3.api.async(connection, [request]),
    );
    for (const index of partitions) this.enlisted.add(`${topic} ${index}`);
  }

  private async end(commits: boolean): Promise<void> {
    const { name, id: { producerId, producerEpoch } } = this;
    // A commit that fails may have taken place, and so must not be followed by an abort.
    this.enlisted.clear();
    await this.ask(
      "TRANSACTION",
      (connection) => kafka.endTxnV3.api.async(connection, name, producerId, producerEpoch, commits),
    );
  }

  private ask<T>(of: "GROUP" | "TRANSACTION", request: (connection: Connection) => Promise<T>): Promise<T> {
    const { cluster, name } = this;
    return cluster.retrying(
      spellTopic(this.address),
      "write",
      async () => request(await cluster.coordinator(of, name)),
    );
  }
}
