// A timer for what every run of the command line does. The first call of Deno's `setTimeout` or `setImmediate` loads
// much of Node's library, which takes as long as an empty script does.

/** Only in Deno does this keep the process alive. */
export function after(duration: number, callback: () => void, cancel?: AbortSignal): void {
  AbortSignal.timeout(Math.ceil(duration)).addEventListener("abort", callback, { signal: cancel });
}
