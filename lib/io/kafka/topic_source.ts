// A topic as an input. Its partitions are its parts.

import { RunError } from "../../errors.ts";
import type { InputSpec, KafkaAddress } from "../../job.ts";
import { MAX_PARTITIONS } from "../../limits.ts";
import { pause } from "../../pause.ts";
import type { MessagePart, MessageReader, Messages, Source } from "../parts.ts";
import { Cluster, type ClusterOptions, type Lane } from "./cluster.ts";
import { Fetcher } from "./fetcher.ts";
import { kafka } from "./library.ts";
import { startOf } from "./start.ts";

/** Plain data, which a checkpoint keeps. */
interface SavedTopic {
  id: string;
  /** By partition. `end` is `Infinity` under `--follow`. */
  ranges: { first: number; end: number }[];
}

type Options = ClusterOptions & { zone?: string; wake(): void };

/** In the place of a time, these ask for a partition's first offset, and for the one after what is committed. */
const EARLIEST = -2;
const LATEST = -1;
const LOOK_FOR_PARTITIONS_MS = 1000;

export async function topicSource(
  address: KafkaAddress,
  spec: InputSpec,
  options: Options,
  saved: unknown,
): Promise<Source> {
  const start = startOf(address, spec.zone ?? options.zone);
  const from = start === "earliest" ? EARLIEST : start === "latest" ? LATEST : start;
  const source = new TopicSource(address, spec, options);
  try {
    await source.start(from, saved as SavedTopic | undefined);
  } catch (thrown) {
    source.close();
    throw thrown;
  }
  return source;
}

class TopicSource implements Source {
  readonly parts: Partition[] = [];
  readonly mostParts = MAX_PARTITIONS;
  readonly grows: boolean;
  failure: unknown = undefined;
  private readonly cluster: Cluster;
  private readonly fetchers: Record<Lane, Fetcher>;
  private readonly topic: string;
  private readonly closing = new AbortController();
  private id = "";

  constructor(address: KafkaAddress, private readonly spec: InputSpec, private readonly options: Options) {
    const cluster = this.cluster = new Cluster(address, options);
    const fetcher = (lane: Lane): Fetcher => new Fetcher(cluster, address.topic, spec.name, lane);
    this.fetchers = { prompt: fetcher("prompt"), waiting: fetcher("waiting") };
    this.topic = address.topic;
    this.grows = options.follow === true;
  }

  async start(from: number, saved: SavedTopic | undefined): Promise<void> {
    if (saved?.ranges.some(({ end }) => (end === Infinity) !== this.grows)) {
      const how = this.grows ? "without" : "with";
      throw new RunError(
        `${this.spec.name}: the checkpoint was taken ${how} --follow; run it so again, or name another`,
      );
    }
    this.id = saved?.id ?? "";
    for (const range of saved?.ranges ?? []) this.add(range);
    await this.look(saved === undefined ? from : this.grows ? EARLIEST : undefined);
    if (this.grows) this.keepLooking().catch((thrown) => (this.failure = thrown, this.options.wake()));
  }

  save(): SavedTopic {
    return { id: this.id, ranges: this.parts.map(({ firstOffset, end }) => ({ first: firstOffset, end })) };
  }

  close(): void {
    this.closing.abort();
    this.cluster.close();
  }

  private async keepLooking(): Promise<void> {
    const { signal } = this.closing;
    const isOver = (): boolean => signal.aborted || this.options.signal?.aborted === true;
    while ((await pause(LOOK_FOR_PARTITIONS_MS, signal), !isOver())) {
      await this.look(EARLIEST).catch((thrown) => isOver() || Promise.reject(thrown));
    }
  }

  /** Adds the partitions that are not known yet, to be read from this time on, if there is one. */
  private look(from: number | undefined): Promise<void> {
    const { cluster, topic, parts, spec: { name } } = this;
    return cluster.retrying(name, "read", async () => {
      const { id, leaders } = await cluster.lookUp(topic);
      if (id !== (this.id ||= id)) {
        throw new RunError(
          `${name}: the topic was deleted and made anew; start again, under a new --checkpoint`,
        );
      }
      if (from === undefined) return;
      const ranges = await Promise.all(
        [...leaders.keys()].slice(parts.length).map(async (partition) => {
          const end = await this.offsetAt(partition, LATEST);
          const first = from === LATEST ? end : await this.offsetAt(partition, from);
          return {
            first: first < 0 ? end : await this.skipEarlier(partition, first, end, from),
            end: this.grows ? Infinity : end,
          };
        }),
      );
      for (const range of ranges) this.add(range);
    });
  }

  /** Negative if no message is as late as that. */
  private async offsetAt(partitionIndex: number, time: number): Promise<number> {
    const { topics } = await kafka.listOffsetsV7.api.async(
      await this.cluster.leader(this.topic, partitionIndex),
      -1,
      kafka.FetchIsolationLevels.READ_COMMITTED,
      [{
        name: this.topic,
        partitions: [{ partitionIndex, currentLeaderEpoch: -1, timestamp: BigInt(time) }],
      }],
    );
    return Number(topics[0]!.partitions[0]!.offset);
  }

  /** The broker's answer for a time may be the marker that ends a transaction, which has the time of its commit. */
  private async skipEarlier(partition: number, offset: number, end: number, time: number): Promise<number> {
    while (time > 0 && offset < end) {
      const { messages, next } = await this.fetchers.prompt.fetch({
        name: this.spec.name,
        partition,
        offset,
        end,
      });
      const first = messages.times.findIndex((other) => other >= time);
      if (first >= 0) return messages.offsets[first]!;
      offset = next;
    }
    return offset;
  }

  private add({ first, end }: SavedTopic["ranges"][number]): void {
    const { spec, parts } = this;
    const isJson = (spec.format ?? spec.pattern ?? spec.columns) === undefined;
    const own = { ...spec, name: `${spec.name}[${parts.length}]`, format: isJson ? "ndjson" : spec.format };
    parts.push(new Partition(own, parts.length, first, end, this.fetchers));
    this.options.wake();
  }
}

class Partition implements MessagePart {
  readonly kind = "messages";
  writtenAt = 0;
  private isAtEnd = false;

  constructor(
    readonly spec: InputSpec,
    private readonly partition: number,
    readonly firstOffset: number,
    readonly end: number,
    private readonly fetchers: Record<Lane, Fetcher>,
  ) {}

  get isBounded(): boolean {
    return this.end < Infinity;
  }

  get isCaughtUp(): boolean {
    return this.isAtEnd && !this.fetchers.waiting.isFailing;
  }

  open(offset: number): MessageReader {
    const { partition, end, spec: { name } } = this;
    let isClosed = false;
    let isFirst = offset === this.firstOffset;
    const read = async (): Promise<{ messages: Messages; next: number } | null> => {
      if (offset >= end || isClosed) return null;
      const fetched = await this.fetchers[this.isAtEnd ? "waiting" : "prompt"].fetch({
        name,
        partition,
        offset,
        end,
      });
      const { offsets, values, ends } = fetched.messages;
      // Each empty value before the first other takes one byte.
      const first = isFirst ? ends.findIndex((end, index) => end > index) : -1;
      if (first >= 0) refuseBinary(values.subarray(first, ends[first]), `${name}:${offsets[first]}`);
      isFirst &&= first < 0;
      if (offsets.length > 0) this.writtenAt = Date.now();
      this.isAtEnd = fetched.isCaughtUp && !this.isBounded;
      offset = fetched.next;
      return fetched;
    };
    return { read, close: () => isClosed = true };
  }
}

/** Only a partition's first value is judged so. A stray one further on is a bad record, and must not stop every run. */
function refuseBinary(value: Uint8Array, place: string): void {
  const start = String.fromCharCode(...value.subarray(0, 5));
  // deno-lint-ignore no-control-regex
  const isAvro = /^(Obj\x01|\xc3\x01)/.test(start);
  // A schema registry's values start with a zero and the schema's id, and Protobuf's mostly with a small field tag.
  const mayBeEither = start.length === 5 && start[0] === "\0" || value[0] === 8 ||
    (value[0] === 10 && value[1]! < 32 && value[1] !== 10 && value[1] !== 13 && value[1] !== 9);
  if (!isAvro && !mayBeEither) return;
  throw new RunError(
    `${place}: it is ${isAvro ? "Avro" : "binary, like Avro or Protobuf"}, which weir does not read; ` +
      "convert the topic to JSON, as with kcat -s value=avro -r REGISTRY",
  );
}
