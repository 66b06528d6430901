// A table behind calls that can be answered on this thread or on a worker.

import { RunError } from "../../../errors.ts";
import type { Path } from "../../../formats/output/columns.ts";
import type { TableOptions } from "../../../formats/output/encoder.ts";
import type { TableState } from "../../../formats/output/streamed_table.ts";
import { loadTable, type Table } from "../../../formats/output/table.ts";

export class TableCalls {
  private table: Table | undefined = undefined;
  private rest: Generator<Uint8Array> | undefined = undefined;

  async open(options: TableOptions, saved: TableState | undefined): Promise<void> {
    this.table = (await loadTable(options.format))(options, saved);
  }

  push(lines: Uint8Array, expected: Path[]): Uint8Array {
    return this.table!.push(lines, expected);
  }

  state(): TableState | undefined {
    return this.table!.state?.();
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

/** Calls are answered in order. Bytes that are passed must not be used again. */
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
        worker.postMessage({ name, args } satisfies Request, buffersOf(args));
      });
      if ("failure" in reply) throw new RunError(reply.failure);
      return reply.value as never;
    },
    close: () => worker.terminate(),
  };
}

/** Those that can move to another thread without a copy. Empty bytes may be a shared constant. */
export function buffersOf(values: unknown[]): ArrayBuffer[] {
  return values.flatMap((value) =>
    value instanceof Uint8Array && value.length > 0 ? value.buffer as ArrayBuffer : []
  );
}
