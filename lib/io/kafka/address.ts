// `kafka://HOST:PORT[,HOST:PORT…]/TOPIC`, as an input or a sink.

import type { KafkaAddress } from "../../job.ts";

const URL_PARTS = /^kafka:\/\/([^/?]*)\/([^/?]*)\/?(?:\?(.*))?$/is;
const BROKER = /^(?:\[[\da-f:.]+\]|[\w.-]+):(\d{1,5})$/i;
const TOPIC = /^(?!\.\.?$)[\w.-]{1,249}$/;

/** Throws a RangeError with the cause and the remedy. Only an input may have `?from=`. */
export function kafkaAddress(text: string, role: "input" | "sink"): KafkaAddress {
  // The text is not shown, as it may hold a password.
  if (text.includes("@")) {
    throw new RangeError("a Kafka address takes no login; put it in --kafka-config FILE");
  }
  const [, list = "", topic = "", query] = URL_PARTS.exec(text) ?? [];
  const brokers = list.split(",");
  const ports = brokers.map((broker) => Number(BROKER.exec(broker)?.[1]));
  if (topic === "" || !ports.every((port) => port >= 1 && port <= 65535)) {
    throw new RangeError(`"${text}" is not a topic's address; write one like kafka://localhost:9092/orders`);
  }
  if (!TOPIC.test(topic)) {
    throw new RangeError(`"${text}" names no one topic; a name has only letters, digits, ".", "_" and "-"`);
  }
  if (query === undefined) return { kind: "kafka", brokers, topic };
  const from = /^from=([^&]+)$/.exec(query)?.[1];
  if (role === "input" && from !== undefined) return { kind: "kafka", brokers, topic, from };
  const remedy = role === "input" ? "write ?from=latest or ?from=2024-03-04T09:30:00Z" : "a sink has none";
  throw new RangeError(`the topic ${topic} has an option that is not known; ${remedy}`);
}

export function spellTopic({ brokers, topic }: KafkaAddress): string {
  return `kafka://${brokers.join(",")}/${topic}`;
}

/** As far as the addresses show. */
export function isSameTopic(a: KafkaAddress, b: KafkaAddress): boolean {
  return a.topic === b.topic && a.brokers.some((broker) => b.brokers.includes(broker));
}
