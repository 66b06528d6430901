// Fetches for the partitions of one topic. Those that want messages at the same time share a request to their leader.

import { RunError } from "../../errors.ts";
import { pause } from "../../pause.ts";
import type { Messages } from "../parts.ts";
import type { Cluster, Lane } from "./cluster.ts";
import { type Connection, kafka, type Reader } from "./library.ts";
import { type AbortedTransaction, readBatches } from "./record_batches.ts";

export interface Wanted {
  /** For messages. */
  name: string;
  partition: number;
  offset: number;
  end: number;
}

export interface Fetched {
  messages: Messages;
  next: number;
  isCaughtUp: boolean;
}

interface Answer {
  partition: number;
  errorCode: number;
  stableOffset: number;
  aborted: AbortedTransaction[];
  batches: Uint8Array;
}

type Request = Wanted & PromiseWithResolvers<Fetched>;

const PARTITION_BYTES = 256 << 10;
const ANSWER_BYTES = 8 << 20;
/** A partition that has just caught up waits this long, at worst, to be asked for again. */
const WAIT_MS = 100;
const OFFSET_OUT_OF_RANGE = 1;

export class Fetcher {
  /** While it is set, nothing is known of what the partitions have. */
  isFailing = false;
  private requests: Request[] = [];
  private isRunning = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly topic: string,
    private readonly name: string,
    private readonly lane: Lane,
  ) {}

  fetch(wanted: Wanted): Promise<Fetched> {
    const request = { ...wanted, ...Promise.withResolvers<Fetched>() };
    this.requests.push(request);
    if (!this.isRunning) this.run();
    return request.promise;
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while (this.requests.length > 0 && !this.cluster.isClosed) {
      // A partition that was closed and opened again may be wanted twice.
      const round = new Map(this.requests.map((request) => [request.partition, request]));
      this.requests = this.requests.filter((request) => round.get(request.partition) !== request);
      try {
        await this.cluster.retrying(this.name, "read", () => this.fetchAll(round));
        this.requests.unshift(...round.values());
      } catch (thrown) {
        for (const { reject } of round.values()) reject(thrown);
      }
      // Lets the readers that were answered ask again in time for the next round.
      await new Promise((resolve) => setImmediate(resolve));
    }
    this.isRunning = false;
  }

  /** Removes the requests that it answers. An answer may have had no room for the others, so they go first next time. */
  private async fetchAll(round: Map<number, Request>): Promise<void> {
    const { cluster, topic, lane } = this;
    const { size } = round;
    try {
      const { leaders } = await cluster.layoutOf(topic);
      const byLeader = Map.groupBy(round.values(), ({ partition }) => leaders[partition]!);
      const outcomes = await Promise.allSettled(
        byLeader.entries().map(async ([leader, requests]) => {
          const answers = await send(
            await cluster.broker(leader, lane),
            topic,
            requests,
            lane === "waiting" ? WAIT_MS : 0,
          );
          for (const answer of answers.sort((a, b) => Math.abs(a.errorCode) - Math.abs(b.errorCode))) {
            if (settle(round.get(answer.partition)!, answer)) round.delete(answer.partition);
          }
        }),
      );
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    } catch (thrown) {
      this.isFailing = true;
      throw thrown;
    }
    this.isFailing = false;
    if (size > 0 && round.size === size) await pause(WAIT_MS);
  }
}

/** Says whether the answer had anything for the request. */
function settle({ name, offset, end, resolve }: Request, answer: Answer): boolean {
  if (answer.errorCode === OFFSET_OUT_OF_RANGE) {
    throw new RunError(
      `${name}: its offset ${offset} is no longer there, as retention or a truncation has removed messages that were ` +
        "not read; start again with what is left, under a new --checkpoint",
    );
  }
  if (answer.errorCode !== 0) throw new kafka.ProtocolError(answer.errorCode);
  const { messages, next } = readBatches(answer.batches, answer.aborted, offset, end);
  const isCaughtUp = next >= answer.stableOffset;
  // A new leader may not know yet how far the partition is committed.
  if (next === offset && (!isCaughtUp || end < Infinity)) return false;
  resolve({ messages, next, isCaughtUp });
  return true;
}

function send(connection: Connection, topic: string, wanted: Wanted[], wait: number): Promise<Answer[]> {
  const { api, createRequest } = kafka.fetchV12;
  const partitions = wanted.map(({ partition, offset }) => ({
    partition,
    fetchOffset: BigInt(offset),
    partitionMaxBytes: PARTITION_BYTES,
    ...{ currentLeaderEpoch: -1, lastFetchedEpoch: -1, logStartOffset: -1n },
  }));
  const { READ_COMMITTED } = kafka.FetchIsolationLevels;
  const request = () =>
    createRequest(wait, 1, ANSWER_BYTES, READ_COMMITTED, 0, -1, [{ topicId: topic, partitions }], [], "");
  return new Promise((resolve, reject) =>
    connection.send<Answer[]>(
      api.key,
      api.version,
      request,
      (_id, _key, _version, reader) => parse(reader),
      true,
      true,
      (error, answers) => error ? reject(error) : resolve(answers!),
    )
  );
}

/** A response of version 12, with its batches left as bytes. */
function parse(reader: Reader): Answer[] {
  const [_throttled, errorCode, _session] = [reader.readInt32(), reader.readInt16(), reader.readInt32()];
  if (errorCode !== 0) throw new kafka.ProtocolError(errorCode);
  return reader.readArray(() => {
    reader.readString();
    return reader.readArray(() => {
      const [partition, errorCode, _highWatermark] = [
        reader.readInt32(),
        reader.readInt16(),
        reader.readInt64(),
      ];
      const [stableOffset, _firstOffset] = [Number(reader.readInt64()), Number(reader.readInt64())];
      const aborted = reader.readNullableArray(() => ({
        producerId: reader.readInt64(),
        firstOffset: reader.readInt64(),
      }));
      reader.readInt32(); // The replica to prefer, which is only for clients that name their rack.
      const { buffer, byteOffset, length } = reader.readNullableBytes() ?? new Uint8Array(0);
      const batches = new Uint8Array(buffer, byteOffset, length);
      return { partition, errorCode, stableOffset, aborted: aborted ?? [], batches };
    });
  }).flat();
}
