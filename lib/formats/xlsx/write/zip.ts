// Writes a ZIP archive as a stream, in a way that a checkpoint can interrupt: an entry is deflated in blocks that
// do not refer to each other, so all that the writer knows is plain data. The ZIP libraries keep that hidden.
// The layout is that of PKWARE's APPNOTE.TXT, without ZIP64.

import { constants, crc32, deflateRawSync } from "node:zlib";
import { encode, viewOf } from "../../../bytes.ts";
import { ByteBuffer } from "../../output/byte_buffer.ts";

interface Entry {
  name: string;
  offset: number;
  crc: number;
  size: number;
  packedSize: number;
}

export interface ZipState {
  /** The last may still be open. */
  entries: Entry[];
  length: number;
}

/** Sizes and offsets have 32 bits. */
export const MAX_ZIP_BYTES = 2 ** 32 - 1;

const SIGNATURES = { header: 0x04034b50, descriptor: 0x08074b50, directory: 0x02014b50, end: 0x06054b50 };
const VERSION = 20;
const SIZES_FOLLOW = 1 << 3;
const DEFLATED = 8;
/** 1980-01-01, so that the same rows give the same bytes. */
const DOS_DATE = 1 << 5 | 1;
/** The default takes three times as long, for files a quarter smaller. */
const LEVEL = 2;

export class ZipWriter {
  readonly out = new ByteBuffer();

  constructor(readonly state: ZipState = { entries: [], length: 0 }) {}

  /** What the open entry holds so far. */
  get entrySize(): number {
    return this.state.entries.at(-1)!.size;
  }

  add(name: string, content: string): void {
    this.open(name);
    this.close(encode(content));
  }

  open(name: string): void {
    const entry = { name, offset: this.state.length, crc: 0, size: 0, packedSize: 0 };
    this.state.entries.push(entry);
    this.putWords([...halves(SIGNATURES.header), ...descriptionOf(entry)]);
    this.put(encode(name));
  }

  write(block: Uint8Array, finishFlush: number = constants.Z_SYNC_FLUSH): void {
    const entry = this.state.entries.at(-1)!;
    const packed = deflateRawSync(block, { level: LEVEL, finishFlush });
    entry.crc = crc32(block, entry.crc);
    entry.size += block.length;
    entry.packedSize += packed.length;
    this.put(packed);
  }

  close(lastBlock: Uint8Array): void {
    this.write(lastBlock, constants.Z_FINISH);
    const { crc, packedSize, size } = this.state.entries.at(-1)!;
    this.putWords([SIGNATURES.descriptor, crc, packedSize, size].flatMap(halves));
  }

  end(): void {
    const { entries, length: start } = this.state;
    for (const entry of entries) {
      // No comment, disk number or attributes.
      const rest = [0, 0, 0, ...halves(0), ...halves(entry.offset)];
      this.putWords([...halves(SIGNATURES.directory), VERSION, ...descriptionOf(entry), ...rest]);
      this.put(encode(entry.name));
    }
    const directory = [this.state.length - start, start].flatMap(halves);
    this.putWords([...halves(SIGNATURES.end), 0, 0, entries.length, entries.length, ...directory, 0]);
  }

  private putWords(words: number[]): void {
    const bytes = new Uint8Array(2 * words.length);
    words.forEach((word, index) => viewOf(bytes).setUint16(2 * index, word, true));
    this.put(bytes);
  }

  private put(bytes: Uint8Array): void {
    this.out.put(bytes);
    this.state.length += bytes.length;
  }
}

/** What an entry's header and the directory both say of it, as 16-bit words. Names are ASCII. */
function descriptionOf({ name, crc, packedSize, size }: Entry): number[] {
  const sizes = [crc, packedSize, size].flatMap(halves);
  return [VERSION, SIZES_FOLLOW, DEFLATED, 0, DOS_DATE, ...sizes, name.length, 0];
}

function halves(value: number): number[] {
  return [value & 0xffff, value >>> 16];
}
