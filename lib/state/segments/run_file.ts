// One sorted run of entries on disk, read back a page at a time.

import { readFully, writeFully } from "../../io/files/file_bytes.ts";
import type { SpillFolder } from "./spill_folder.ts";

export class RunFile {
  private readonly file: Deno.FsFile;
  /** Where each page starts, and where the last one ends. */
  private readonly offsets = [0];
  private next = 0;

  constructor(private readonly folder: SpillFolder) {
    this.file = folder.anonymous((path) => Deno.openSync(path, { read: true, write: true }));
    folder.open.add(this);
  }

  get bytes(): number {
    return this.offsets.at(-1)!;
  }

  append(page: Uint8Array): void {
    this.folder.guarded(() => writeFully(this.file, page));
    this.offsets.push(this.bytes + page.length);
  }

  takeNext(): Uint8Array | undefined {
    if (this.next === this.offsets.length - 1) return undefined;
    const page = this.page(this.next++);
    if (this.next === this.offsets.length - 1) this.close();
    return page;
  }

  *peekAll(): Iterable<Uint8Array> {
    for (let index = this.next; index < this.offsets.length - 1; index++) yield this.page(index);
  }

  close(): void {
    this.folder.open.delete(this);
    this.file.close();
  }

  private page(index: number): Uint8Array {
    const start = this.offsets[index]!;
    return this.folder.guarded(() => readFully(this.file, start, this.offsets[index + 1]! - start));
  }
}
