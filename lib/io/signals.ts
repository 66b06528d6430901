// The signals that stop a run, and the one that must not start Deno's debugger.

/** With the exit code of each. */
export const STOP_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
export type StopSignal = keyof typeof STOP_SIGNALS;

/** bin/weir sets it to `stop` or `ignore`. */
const HANG_UP_VARIABLE = "WEIR_SIGHUP";
const DEBUGGER_ADDRESS = { hostname: "127.0.0.1", port: 9229 };
/** Deno acts on a signal in the turn of the event loop that tells weir of it, or else in the next. */
const TURNS_GUARDED = 3;

/** The listeners stay for the life of the process. */
export function listenForSignals(stop: (signal: StopSignal) => void): void {
  const hangUpStops = !isHangUpIgnored();
  Deno.addSignalListener("SIGINT", () => stop("SIGINT"));
  Deno.addSignalListener("SIGTERM", () => stop("SIGTERM"));
  // Without a listener Deno would die of it, even under nohup.
  Deno.addSignalListener("SIGHUP", () => hangUpStops && stop("SIGHUP"));
  Deno.addSignalListener("SIGUSR1", keepDebuggerShut);
}

/**
 * Deno does not tell which signals its process was started ignoring, so the launcher asks the shell. Without
 * the launcher there is only this to go by: nohup leaves no standard stream on a terminal.
 */
function isHangUpIgnored(): boolean {
  const mayAsk = Deno.permissions.querySync({ name: "env", variable: HANG_UP_VARIABLE }).state === "granted";
  const told = mayAsk ? Deno.env.get(HANG_UP_VARIABLE) : undefined;
  if (told !== undefined) return told === "ignore";
  return ![Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => stream.isTerminal());
}

/**
 * On SIGUSR1 Deno opens a debugger, through which any local user could run code, and no flag turns that off.
 * Listeners hear of the signal first, so the port is held while Deno tries for it.
 */
async function keepDebuggerShut(): Promise<void> {
  const port = occupyDebuggerPort();
  for (let turn = 0; turn < TURNS_GUARDED; turn++) {
    // In case Deno came first after all.
    process.getBuiltinModule("node:inspector").close();
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  port?.close();
}

function occupyDebuggerPort(): Deno.Listener | undefined {
  try {
    return Deno.listen(DEBUGGER_ADDRESS);
  } catch {
    // It is taken, and so Deno cannot have it either.
    return undefined;
  }
}
