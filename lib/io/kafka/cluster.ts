// The connections to one cluster: finds the broker that a request is for, and tries again while that may help.

import { RunError } from "../../errors.ts";
import type { KafkaAddress } from "../../job.ts";
import { pause } from "../../pause.ts";
import { backOff } from "../sockets/dial.ts";
import { readSecurity } from "./config.ts";
import { explain, mayPass, nameOf } from "./errors.ts";
import { type Connection, type ConnectionOptions, type ConnectionPool, kafka } from "./library.ts";

export interface ClusterOptions {
  kafkaConfig?: string;
  /** How long to try at first, in ms. */
  retry: number;
  /** Whether to wait for ever for a cluster that has gone away. */
  follow?: boolean;
  /** Once it is aborted, waits are short. */
  signal?: AbortSignal;
  warn(message: string): void;
}

export interface TopicLayout {
  id: string;
  /** By partition, the id of the broker that leads it. */
  leaders: number[];
}

/** A broker answers the requests of a connection in turn, so those that wait for messages have their own. */
export type Lane = "prompt" | "waiting";

// All in ms.
const OUTAGE_PATIENCE = 5 * 60_000;
const PATIENCE_AFTER_SIGNAL = 2000;
const WARN_AFTER = 2000;
/** A topic that was made a moment ago is not known to every broker yet. */
const NEW_TOPIC_PATIENCE = 1500;

export class Cluster {
  private readonly pools: Record<Lane, ConnectionPool>;
  private readonly seeds: { host: string; port: number }[];
  private brokers = new Map<number, { host: string; port: number }>();
  /** These two are forgotten at any failure. */
  private readonly layouts = new Map<string, Promise<TopicLayout>>();
  private readonly coordinators = new Map<string, { host: string; port: number }>();
  private readonly topicsSeen = new Set<string>();
  private readonly closing = new AbortController();
  private hasWarned = false;

  constructor({ brokers }: KafkaAddress, private readonly options: ClusterOptions) {
    const { sasl, tls } = readSecurity(options.kafkaConfig);
    const connecting: ConnectionOptions = {
      sasl,
      tls: tls && {
        ...{ ca: tls.ca, cert: tls.cert, key: tls.key, rejectUnauthorized: tls.checksCertificate },
        ...tls.checksHost ? {} : { checkServerIdentity: () => undefined },
      },
    };
    const pool = (): ConnectionPool => new kafka.ConnectionPool("weir", connecting);
    this.pools = { prompt: pool(), waiting: pool() };
    this.seeds = brokers.map((broker) => {
      const [, host, port] = /^\[?(.*?)\]?:(\d+)$/.exec(broker)!;
      return { host: host!, port: Number(port) };
    });
  }

  get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  /** `action` completes "cannot …". A `RunError` from `work` is final. */
  async retrying<T>(place: string, action: string, work: () => Promise<T>): Promise<T> {
    const { retry, follow, signal, warn } = this.options;
    let start: number | undefined;
    for (let failures = 0;; failures++) {
      try {
        const result = await work();
        if (failures > 0) this.hasWarned = false;
        return result;
      } catch (thrown) {
        if (thrown instanceof RunError) throw thrown;
        this.layouts.clear();
        this.coordinators.clear();
        const waited = performance.now() - (start ??= performance.now());
        const isNew = this.topicsSeen.size === 0;
        const patience = signal?.aborted
          ? PATIENCE_AFTER_SIGNAL
          : nameOf(thrown) === "UNKNOWN_TOPIC_OR_PARTITION"
          ? isNew ? NEW_TOPIC_PATIENCE : Math.max(retry, OUTAGE_PATIENCE / 10)
          : isNew
          ? retry
          : follow
          ? Infinity
          : Math.max(retry, OUTAGE_PATIENCE);
        const message = `${place}: cannot ${action}: ${explain(thrown)}`;
        if (isNew) signal?.throwIfAborted();
        if (!mayPass(thrown) || waited >= patience || this.isClosed) {
          throw new RunError(message, { cause: thrown });
        }
        if (waited > WARN_AFTER && !this.hasWarned) warn(`${message.replace(/;[^;]*$/, "")}; trying again`);
        this.hasWarned ||= waited > WARN_AFTER;
        await pause(backOff(failures), this.closing.signal);
      }
    }
  }

  // The rest are for the work of `retrying`.

  layoutOf(topic: string): Promise<TopicLayout> {
    return this.layouts.get(topic) ?? this.lookUp(topic);
  }

  /** With `mayCreate`, a cluster that is set to do so makes the topic. */
  lookUp(topic: string, mayCreate = false): Promise<TopicLayout> {
    const layout = this.anyBroker().then(async (connection) => {
      const { brokers, topics } = await kafka.metadataV12.api.async(connection, [topic], mayCreate, false);
      const { topicId, partitions } = topics[0]!;
      this.brokers = new Map(brokers.map((broker) => [broker.nodeId, broker]));
      this.topicsSeen.add(topic);
      const inOrder = partitions.toSorted((a, b) => a.partitionIndex - b.partitionIndex);
      return { id: topicId, leaders: inOrder.map(({ leaderId }) => leaderId) };
    });
    this.layouts.set(topic, layout);
    return layout;
  }

  broker(id: number, lane: Lane = "prompt"): Promise<Connection> {
    return this.pools[lane].get(this.brokers.get(id)!);
  }

  async leader(topic: string, partition: number): Promise<Connection> {
    return await this.broker((await this.layoutOf(topic)).leaders[partition]!);
  }

  async coordinator(of: "GROUP" | "TRANSACTION", id: string): Promise<Connection> {
    const find = async () => {
      const type = kafka.FindCoordinatorKeyTypes[of];
      return (await kafka.findCoordinatorV4.api.async(await this.anyBroker(), type, [id])).coordinators[0]!;
    };
    const broker = this.coordinators.get(of + id) ?? await find();
    this.coordinators.set(of + id, broker);
    return await this.pools.prompt.get(broker);
  }

  anyBroker(): Promise<Connection> {
    return this.pools.prompt.getFirstAvailable([...this.seeds, ...this.brokers.values()]);
  }

  close(): void {
    this.closing.abort();
    for (const pool of Object.values(this.pools)) pool.close(() => {});
  }
}
