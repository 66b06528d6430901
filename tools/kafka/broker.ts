// Apache Kafka on loopback, for development and tests: one broker, which is also the controller. A second one can
// join it, so that leaders can change.

import { join } from "node:path";
import { Daemons, freePort, LOOPBACK, QUICK_COMPILER_ONLY, withService } from "../java/daemons.ts";
import { installOnce, run } from "../java/programs.ts";

const VERSION = "4.4.0";
const HOME = join(import.meta.dirname!, "..", "..", ".kafka");
const JARS = join(HOME, `kafka-${VERSION}`);
/** Settings, keys, logs, pids and topics of the brokers that were started last. */
const RUN = join(HOME, "run");
const ADDRESSES = join(RUN, "addresses.json");
const USUAL_PORT = 9092;
const CLUSTER_ID = "d2Vpci1kZXZlbG9wbWVudA";
const JAVA = ["-Xmx512m", "-XX:+UseSerialGC", QUICK_COMPILER_ONLY, "-cp", join(JARS, "*")];

export const LOGIN = { user: "weir", password: "only-on-loopback" };

type Node = "broker-1" | "broker-2";
export const nodes = new Daemons<Node>(RUN);

/** Each address is HOST:PORT. */
export interface Broker {
  plain: string;
  /** TLS, and then `LOGIN` by SCRAM or PLAIN. */
  login: string;
  /** TLS, where the client shows `certificate` too. */
  mutual: string;
  /** Of the second broker, which listens in no other way. */
  second: string;
  controller: string;
  /** Paths of PEM files: the authority, and a certificate that it has signed for 127.0.0.1, with its key. */
  authority: string;
  certificate: string;
  key: string;
}

/** Starts the first broker unless it is running, and waits until it serves. It starts with no topics after `stopBrokers`. */
export async function startBroker(): Promise<Broker> {
  await installOnce(JARS, fetchJars);
  if (!(await Deno.stat(ADDRESSES).catch(() => undefined))) await configure();
  try {
    return await startNode("broker-1");
  } catch (error) {
    await stopBrokers();
    throw error;
  }
}

export async function startNode(node: Node): Promise<Broker> {
  const broker: Broker = JSON.parse(await Deno.readTextFile(ADDRESSES));
  const settings = join(RUN, `${node}.properties`);
  if (!(await Deno.stat(join(RUN, node)).catch(() => undefined))) {
    const logins = ["256", "512"].map((bits) =>
      `--add-scram=SCRAM-SHA-${bits}=[name=${LOGIN.user},password=${LOGIN.password}]`
    );
    const format = ["format", "-t", CLUSTER_ID, "-c", settings, ...node === "broker-1" ? logins : []];
    await run("java", [...JAVA, "kafka.tools.StorageTool", ...format], RUN);
  }
  await nodes.start(node, [...JAVA, "kafka.Kafka", settings]);
  await nodes.until(() => serves(node === "broker-1" ? broker.plain : broker.second), [node]);
  return broker;
}

export async function stopBrokers(): Promise<void> {
  await Promise.all([nodes.stop("broker-1"), nodes.stop("broker-2")]);
  for (const name of [ADDRESSES, join(RUN, "broker-1"), join(RUN, "broker-2")]) {
    await Deno.remove(name, { recursive: true }).catch(() => {});
  }
}

export function withBroker<T>(work: (broker: Broker, signal: AbortSignal) => Promise<T>): Promise<T> {
  const isRunning = async () => await nodes.pidOf("broker-1") !== undefined;
  return withService({ isRunning, start: startBroker, stop: stopBrokers }, work);
}

async function fetchJars(staging: string): Promise<string> {
  const dependency = (id: string) => {
    const [group, artifact, version] = id.split(":");
    return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;
  };
  const needed = [
    `org.apache.kafka:kafka_2.13:${VERSION}`,
    "org.apache.logging.log4j:log4j-slf4j-impl:2.25.5",
  ];
  await Deno.writeTextFile(
    join(staging, "pom.xml"),
    `<project><modelVersion>4.0.0</modelVersion><groupId>weir</groupId><artifactId>kafka</artifactId>
<version>0</version><dependencies>${needed.map(dependency).join("")}</dependencies></project>`,
  );
  await run("mvn", ["-q", "-B", "dependency:copy-dependencies", "-DoutputDirectory=jars"], staging);
  return join(staging, "jars");
}

async function configure(): Promise<void> {
  await stopBrokers();
  await nodes.reset();
  const taken = new Set<number>();
  const address = (preferred?: number): string => {
    const port = freePort(preferred);
    return taken.has(port) ? address() : (taken.add(port), `${LOOPBACK}:${port}`);
  };
  const broker: Broker = {
    plain: address(USUAL_PORT),
    login: address(USUAL_PORT + 1),
    mutual: address(USUAL_PORT + 2),
    second: address(USUAL_PORT + 3),
    controller: address(USUAL_PORT + 4),
    authority: join(RUN, "authority.pem"),
    certificate: join(RUN, "certificate.pem"),
    key: join(RUN, "key.pem"),
  };
  await makeKeys(broker);
  for (const node of ["broker-1", "broker-2"] as const) {
    const lines = Object.entries(settingsOf(node, broker)).map(([name, value]) => `${name}=${value}\n`);
    await Deno.writeTextFile(join(RUN, `${node}.properties`), lines.join(""));
  }
  await Deno.writeTextFile(ADDRESSES, JSON.stringify(broker));
}

async function makeKeys({ authority, certificate, key }: Broker): Promise<void> {
  const request = (...args: string[]) =>
    run("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "3650", ...args], RUN);
  await request("-subj", "/CN=weir authority", "-keyout", "authority.key", "-out", authority);
  await request(
    ...[
      "-subj",
      "/CN=weir",
      "-keyout",
      key,
      "-out",
      certificate,
      "-CA",
      authority,
      "-CAkey",
      "authority.key",
    ],
    ...["-addext", `subjectAltName=IP:${LOOPBACK}`, "-addext", "basicConstraints=CA:FALSE"],
  );
  const both = await Deno.readTextFile(key) + await Deno.readTextFile(certificate);
  await Deno.writeTextFile(join(RUN, "keystore.pem"), both);
}

function settingsOf(node: Node, broker: Broker): Record<string, string | number> {
  const isFirst = node === "broker-1";
  const listeners = isFirst
    ? `PLAINTEXT://${broker.plain},SASL_SSL://${broker.login},SSL://${broker.mutual}`
    : `PLAINTEXT://${broker.second}`;
  const module = (name: string, more = "") => `org.apache.kafka.common.security.${name} required${more};`;
  return {
    "node.id": isFirst ? 1 : 2,
    "process.roles": isFirst ? "broker,controller" : "broker",
    "listeners": isFirst ? `${listeners},CONTROLLER://${broker.controller}` : listeners,
    "advertised.listeners": listeners,
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL,CONTROLLER:PLAINTEXT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": `1@${broker.controller}`,
    "log.dirs": join(RUN, node),
    "num.partitions": 3,
    "offsets.topic.num.partitions": 1,
    "offsets.topic.replication.factor": 1,
    "transaction.state.log.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "log.cleaner.dedupe.buffer.size": 8 << 20,
    // Samples have old timestamps, which would have them deleted.
    "log.retention.ms": -1,
    // A broker that was killed can come back, or is replaced as leader, only when its session has expired.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 4000,
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "allow.everyone.if.no.acl.found": "true",
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": join(RUN, "keystore.pem"),
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": broker.authority,
    "listener.name.ssl.ssl.client.auth": "required",
    "sasl.enabled.mechanisms": "SCRAM-SHA-256,SCRAM-SHA-512,PLAIN",
    "listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config": module("scram.ScramLoginModule"),
    "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": module("scram.ScramLoginModule"),
    "listener.name.sasl_ssl.plain.sasl.jaas.config": module(
      "plain.PlainLoginModule",
      ` user_${LOGIN.user}="${LOGIN.password}"`,
    ),
  };
}

/** A broker opens its port only once it has caught up with the controller. */
async function serves(address: string): Promise<boolean> {
  (await Deno.connect({ hostname: LOOPBACK, port: Number(address.split(":")[1]) })).close();
  return true;
}
