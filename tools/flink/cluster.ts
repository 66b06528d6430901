// A Flink cluster on loopback, for development and tests: a JobManager, two TaskManagers and the SQL Gateway.

import { join } from "node:path";
import { Daemons, freePort, LOOPBACK, QUICK_COMPILER_ONLY, withService } from "../java/daemons.ts";
import { flinkConfig, JVM_OPTIONS, type Workload } from "./config.ts";
import { installFlink } from "./install.ts";

const HOME = join(import.meta.dirname!, "..", "..", ".flink");
/** Settings, logs, pids and temporary files of the cluster that was started last. */
const RUN = join(HOME, "run");
const ADDRESSES = join(RUN, "addresses.json");
const USUAL_GATEWAY_PORT = 8083;
const USUAL_REST_PORT = 8081;

const TASK_MANAGER = ["org.apache.flink.runtime.taskexecutor.TaskManagerRunner", "--configDir", RUN];
const MEMBERS = {
  "jobmanager": [
    "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
    "--configDir",
    RUN,
  ],
  "taskmanager-1": TASK_MANAGER,
  "taskmanager-2": TASK_MANAGER,
  "gateway": ["org.apache.flink.table.gateway.SqlGateway"],
};

type Member = keyof typeof MEMBERS;
const MEMBER_NAMES = Object.keys(MEMBERS) as Member[];
export const members = new Daemons<Member>(RUN);

export interface Cluster {
  /** What `--flink` takes. */
  gateway: string;
  /** The JobManager's REST API and web pages. */
  rest: string;
}

/** Starts whichever members are not running, and waits until the cluster takes jobs. */
export async function startCluster(workload: Workload): Promise<Cluster> {
  const classPath = await installFlink(HOME);
  if (!(await isRunning())) {
    await stopCluster();
    await configure(workload);
  }
  const cluster: Cluster = JSON.parse(await Deno.readTextFile(ADDRESSES));
  try {
    for (const member of MEMBER_NAMES) {
      const hasHotCode = MEMBERS[member] === TASK_MANAGER && workload === "large jobs";
      const options = [...JVM_OPTIONS, ...hasHotCode ? [] : [QUICK_COMPILER_ONLY], "-cp", classPath];
      await members.start(member, [...options, ...MEMBERS[member]], { FLINK_CONF_DIR: RUN });
    }
    await members.until(() => isReady(cluster), MEMBER_NAMES);
  } catch (error) {
    await stopCluster();
    throw error;
  }
  return cluster;
}

/** The cluster holds nothing that outlives it, so it needs no orderly shutdown. */
export async function stopCluster(): Promise<void> {
  await Promise.all(MEMBER_NAMES.map((member) => members.stop(member)));
  await Deno.remove(join(RUN, "tmp"), { recursive: true }).catch(() => {});
}

export function withCluster<T>(
  workload: Workload,
  work: (cluster: Cluster, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return withService({ isRunning, start: () => startCluster(workload), stop: stopCluster }, work);
}

/** In bytes, of all members together. */
export async function peakMemoryOfCluster(): Promise<number> {
  let bytes = 0;
  for (const member of MEMBER_NAMES) {
    const status = Deno.readTextFileSync(`/proc/${await members.pidOf(member)}/status`);
    bytes += Number(/^VmHWM:\s*(\d+)/m.exec(status)![1]) * 1024;
  }
  return bytes;
}

async function isRunning(): Promise<boolean> {
  return await members.pidOf("jobmanager") !== undefined;
}

async function configure(workload: Workload): Promise<void> {
  await members.reset();
  const ports = { gateway: freePort(USUAL_GATEWAY_PORT), rest: freePort(USUAL_REST_PORT), rpc: freePort() };
  await Deno.writeTextFile(join(RUN, "config.yaml"), flinkConfig(ports, join(RUN, "tmp"), workload));
  const cluster: Cluster = {
    gateway: `http://${LOOPBACK}:${ports.gateway}`,
    rest: `http://${LOOPBACK}:${ports.rest}`,
  };
  await Deno.writeTextFile(ADDRESSES, JSON.stringify(cluster));
}

async function isReady(cluster: Cluster): Promise<boolean> {
  const get = async (url: string) => await (await fetch(url, { signal: AbortSignal.timeout(5000) })).json();
  await get(`${cluster.gateway}/v1/info`);
  return (await get(`${cluster.rest}/overview`)).taskmanagers === 2;
}
