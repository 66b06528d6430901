// Bytes that are held back: the latest in memory, and the rest in a private file that has no name.

import { RunError } from "../../errors.ts";
import { openAnonymous } from "../../io/files/anonymous_file.ts";
import { causeOf } from "../../io/failure.ts";
import { readInto, writeFully } from "../../io/files/file_bytes.ts";
import { ByteBuffer } from "./byte_buffer.ts";

export interface Span {
  offset: number;
  length: number;
}

const MOST_IN_MEMORY = 4 << 20;

export class Spool {
  private readonly tail = new ByteBuffer();
  private readonly fromDisk = new ByteBuffer();
  private file: Deno.FsFile | undefined = undefined;
  private onDisk = 0;

  constructor(private readonly dir: string | undefined) {}

  add(bytes: Uint8Array): Span {
    const offset = this.onDisk + this.tail.length;
    this.tail.put(bytes);
    return { offset, length: bytes.length };
  }

  /** Apart from `add`, so that what was added can still be read if the disk is full. */
  spill(): void {
    const { tail } = this;
    if (tail.length <= MOST_IN_MEMORY) return;
    this.guarded(() => {
      this.file ??= this.create();
      this.file.seekSync(this.onDisk, Deno.SeekMode.Start);
      writeFully(this.file, tail.peek());
    });
    this.onDisk += tail.length;
    tail.length = 0;
  }

  /** The bytes are valid until the next call. */
  read({ offset, length }: Span): Uint8Array {
    const start = offset - this.onDisk;
    if (start >= 0) return this.tail.bytes.subarray(start, start + length);
    return this.guarded(() =>
      readInto(this.file!, offset, this.fromDisk.reserve(length).subarray(0, length))
    );
  }

  [Symbol.dispose](): void {
    this.file?.close();
    this.file = undefined;
  }

  private create(): Deno.FsFile {
    return openAnonymous(this.dir, "weir-rows-", (path) => Deno.openSync(path, { read: true, write: true }));
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      const [cause] = causeOf(thrown).split(";");
      const folder = this.dir ?? "the temp folder";
      throw new RunError(`cannot hold rows back in ${folder}: ${cause}; name another --spill-dir`);
    }
  }
}
