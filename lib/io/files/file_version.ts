// Notices that a file is rewritten while it is read, which would mix old and new records. Appending is harmless.

import { RunError } from "../../errors.ts";
import { failure } from "../failure.ts";

export interface FileStamp {
  size: number;
  mtime: Date | null;
}

export interface RandomAccess {
  /** How much there is to read. */
  size: number;
  /** Of the whole file, as it was opened and as it is now. */
  stamp: FileStamp;
  stat(): FileStamp;
  /** May give less than there is. Gives 0 at the end. */
  read(into: Uint8Array, offset: number): number;
  close(): void;
}

const SAMPLE_BYTES = 256;
const BYTES_PER_SAMPLE = 256 << 10;
const MOST_SAMPLES = 32;
/** A write changes a file's time before its size, so one that is under way looks like a rewrite for a moment. */
const WRITE_UNDER_WAY_MS = 20;

/** A file as it was when it was first opened. */
export class FileVersion {
  private first: { size: number; stamp: FileStamp; checksum: number } | undefined = undefined;

  /** `inode` is the one that a listing has shown. */
  constructor(private readonly inode?: string) {}

  expectInode(inode: string, name: string): void {
    if (inode === (this.inode ?? inode)) return;
    throw new RunError(`${name}: the file was replaced while weir ran; run it again, or use --follow`);
  }

  /** For each opening of the file. Gives how much of it is to be read. */
  adopt(file: RandomAccess, name: string): number {
    const { size, mtime } = file.stamp;
    if (this.first !== undefined) this.verify(file, name, file.stamp);
    else this.first = { size: file.size, stamp: { size, mtime }, checksum: checksumOf(file, file.size) };
    return this.first.size;
  }

  verify(file: RandomAccess, name: string, now?: FileStamp): void {
    try {
      if (this.isIn(file, now)) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WRITE_UNDER_WAY_MS);
      if (this.isIn(file)) return;
    } catch (thrown) {
      throw failure(name, "read", thrown);
    }
    throw new RunError(`${name}: the file changed while it was read; read a copy`);
  }

  /** A file that was written to and has not grown was rewritten. One that has grown is judged by samples. */
  private isIn(file: RandomAccess, now = file.stat()): boolean {
    const { size, stamp, checksum } = this.first!;
    if (now.size === stamp.size) return now.mtime?.getTime() === stamp.mtime?.getTime();
    return now.size > stamp.size && checksumOf(file, size) === checksum;
  }
}

const sample = new Uint8Array(SAMPLE_BYTES);

/** FNV-1a of samples from the first bytes to the last. Loading `node:zlib` for a CRC would slow every start. */
function checksumOf(file: RandomAccess, size: number): number {
  const length = Math.min(size, SAMPLE_BYTES);
  const gaps = Math.min(Math.ceil((size - length) / BYTES_PER_SAMPLE), MOST_SAMPLES - 1);
  let checksum = 0x811c9dc5;
  for (let index = 0; index <= gaps; index++) {
    const count = file.read(sample.subarray(0, length), index && Math.floor((size - length) * index / gaps));
    for (let at = 0; at < count; at++) checksum = Math.imul(checksum ^ sample[at]!, 0x01000193);
  }
  return checksum;
}
