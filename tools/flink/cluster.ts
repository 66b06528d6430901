// A Flink cluster on loopback, for development and tests: a JobManager, two TaskManagers and the SQL Gateway.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { flinkConfig, JVM_OPTIONS, LOG_CONFIG, LOOPBACK, type Workload } from "./config.ts";
import { installFlink } from "./install.ts";

const HOME = join(import.meta.dirname!, "..", "..", ".flink");
/** Settings, logs, pids and temporary files of the cluster that was started last. */
const RUN = join(HOME, "run");
const ADDRESSES = join(RUN, "addresses.json");
const USUAL_GATEWAY_PORT = 8083;
const USUAL_REST_PORT = 8081;
const START_LIMIT_MS = 180_000;

const QUICK_COMPILER_ONLY = "-XX:TieredStopAtLevel=1";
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

export type Member = keyof typeof MEMBERS;
export const MEMBER_NAMES = Object.keys(MEMBERS) as Member[];

export interface Cluster {
  /** What `--flink` takes. */
  gateway: string;
  /** The JobManager's REST API and web pages. */
  rest: string;
}

/** Starts whichever members are not running, and waits until the cluster takes jobs. */
export async function startCluster(workload: Workload): Promise<Cluster> {
  const classPath = await installFlink(HOME);
  if (!(await pidOf("jobmanager"))) {
    await stopCluster();
    await configure(workload);
  }
  const cluster: Cluster = JSON.parse(await Deno.readTextFile(ADDRESSES));
  try {
    for (const member of MEMBER_NAMES) if (!(await pidOf(member))) await launch(member, classPath, workload);
    await untilReady(cluster);
  } catch (error) {
    await stopCluster();
    throw error;
  }
  return cluster;
}

export async function stopCluster(): Promise<void> {
  await Promise.all(MEMBER_NAMES.map(killMember));
  await Deno.remove(join(RUN, "tmp"), { recursive: true }).catch(() => {});
}

/**
 * Runs `work` on the cluster, and leaves the cluster running only if it was running before.
 * From here on SIGINT and SIGTERM only abort `signal`, so that this process lives to stop the cluster.
 */
export async function withCluster<T>(
  workload: Workload,
  work: (cluster: Cluster, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(name, () => stop.abort());
  const wasRunning = await pidOf("jobmanager") !== undefined;
  try {
    const cluster = await startCluster(workload);
    stop.signal.throwIfAborted();
    return await work(cluster, stop.signal);
  } finally {
    if (!wasRunning) await stopCluster();
  }
}

/** The cluster holds nothing that outlives it, so a member needs no orderly shutdown. */
export async function killMember(member: Member): Promise<void> {
  const pid = await pidOf(member);
  if (pid === undefined) return;
  Deno.kill(pid, "SIGKILL");
  while (await pidOf(member)) await delay(50);
}

/** The recorded pid, if it is still this cluster's: after a reboot it may be any other process's. */
export async function pidOf(member: Member): Promise<number | undefined> {
  const pid = await Deno.readTextFile(join(RUN, `${member}.pid`)).catch(() => undefined);
  if (pid === undefined) return undefined;
  const { stdout } = await new Deno.Command("ps", { args: ["-ww", "-o", "args=", "-p", pid] }).output();
  return new TextDecoder().decode(stdout).includes(markOf(member)) ? Number(pid) : undefined;
}

function markOf(member: Member): string {
  return `-Dweir.member=${join(RUN, member)}`;
}

async function configure(workload: Workload): Promise<void> {
  await Deno.remove(RUN, { recursive: true }).catch(() => {});
  await Deno.mkdir(join(RUN, "tmp"), { recursive: true });
  const ports = { gateway: freePort(USUAL_GATEWAY_PORT), rest: freePort(USUAL_REST_PORT), rpc: freePort(0) };
  await Deno.writeTextFile(join(RUN, "config.yaml"), flinkConfig(ports, join(RUN, "tmp"), workload));
  await Deno.writeTextFile(join(RUN, "log4j2.properties"), LOG_CONFIG);
  const cluster: Cluster = {
    gateway: `http://${LOOPBACK}:${ports.gateway}`,
    rest: `http://${LOOPBACK}:${ports.rest}`,
  };
  await Deno.writeTextFile(ADDRESSES, JSON.stringify(cluster));
}

function freePort(preferred: number): number {
  try {
    using listener = Deno.listen({ hostname: LOOPBACK, port: preferred });
    return listener.addr.port;
  } catch (error) {
    if (error instanceof Deno.errors.AddrInUse && preferred !== 0) return freePort(0);
    throw error;
  }
}

async function launch(member: Member, classPath: string, workload: Workload): Promise<void> {
  // Elsewhere each piece of code runs a few times only, so Java's optimising compiler would just take a core.
  const hasHotCode = MEMBERS[member] === TASK_MANAGER && workload === "large jobs";
  const log = openSync(join(RUN, `${member}.log`), "a");
  const child = spawn("java", [
    markOf(member),
    ...JVM_OPTIONS,
    ...hasHotCode ? [] : [QUICK_COMPILER_ONLY],
    `-Djava.io.tmpdir=${join(RUN, "tmp")}`,
    `-Dlog4j.configurationFile=${join(RUN, "log4j2.properties")}`,
    "-cp",
    classPath,
    ...MEMBERS[member],
  ], {
    cwd: RUN,
    detached: true,
    stdio: ["ignore", log, log],
    env: { ...Deno.env.toObject(), FLINK_CONF_DIR: RUN, LC_ALL: "C.UTF-8" },
  });
  try {
    await once(child, "spawn");
  } catch (cause) {
    throw new Error("cannot run java: Flink needs Java 17 on the PATH", { cause });
  } finally {
    closeSync(log);
  }
  child.unref();
  await Deno.writeTextFile(join(RUN, `${member}.pid`), String(child.pid));
}

async function untilReady(cluster: Cluster): Promise<void> {
  const deadline = Date.now() + START_LIMIT_MS;
  while (!(await isReady(cluster))) {
    for (const member of MEMBER_NAMES) {
      if (!(await pidOf(member))) throw new Error(`the ${member} has exited: see ${join(RUN, member)}.log`);
    }
    if (Date.now() > deadline) throw new Error(`the cluster did not come up: see the logs in ${RUN}`);
    await delay(500);
  }
}

async function isReady(cluster: Cluster): Promise<boolean> {
  const get = async (url: string) => await (await fetch(url, { signal: AbortSignal.timeout(5000) })).json();
  try {
    await get(`${cluster.gateway}/v1/info`);
    return (await get(`${cluster.rest}/overview`)).taskmanagers === 2;
  } catch {
    return false;
  }
}
