// The checkpoint folder: its lock, and files that are private, numbered and durable.

import { RunError } from "../../errors.ts";
import { makeFolders, syncFolder } from "../../io/files/durable.ts";
import { failure } from "../../io/failure.ts";

const NUMBER_DIGITS = 16;
const NUMBER = /^\d{16}$/;
const PRIVATE = { mode: 0o600 };

export class Folder {
  private readonly lock: Deno.FsFile;

  /** The system drops the lock when the process ends, however it ends. */
  constructor(readonly dir: string) {
    this.lock = this.guarded(() => {
      for (const parent of makeFolders(dir, 0o700)) syncFolder(parent);
      return Deno.openSync(this.pathOf("weir-lock"), { write: true, create: true, ...PRIVATE });
    });
    if (this.guarded(() => this.lock.tryLockSync(true))) return;
    this.lock.close();
    throw this.refusal("it is in use by another process", "wait for that one to end, or name another folder");
  }

  pathOf(prefix: string, number?: number): string {
    return `${this.dir}/${prefix}${number === undefined ? "" : String(number).padStart(NUMBER_DIGITS, "0")}`;
  }

  /** Of the files with this prefix, in rising order. */
  numbers(prefix: string): number[] {
    return [...Deno.readDirSync(this.dir)]
      .filter(({ name }) => name.startsWith(prefix) && NUMBER.test(name.slice(prefix.length)))
      .map(({ name }) => Number(name.slice(prefix.length)))
      .sort((a, b) => a - b);
  }

  create(path: string): Deno.FsFile {
    return Deno.openSync(path, { write: true, create: true, truncate: true, ...PRIVATE });
  }

  /** Makes new names durable. */
  sync(): void {
    syncFolder(this.dir);
  }

  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      throw failure(`--checkpoint ${this.dir}`, "use it", thrown);
    }
  }

  refusal(cause: string, remedy = "remove the folder to start again, or name another"): RunError {
    return new RunError(`--checkpoint ${this.dir}: ${cause}; ${remedy}`);
  }

  close(): void {
    // A child that is just being started shares the lock, and would keep it past the closing.
    this.lock.unlockSync();
    this.lock.close();
  }
}
