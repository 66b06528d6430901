// One stream for two readers, as when `-` is both inputs. What only one of them has read waits for the other:
// in memory and, as either may have to run far ahead, in a temporary file past that.

import { failure } from "./failure.ts";
import { openAnonymous } from "./files/anonymous_file.ts";
import { readFully, writeFully } from "./files/file_bytes.ts";
import type { ByteSource } from "./source.ts";

const MOST_BYTES_IN_MEMORY = 8 << 20;
const READ_BYTES = 1 << 18;

/** Each of the readers gets all that `source` gives. `folder` is where a backlog goes. */
export function tee(source: ByteSource, folder: string | undefined): [ByteSource, ByteSource] {
  const backlogs = [new Backlog(folder), new Backlog(folder)] as const;
  let reading: Promise<boolean> | undefined;

  /** Says whether there was more. The end, or a failure, stays for the other reader. */
  async function readOn(): Promise<boolean> {
    const chunk = await source.read();
    if (chunk === null) return false;
    for (const backlog of backlogs) backlog.add(chunk);
    reading = undefined;
    return true;
  }

  const readerOf = (backlog: Backlog): ByteSource => ({
    async read() {
      let chunk = backlog.take();
      while (chunk === undefined && await (reading ??= readOn())) chunk = backlog.take();
      return chunk ?? null;
    },
    close() {
      backlog.close();
      source.close();
    },
  });
  return [readerOf(backlogs[0]), readerOf(backlogs[1])];
}

/** A queue of bytes. Those in the file come after those in memory. */
class Backlog {
  private readonly chunks: Uint8Array[] = [];
  private bytesInMemory = 0;
  private overflow: { file: Deno.FsFile; start: number; end: number } | undefined = undefined;

  constructor(private readonly folder: string | undefined) {}

  add(chunk: Uint8Array): void {
    if (this.overflow === undefined && this.bytesInMemory < MOST_BYTES_IN_MEMORY) {
      this.chunks.push(chunk);
      this.bytesInMemory += chunk.length;
      return;
    }
    try {
      const open = (path: string): Deno.FsFile => Deno.openSync(path, { read: true, write: true });
      const overflow = this.overflow ??= {
        file: openAnonymous(this.folder, "weir-", open),
        start: 0,
        end: 0,
      };
      overflow.file.seekSync(overflow.end, Deno.SeekMode.Start);
      writeFully(overflow.file, chunk);
      overflow.end += chunk.length;
    } catch (thrown) {
      throw failure(
        this.folder ?? "the temporary folder",
        "keep standard input for its second reader",
        thrown,
      );
    }
  }

  take(): Uint8Array | undefined {
    const { overflow } = this;
    if (this.chunks.length > 0 || overflow === undefined) {
      this.bytesInMemory -= this.chunks[0]?.length ?? 0;
      return this.chunks.shift();
    }
    const chunk = readFully(
      overflow.file,
      overflow.start,
      Math.min(READ_BYTES, overflow.end - overflow.start),
    );
    if ((overflow.start += chunk.length) === overflow.end) this.close();
    return chunk;
  }

  close(): void {
    this.overflow?.file.close();
    this.overflow = undefined;
  }
}
