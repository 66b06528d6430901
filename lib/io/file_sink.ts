// A regular file as an output. What it held stays until there is something to put in its place.

import { syncFolderOf } from "./durable.ts";
import { failure } from "./failure.ts";
import type { ByteSink } from "./sink.ts";
import { writeAll } from "./writing.ts";

export class FileSink implements ByteSink {
  readonly #path: string;
  readonly #file: Deno.FsFile;
  #length: number;
  #holdsOldText: boolean;
  #hasDurableName = false;

  /** Writing starts after the first `keep` bytes. */
  constructor(path: string, keep: number) {
    this.#path = path;
    this.#file = Deno.openSync(path, { write: true, create: true });
    this.#length = this.#file.seekSync(keep, Deno.SeekMode.Start);
    // ext4 writes a truncated file out when it is closed, which a new one is spared.
    this.#holdsOldText = this.#file.statSync().size > keep;
    // What follows a checkpoint is this run's own, and will be written again.
    if (keep > 0) this.dropOldText();
  }

  dropOldText(): void {
    if (!this.#holdsOldText) return;
    try {
      this.#file.truncateSync(this.#length);
    } catch (thrown) {
      throw failure(this.#path, "write", thrown);
    }
    this.#holdsOldText = false;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.dropOldText();
    try {
      await writeAll(this.#file, bytes);
    } catch (thrown) {
      throw failure(this.#path, "write", thrown);
    }
    this.#length += bytes.length;
  }

  async sync(): Promise<number> {
    try {
      await this.#file.syncData();
      if (!this.#hasDurableName) syncFolderOf(Deno.realPathSync(this.#path));
    } catch (thrown) {
      throw failure(this.#path, "write", thrown);
    }
    this.#hasDurableName = true;
    return this.#length;
  }

  close(): Promise<void> {
    return Promise.resolve(this.#file[Symbol.dispose]());
  }
}
