// One open file of a followed log: the one that bears the name, or one that was rotated away and perhaps gzipped.
// Inodes change with a copy or a remount and are used again, so a file is known by its content as well.

import { crc32 } from "node:zlib";
import { concat, NO_BYTES } from "../../bytes.ts";
import { statIfThere, unlessMissing } from "../failure.ts";
import { gunzip } from "../compression/gunzip.ts";
import { inodeOf } from "./identity.ts";
import type { Chunks } from "../source.ts";

const READ_SIZE = 1 << 18;
/** A file is known by so many bytes from its start, past any hole, and from the end of what has been read. */
export const HEAD_LENGTH = 1024;
export const TAIL_LENGTH = 256;

/** Some bytes of a file, by their place and checksum. */
export type Excerpt = { start: number; length: number; checksum: number };

export class LogFile {
  readonly inode: string;
  readonly incarnation: string;
  readonly #file: Deno.FsFile;
  readonly #buffer = new Uint8Array(READ_SIZE);
  /** For a gzipped file: the rest of its content, and the part that was inflated last. */
  #inflating: { rest: Chunks; offset: number; bytes: Uint8Array } | undefined;

  /** `undefined` if no regular file is there. */
  static open(path: string, isGzipped = false): LogFile | undefined {
    return unlessMissing(() => Deno.statSync(path).isFile ? new LogFile(path, isGzipped) : undefined);
  }

  private constructor(readonly path: string, readonly isGzipped: boolean) {
    this.#file = Deno.openSync(path);
    const info = this.stat();
    this.inode = inodeOf(info);
    this.incarnation = incarnationOf(info);
  }

  stat(): Deno.FileInfo {
    return this.#file.statSync();
  }

  /** The file's own information if `path` names it now. */
  statAt(path: string): Deno.FileInfo | undefined {
    const before = this.stat();
    const info = statIfThere(path);
    if (info === undefined || inodeOf(info) !== this.inode) return undefined;
    // Large inode numbers are rounded, but another file would hardly have this size and time too.
    const isAsOurs = (own: Deno.FileInfo): boolean =>
      own.size === info.size && modifiedOf(own) === modifiedOf(info);
    const after = this.stat();
    const isChanging = before.size !== after.size || modifiedOf(before) !== modifiedOf(after);
    return isChanging || isAsOurs(after) ? info : undefined;
  }

  /** Some of the content from `offset` on, lent until the next call. It is short only at the end. */
  async bytesAt(offset: number): Promise<Uint8Array> {
    if (!this.isGzipped) return await this.#storedAt(offset);
    if (this.#inflating === undefined || offset < this.#inflating.offset) {
      await this.#inflating?.rest.return();
      this.#inflating = { rest: gunzip(this.#stored(), this.path), offset: 0, bytes: NO_BYTES };
    }
    const part = this.#inflating;
    for (;;) {
      const passed = Math.min(offset - part.offset, part.bytes.length);
      part.offset += passed;
      part.bytes = part.bytes.subarray(passed);
      const more = part.bytes.length < READ_SIZE ? (await part.rest.next()).value : undefined;
      if (!more) return part.bytes;
      part.bytes = concat([part.bytes, more]);
    }
  }

  async head(): Promise<Excerpt> {
    for (let start = 0;;) {
      const bytes = await this.bytesAt(start);
      const hole = holeLength(bytes, start);
      if (hole === 0) return excerptOf(start, bytes.subarray(0, HEAD_LENGTH));
      start += hole;
    }
  }

  /** Of a file that is not gzipped. */
  async tail(): Promise<Excerpt> {
    const start = Math.max(0, this.stat().size - TAIL_LENGTH);
    return excerptOf(start, (await this.bytesAt(start)).subarray(0, TAIL_LENGTH));
  }

  async holds({ start, length, checksum }: Excerpt): Promise<boolean> {
    const bytes = (await this.bytesAt(start)).subarray(0, length);
    return bytes.length === length && checksumOf(bytes) === checksum;
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  async #storedAt(offset: number): Promise<Uint8Array> {
    this.#file.seekSync(offset, Deno.SeekMode.Start);
    return this.#buffer.subarray(0, await this.#file.read(this.#buffer) ?? 0);
  }

  async *#stored(): Chunks {
    for (let offset = 0, bytes; (bytes = await this.#storedAt(offset)).length > 0; offset += bytes.length) {
      yield bytes.slice();
    }
  }
}

/**
 * A writer that does not append goes on at its old place after a truncation, and the file then starts with a
 * hole of zeros. `bytes` lie at `offset`, and only zeros come before them. One zero alone starts UTF-16.
 */
export function holeLength(bytes: Uint8Array, offset: number): number {
  const firstOther = bytes.findIndex((byte) => byte !== 0);
  const zeros = firstOther < 0 ? bytes.length : firstOther;
  return offset + zeros > 1 ? zeros : 0;
}

export function excerptOf(start: number, bytes: Uint8Array): Excerpt {
  return { start, length: bytes.length, checksum: checksumOf(bytes) };
}

export function checksumOf(bytes: Uint8Array, soFar = 0): number {
  return bytes.length === 0 ? soFar : crc32(bytes, soFar);
}

/** Unlike the inode alone, it is not that of a later file too. */
export function incarnationOf(info: Deno.FileInfo): string {
  return `${inodeOf(info)} ${info.birthtime?.getTime()}`;
}

export function modifiedOf(info: Deno.FileInfo): number {
  return info.mtime?.getTime() ?? 0;
}
