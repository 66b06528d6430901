// Pages on disk that are read back once, in the order in which they were written.

import { SpillFile, type SpillFolder } from "./spill_folder.ts";

export class RunFile {
  private readonly file: SpillFile;
  /** Where each page starts, and where the last one ends. */
  private readonly offsets = [0];
  private next = 0;

  constructor(folder: SpillFolder) {
    this.file = new SpillFile(folder);
  }

  get bytes(): number {
    return this.file.bytes;
  }

  append(page: Uint8Array): void {
    this.file.write(page);
    this.offsets.push(this.file.bytes);
  }

  /** The page is read into what `roomFor` gives. The file is closed with its last page. */
  takeNext(roomFor = newRoom): Uint8Array | undefined {
    if (this.next === this.offsets.length - 1) return undefined;
    const page = this.page(this.next++, roomFor);
    if (this.next === this.offsets.length - 1) this.close();
    return page;
  }

  /** The pages that have not been taken. */
  *peekAll(): Iterable<Uint8Array> {
    for (let index = this.next; index < this.offsets.length - 1; index++) yield this.page(index, newRoom);
  }

  close(): void {
    this.file.close();
  }

  private page(index: number, roomFor: typeof newRoom): Uint8Array {
    const start = this.offsets[index]!;
    const page = roomFor(this.offsets[index + 1]! - start);
    this.file.read(page, start);
    return page;
  }
}

function newRoom(length: number): Uint8Array {
  return new Uint8Array(length);
}
