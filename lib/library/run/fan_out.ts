// Deals one stream out to several.
//
// The input is read when a branch wants a record. A branch that has a reader and is full holds the others
// back, within an allowance. One without a reader only collects, since it may be meant to be read afterwards.

import { Allowance } from "./allowance.ts";
import { Queue } from "./queue.ts";

export interface Delivery {
  to: string;
  value: unknown;
}

interface Branch {
  stream: ReadableStream<unknown>;
  waiting: Queue<unknown>;
}

const FIRST_ALLOWANCE = 1024;

export class FanOut {
  private readonly reader: ReadableStreamDefaultReader<Delivery>;
  /** Those that have not been cancelled. */
  private readonly branches = new Map<string, Branch>();
  private readonly allowance = new Allowance(FIRST_ALLOWANCE);
  private dealing: Promise<void> | undefined = undefined;
  private isOver = false;
  private failure: { thrown: unknown } | undefined = undefined;

  constructor(deliveries: ReadableStream<Delivery>) {
    this.reader = deliveries.getReader();
  }

  branch(name: string): ReadableStream<unknown> {
    const waiting = new Queue<unknown>();
    const stream = new ReadableStream({
      pull: (controller) => this.pull(name, waiting, controller),
      cancel: (reason) => this.cancel(name, reason),
    }, { highWaterMark: 0 });
    this.branches.set(name, { stream, waiting });
    return stream;
  }

  private async pull(
    name: string,
    waiting: Queue<unknown>,
    to: ReadableStreamDefaultController,
  ): Promise<void> {
    while (waiting.size === 0 && !this.isOver && this.branches.has(name)) {
      await (this.dealing ??= this.dealOne().finally(() => this.dealing = undefined));
    }
    if (!this.branches.has(name)) return;
    if (waiting.size > 0) to.enqueue(waiting.take());
    else if (this.failure !== undefined) to.error(this.failure.thrown);
    else to.close();
    this.allowance.wake();
  }

  private async cancel(name: string, reason: unknown): Promise<void> {
    this.branches.delete(name);
    this.allowance.rest();
    if (this.branches.size === 0 && !this.isOver) await this.reader.cancel(reason);
  }

  private async dealOne(): Promise<void> {
    for (const { stream, waiting } of this.branches.values()) {
      if (waiting.size >= this.allowance.limit && stream.locked) return await this.allowance.wait(true);
    }
    try {
      const { done, value: delivery } = await this.reader.read();
      if (done) this.isOver = true;
      else this.branches.get(delivery.to)?.waiting.add(delivery.value);
    } catch (thrown) {
      this.isOver = true;
      this.failure = { thrown };
    }
    if (this.isOver) this.allowance.rest();
  }
}
