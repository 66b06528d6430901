// The signals that stop a run, and the one that must not start Deno's debugger.

import { pause } from "../pause.ts";
import { launcherSays } from "./launcher.ts";

/** With the exit code of each. */
export const STOP_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
export type StopSignal = keyof typeof STOP_SIGNALS;

const DEBUGGER_ADDRESS = { hostname: "127.0.0.1", port: 9229 };
/** Deno acts on a signal at once when the thread is idle, and else within some dozens of turns of its event loop. */
const TURNS_GUARDED = 48;
const SHUT_EVERY_MS = 10;

let turnsToGuard = 0;
let shutting: ReturnType<typeof setInterval> | undefined;

/** The listeners stay for the life of the process. */
export function listenForSignals(stop: (signal: StopSignal) => void): void {
  const hangUpStops = heedsHangUp();
  Deno.addSignalListener("SIGINT", () => stop("SIGINT"));
  Deno.addSignalListener("SIGTERM", () => stop("SIGTERM"));
  // Without a listener Deno would die of it, even under nohup.
  Deno.addSignalListener("SIGHUP", () => hangUpStops && stop("SIGHUP"));
  Deno.addSignalListener("SIGUSR1", keepDebuggerShut);
  // With a listener, a write past `ulimit -f` fails and is reported, instead of ending the process.
  Deno.addSignalListener("SIGXFSZ", () => {});
}

/**
 * Deno does not tell which signals its process was started ignoring, so the launcher asks the shell. Without
 * the launcher there is only this to go by: nohup leaves no standard stream on a terminal.
 */
function heedsHangUp(): boolean {
  return launcherSays("heeds-hang-up") ??
    [Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => stream.isTerminal());
}

/**
 * On SIGUSR1 Deno opens a debugger, through which any local user could run code, and no flag turns that off.
 * So its port is held while Deno tries for it, and whatever it may have opened all the same is closed.
 */
async function keepDebuggerShut(): Promise<void> {
  const isGuarded = turnsToGuard > 0;
  turnsToGuard = TURNS_GUARDED;
  if (isGuarded) return;
  let port = occupyDebuggerPort();
  const { close } = process.getBuiltinModule("node:inspector");
  Deno.unrefTimer(shutting ??= setInterval(close, SHUT_EVERY_MS));
  for (; turnsToGuard > 0; turnsToGuard--) {
    close();
    port ??= occupyDebuggerPort();
    await pause(1);
  }
  port?.close();
}

function occupyDebuggerPort(): Deno.Listener | undefined {
  try {
    return Deno.listen(DEBUGGER_ADDRESS);
  } catch {
    // Another program has it, or Deno came first.
    return undefined;
  }
}
