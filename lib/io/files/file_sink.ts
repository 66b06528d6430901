// A regular file as an output. What it held stays until there is something to put in its place.

import { decode } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { syncFolderOf } from "./durable.ts";
import { failure } from "../failure.ts";
import { readFully, writeFully } from "./file_bytes.ts";
import { type FileLocation, inodeOf } from "./identity.ts";
import type { ByteSink, FileRoom, SinkOptions } from "../sink.ts";
import { writeAll, writing } from "../writing.ts";

export class FileSink implements ByteSink {
  readonly #path: string;
  readonly #file: Deno.FsFile;
  readonly #location: FileLocation;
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
    const info = this.#file.statSync();
    this.#location = { path, inode: inodeOf(info) };
    // ext4 writes a truncated file out when it is closed, which a new one is spared.
    this.#holdsOldText = info.size > keep;
    // What follows a checkpoint is this run's own, and will be written again.
    if (keep > 0) this.dropOldText();
  }

  dropOldText(): void {
    if (!this.#holdsOldText) return;
    writing(this.#path, () => {
      this.#file.truncateSync(this.#length);
      if (this.#withheld) writeFully(this.#file, this.#withheld);
    });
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

  reserve(length: number): FileRoom {
    this.dropOldText();
    const position = this.#length;
    this.#file.seekSync(this.#length += length, Deno.SeekMode.Start);
    return { location: this.#location, position, fill: (bytes) => this.#fill(position, bytes) };
  }

  #fill(position: number, bytes: Uint8Array): void {
    writing(this.#path, () => {
      this.#file.seekSync(position, Deno.SeekMode.Start);
      writeFully(this.#file, bytes);
    });
  }

  *giveBack(lengths: readonly number[]): Iterable<Uint8Array> {
    const path = this.#path;
    using written = writing(path, () => Deno.openSync(path));
    const info = written.statSync();
    if (inodeOf(info) !== this.#location.inode || info.size !== this.#length) {
      throw new RunError(
        `${path}: it was changed while weir wrote it, and lacks later columns; run the command again`,
      );
    }
    let offset = 0;
    for (const length of lengths) {
      yield writing(path, () => readFully(written, offset, length));
      offset += length;
    }
    writing(path, () => this.#file.truncateSync(0));
    this.#length = this.#file.seekSync(0, Deno.SeekMode.Start);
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
