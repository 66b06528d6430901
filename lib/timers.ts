// Timers for what every run of the command line does. The first call of Deno's `setTimeout` or `setImmediate` loads
// much of Node's library, which takes as long as an empty script does.

/** Only in Deno does this keep the process alive. */
export function after(duration: number, callback: () => void, cancel?: AbortSignal): void {
  AbortSignal.timeout(Math.ceil(duration)).addEventListener("abort", callback, { signal: cancel });
}

/** Lets the event loop turn without the millisecond that a timer would wait. */
export class Turns {
  private readonly channel = new MessageChannel();
  private readonly waiting: (() => void)[] = [];

  constructor() {
    this.channel.port1.onmessage = () => this.waiting.shift()!();
  }

  next(): Promise<void> {
    this.channel.port2.postMessage(undefined);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  close(): void {
    this.channel.port1.close();
    this.channel.port2.close();
  }
}
