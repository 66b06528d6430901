// Topics as tables of Flink's Kafka connector. Values and keys are read and written as they are.

import type { Security } from "../../io/kafka/config.ts";
import type { KafkaAddress } from "../../job.ts";
import { exactMemberToken, membersOf, unquoted } from "../json.ts";
import { refusal, RUN_LOCALLY } from "../refusals.ts";
import { type Sql, table, withColumns } from "../sql.ts";

export type ConnectorOptions = Record<string, string | undefined>;

const LOGIN_MODULES = "org.apache.flink.kafka.shaded.org.apache.kafka.common.security";
/** The most that a broker allows by default. A job that is down for longer loses its last results. */
const TRANSACTION_TIMEOUT_MS = 15 * 60_000;

/** `from` is a time in ms, or where the topic starts or ends. */
export function sourceTable(
  name: string,
  columns: Sql,
  address: KafkaAddress,
  from: number | "earliest" | "latest",
  options: ConnectorOptions,
): Sql {
  const isTime = typeof from === "number";
  return topicTable(name, columns, address, {
    "properties.isolation.level": "read_committed",
    "properties.allow.auto.create.topics": "false",
    "scan.startup.mode": isTime ? "timestamp" : `${from}-offset`,
    "scan.startup.timestamp-millis": isTime ? String(from) : undefined,
    "scan.topic-partition-discovery.interval": "10s",
    ...options,
  });
}

/** Its rows come from `asMessages`. They are committed with Flink's checkpoints. */
export function sinkTable(name: string, address: KafkaAddress, options: ConnectorOptions): Sql {
  return topicTable(name, "message_key STRING, line STRING", address, {
    "key.format": "raw",
    "key.fields": "message_key",
    "value.fields-include": "EXCEPT_KEY",
    "sink.delivery-guarantee": "exactly-once",
    "sink.transactional-id-prefix": `weir-${crypto.randomUUID()}`,
    "properties.transaction.timeout.ms": String(TRANSACTION_TIMEOUT_MS),
    ...options,
  });
}

/** Gives each row of `lines` the message key that a local run would. */
export function asMessages(lines: Sql): Sql {
  const rows = withColumns(`SELECT * FROM (${lines}) AS written (line)`, [
    { key_token: exactMemberToken("key", membersOf("line")) },
  ]);
  return `SELECT ${unquoted("NULLIF(key_token, 'null')")}, line FROM (${rows})`;
}

function topicTable(name: string, columns: Sql, address: KafkaAddress, options: ConnectorOptions): Sql {
  return table(name, columns, {
    "connector": "kafka",
    "topic": address.topic,
    "properties.bootstrap.servers": address.brokers.join(","),
    "value.format": "raw",
    ...options,
  });
}

/** `--kafka-config` as the Java client takes it. With `isShown`, the secrets are left out. */
export function securityOptions({ protocol, sasl, tls }: Security, isShown: boolean): ConnectorOptions {
  if (tls?.checksCertificate === false) {
    const why = "which always checks a broker's certificate";
    throw refusal(
      "enable.ssl.certificate.verification=false",
      why,
      `give ssl.ca.location, or ${RUN_LOCALLY}`,
    );
  }
  const secret = (text: string | undefined) => text && isShown ? "******" : text;
  const quoted = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;
  const module = sasl?.mechanism === "PLAIN" ? "plain.PlainLoginModule" : "scram.ScramLoginModule";
  const login = sasl &&
    `${LOGIN_MODULES}.${module} required username=${quoted(sasl.username)} password=${
      quoted(sasl.password)
    };`;
  return {
    "properties.security.protocol": protocol.toUpperCase(),
    "properties.sasl.mechanism": sasl?.mechanism,
    "properties.sasl.jaas.config": secret(login),
    "properties.ssl.truststore.type": tls?.ca && "PEM",
    "properties.ssl.truststore.certificates": tls?.ca,
    "properties.ssl.keystore.type": tls?.key && "PEM",
    "properties.ssl.keystore.certificate.chain": tls?.cert,
    "properties.ssl.keystore.key": secret(tls?.key),
    "properties.ssl.endpoint.identification.algorithm": tls?.checksHost === false ? "" : undefined,
  };
}
