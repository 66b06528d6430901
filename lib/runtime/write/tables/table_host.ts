// A table behind calls that can be answered on this thread or on a worker.

import { RunError } from "../../../errors.ts";
import type { Path } from "../../../formats/output/columns.ts";
import type { TableOptions } from "../../../formats/output/encoder.ts";
import type { TableState } from "../../../formats/output/streamed_table.ts";
import { loadTable, type Table } from "../../../formats/output/table.ts";
import type { LayoutNames } from "../../../record/layouts.ts";

export class TableCalls {
  private table: Table | undefined = undefined;
  private rest: Generator<Uint8Array> | undefined = undefined;
  private readonly layouts = new Map<number, readonly string[]>();

  async open(options: TableOptions, saved: TableState | undefined): Promise<void> {
    this.table = (await loadTable(options.format))({ ...options, layouts: this.layouts }, saved);
  }

  push(lines: Uint8Array, expected: Path[], newLayouts: LayoutNames): Uint8Array {
    for (const [id, names] of newLayouts) this.layouts.set(id, names);
    return this.table!.push(lines, expected);
  }

  state(): TableState | undefined {
    return this.table!.state?.();
  }

  outdated(): number[] {
    return this.table!.outdated?.() ?? [];
  }

  takeBack(bytes: Uint8Array): void {
    this.table!.takeBack!(bytes);
  }

  /** Ends the table, a piece at each call, until it gives `undefined`. */
  nextOfEnd(): Uint8Array | undefined {
    return (this.rest ??= this.table!.end()).next().value;
  }

  release(): void {
    this.rest?.return(undefined);
  }
}

export interface Request {
  name: keyof TableCalls;
  args: unknown[];
}

export type Reply = { value: unknown } | { failure: string };

/**
 * One call at a time. Bytes are lent: those that are passed until the answer, and those of an answer until the next
 * call, or by a worker until the one after.
 */
export interface TableHost {
  call<Name extends keyof TableCalls>(
    name: Name,
    ...args: Parameters<TableCalls[Name]>
  ): Promise<Awaited<ReturnType<TableCalls[Name]>>>;
  close(): void;
}

export function hostOnThisThread(): TableHost {
  const calls = new TableCalls();
  return {
    call: async (name, ...args) => await Reflect.apply(calls[name], calls, args),
    close: () => calls.release(),
  };
}

export function hostOnWorker(name: string): TableHost {
  const worker = new Worker(new URL("./table_worker.ts", import.meta.url), { type: "module" });
  const waiting: ((reply: Reply) => void)[] = [];
  let crash: Reply | undefined;
  worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.shift()!(data);
  worker.onerror = (event) => {
    event.preventDefault();
    crash = { failure: `${name}: the thread that encodes it has failed: ${event.message}; try --threads 1` };
    for (const answer of waiting.splice(0)) answer(crash);
  };
  return {
    async call(name, ...args) {
      const reply = crash ?? await new Promise<Reply>((resolve) => {
        waiting.push(resolve);
        worker.postMessage({ name, args } satisfies Request);
      });
      if ("failure" in reply) throw new RunError(reply.failure);
      return reply.value as never;
    },
    close: () => worker.terminate(),
  };
}
