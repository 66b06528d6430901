// The settings of the development cluster. Flink's start scripts are not in its PyPI package of jars, so the
// memory sizes and JVM options that they would work out are stated here.

import { LOOPBACK } from "../java/daemons.ts";

/** What the cluster is tuned for: the tests' many small jobs, or throughput. */
export type Workload = "small jobs" | "large jobs";

export interface Ports {
  gateway: number;
  rest: number;
  rpc: number;
}

export function flinkConfig(ports: Ports, tempDir: string, workload: Workload): string {
  const settings = {
    "jobmanager.bind-host": LOOPBACK,
    "jobmanager.rpc.address": LOOPBACK,
    "jobmanager.rpc.port": ports.rpc,
    "taskmanager.bind-host": LOOPBACK,
    "taskmanager.host": LOOPBACK,
    "rest.bind-address": LOOPBACK,
    "rest.address": LOOPBACK,
    "rest.port": ports.rest,
    "sql-gateway.endpoint.rest.bind-address": LOOPBACK,
    "sql-gateway.endpoint.rest.address": LOOPBACK,
    "sql-gateway.endpoint.rest.port": ports.gateway,
    "execution.target": "remote",
    "io.tmp.dirs": tempDir,
    "web.tmpdir": tempDir,
    "execution.checkpointing.dir": `file://${tempDir}/checkpoints`,
    // One slot each, so that a job of parallelism 2 spans both TaskManagers.
    "taskmanager.numberOfTaskSlots": 1,
    "parallelism.default": 2,
    // A dead TaskManager is noticed after two failed calls, so within seconds.
    "heartbeat.interval": "1s",
    "taskmanager.cpu.cores": 1,
    "taskmanager.memory.framework.heap.size": "128m",
    "taskmanager.memory.framework.off-heap.size": "128m",
    "taskmanager.memory.task.heap.size": "384m",
    "taskmanager.memory.task.off-heap.size": "0m",
    "taskmanager.memory.managed.size": "384m",
    "taskmanager.memory.network.min": "128m",
    "taskmanager.memory.network.max": "128m",
    "taskmanager.memory.jvm-metaspace.size": "256m",
    "taskmanager.memory.jvm-overhead.min": "192m",
    "taskmanager.memory.jvm-overhead.max": "192m",
    // Cutting generated code into short methods is most of the time that planning takes.
    ...workload === "small jobs" && { "table.generated-code.max-length": 32_000 },
  };
  return Object.entries(settings).map(([name, value]) => `${name}: ${JSON.stringify(value)}\n`).join("");
}

const OPENED_PACKAGES = [
  "java.io",
  "java.lang",
  "java.lang.reflect",
  "java.net",
  "java.nio",
  "java.text",
  "java.time",
  "java.util",
  "java.util.concurrent",
  "java.util.concurrent.atomic",
  "java.util.concurrent.locks",
  "sun.net.util",
  "sun.nio.ch",
];

export const JVM_OPTIONS = [
  "-Xmx512m",
  // Every job loads classes of its own, and from a small start each step of growth costs a full collection.
  "-Xmn200m",
  "-XX:MetaspaceSize=256m",
  "-XX:ReservedCodeCacheSize=240m",
  "-XX:+UseSerialGC",
  ...OPENED_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];
