// A regular file as an output. What it held stays until there is something to put in its place.

import { decode } from "../bytes.ts";
import { syncFolderOf } from "./durable.ts";
import { failure } from "./failure.ts";
import { writeFully } from "./file_bytes.ts";
import type { ByteSink, SinkOptions } from "./sink.ts";
import { writeAll } from "./writing.ts";

export class FileSink implements ByteSink {
  readonly #path: string;
  readonly #file: Deno.FsFile;
  #length: number;
  #holdsOldText: boolean;
  #hasDurableName = false;
  readonly #opening: string | undefined;
  /** The opening line, while nothing has followed it. */
  #withheld: Uint8Array | undefined;

  constructor(path: string, { keep = 0, opening }: SinkOptions) {
    this.#path = path;
    this.#opening = opening;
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
      if (this.#withheld) writeFully(this.#file, this.#withheld);
    } catch (thrown) {
      throw failure(this.#path, "write", thrown);
    }
    this.#length += this.#withheld?.length ?? 0;
    this.#withheld = undefined;
    this.#holdsOldText = false;
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#holdsOldText && bytes.length === this.#opening?.length && decode(bytes) === this.#opening) {
      this.#withheld = bytes.slice();
      return;
    }
    this.dropOldText();
    try {
      await writeAll(this.#file, bytes);
    } catch (thrown) {
      throw failure(this.#path, "write", thrown);
    }
    this.#length += bytes.length;
  }

  async sync(): Promise<number> {
    // A resumed run does not write it again.
    if (this.#withheld) this.dropOldText();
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
