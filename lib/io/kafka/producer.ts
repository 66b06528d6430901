// Writes messages so that a retry never doubles one and, under `--checkpoint`, within transactions.

import { RunError } from "../../errors.ts";
import type { Cluster } from "./cluster.ts";
import { nameOf } from "./errors.ts";
import { type Connection, kafka } from "./library.ts";
import { asBuffer, type BatchStamp, Outgoing } from "./record_batches.ts";

export type ProducerId = Pick<BatchStamp, "producerId" | "producerEpoch">;

/** Below the megabyte that a broker takes by default. */
const BATCH_BYTES = 900_000;
const MOST_RECORD_OVERHEAD = 16;
const ALL_REPLICAS = -1;
const TIMEOUT_MS = 20_000;
const SEQUENCES = 2 ** 31;

/** The messages for one partition, in their order. One call is under way at a time. */
export class PartitionWriter {
  private sequence = 0;
  private batchBytes = BATCH_BYTES;
  /** What `write` is to send. */
  readonly messages = new Outgoing();

  constructor(
    private readonly cluster: Cluster,
    private readonly name: string,
    private readonly topic: string,
    private readonly partition: number,
    private readonly id: ProducerId,
    private readonly transactionalId: string | null,
  ) {}

  async write(): Promise<void> {
    const { cluster, name, topic, partition, messages } = this;
    for (let start = 0, end = 0; start < messages.count; end = start) {
      for (let size = 0; end < messages.count; end++) {
        size += MOST_RECORD_OVERHEAD + messages.sizeOf(end);
        if (size > this.batchBytes && end > start) break;
      }
      const stamp = { ...this.id, sequence: this.sequence, isTransactional: this.transactionalId !== null };
      const batch = messages.batchOf(start, end, stamp);
      if (
        await cluster.retrying(
          name,
          "write",
          async () => this.send(await cluster.leader(topic, partition), batch),
        )
      ) {
        this.sequence = (this.sequence + end - start) % SEQUENCES;
        start = end;
      } else if (end - start > 1) this.batchBytes = batch.length / 2;
      else {
        throw new RunError(
          `${name}: a result of ${messages.valueLengths[start]} bytes is too large for the topic; ` +
            "raise its max.message.bytes, or shorten results with --select",
        );
      }
    }
  }

  /** Says whether the batch was small enough. */
  private async send(connection: Connection, batch: Uint8Array): Promise<boolean> {
    const { api, parseResponse } = kafka.produceV9;
    const request = () =>
      kafka.Writer.create().appendString(this.transactionalId).appendInt16(ALL_REPLICAS).appendInt32(
        TIMEOUT_MS,
      )
        .appendArray([this.topic], (writer, topic) =>
          writer.appendString(topic).appendArray(
            [this.partition],
            (writer, partition) => writer.appendInt32(partition).appendBytes(asBuffer(batch)),
          ))
        .appendTaggedFields();
    const error = await new Promise((resolve) =>
      connection.send(api.key, api.version, request, parseResponse, true, true, resolve)
    );
    if (!error || nameOf(error) === "DUPLICATE_SEQUENCE_NUMBER") return true;
    if (nameOf(error) === "MESSAGE_TOO_LARGE" || nameOf(error) === "RECORD_LIST_TOO_LARGE") return false;
    throw error;
  }
}

/** With a `transactionalId`, it also ends whatever an earlier holder of that has begun, and locks that holder out. */
export async function newProducerId(
  connection: Connection,
  transactionalId: string | null,
  timeout = TIMEOUT_MS,
): Promise<ProducerId> {
  const { producerId, producerEpoch } = await kafka.initProducerIdV4.api.async(
    connection,
    transactionalId,
    timeout,
    -1n,
    -1,
  );
  return { producerId, producerEpoch };
}
