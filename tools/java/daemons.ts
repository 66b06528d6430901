// Java servers that outlive the task that starts them. Each has a log and a pid file in one folder.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

export const LOOPBACK = "127.0.0.1";
/** For code that runs a few times only, where Java's optimising compiler would just take a core. */
export const QUICK_COMPILER_ONLY = "-XX:TieredStopAtLevel=1";

const START_LIMIT_MS = 180_000;
const LOG_CONFIG = `rootLogger.level = WARN
rootLogger.appenderRef.console.ref = console
appender.console.name = console
appender.console.type = CONSOLE
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = %d %p %c - %m%n
`;

export class Daemons<Name extends string> {
  constructor(readonly folder: string) {}

  /** Removes what the servers that ran before have left. */
  async reset(): Promise<void> {
    await Deno.remove(this.folder, { recursive: true }).catch(() => {});
    await Deno.mkdir(join(this.folder, "tmp"), { recursive: true });
    await Deno.writeTextFile(join(this.folder, "log4j2.properties"), LOG_CONFIG);
  }

  /** Does nothing if it is running. */
  async start(name: Name, args: string[], env: Record<string, string> = {}): Promise<void> {
    if (await this.pidOf(name)) return;
    const { folder } = this;
    const log = openSync(join(folder, `${name}.log`), "a");
    const child = spawn("java", [
      this.markOf(name),
      "-Djava.net.preferIPv4Stack=true",
      `-Djava.io.tmpdir=${join(folder, "tmp")}`,
      `-Dlog4j.configurationFile=${join(folder, "log4j2.properties")}`,
      ...args,
    ], {
      cwd: folder,
      detached: true,
      stdio: ["ignore", log, log],
      env: { ...Deno.env.toObject(), ...env, LC_ALL: "C.UTF-8" },
    });
    try {
      await once(child, "spawn");
    } catch (cause) {
      throw new Error("cannot run java: put Java 17 on the PATH", { cause });
    } finally {
      closeSync(log);
    }
    child.unref();
    await Deno.writeTextFile(join(folder, `${name}.pid`), String(child.pid));
  }

  async stop(name: Name, signal: Deno.Signal = "SIGKILL"): Promise<void> {
    const pid = await this.pidOf(name);
    if (pid === undefined) return;
    Deno.kill(pid, signal);
    while (await this.pidOf(name)) await delay(50);
  }

  /** The recorded pid, if it is still that server's: after a reboot it may be any other process's. */
  async pidOf(name: Name): Promise<number | undefined> {
    const pid = await Deno.readTextFile(join(this.folder, `${name}.pid`)).catch(() => undefined);
    if (pid === undefined) return undefined;
    const { stdout } = await new Deno.Command("ps", { args: ["-ww", "-o", "args=", "-p", pid] }).output();
    return new TextDecoder().decode(stdout).includes(this.markOf(name)) ? Number(pid) : undefined;
  }

  /** Fails as soon as one of `names` has exited. */
  async until(isReady: () => Promise<boolean>, names: readonly Name[]): Promise<void> {
    const deadline = Date.now() + START_LIMIT_MS;
    while (!(await isReady().catch(() => false))) {
      for (const name of names) {
        if (!(await this.pidOf(name))) {
          throw new Error(`${name} has exited: see ${join(this.folder, name)}.log`);
        }
      }
      if (Date.now() > deadline) {
        throw new Error(`the servers did not come up: see the logs in ${this.folder}`);
      }
      await delay(250);
    }
  }

  private markOf(name: Name): string {
    return `-Dweir.member=${join(this.folder, name)}`;
  }
}

export function freePort(preferred = 0): number {
  try {
    using listener = Deno.listen({ hostname: LOOPBACK, port: preferred });
    return listener.addr.port;
  } catch (error) {
    if (error instanceof Deno.errors.AddrInUse && preferred !== 0) return freePort();
    throw error;
  }
}

export interface Service<Addresses> {
  isRunning(): Promise<boolean>;
  /** Starts whatever is not running, and waits until it is ready. */
  start(): Promise<Addresses>;
  stop(): Promise<void>;
}

/**
 * Runs `work` on the service, and leaves that running only if it was running before.
 * From here on SIGINT and SIGTERM only abort `signal`, so that this process lives to stop the service.
 */
export async function withService<Addresses, T>(
  service: Service<Addresses>,
  work: (addresses: Addresses, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(name, () => stop.abort());
  const wasRunning = await service.isRunning();
  try {
    const addresses = await service.start();
    stop.signal.throwIfAborted();
    return await work(addresses, stop.signal);
  } finally {
    if (!wasRunning) await service.stop();
  }
}
