// Unpacks the parts of a workbook, each to no more than its stated size. The ZIP libraries either trust that size,
// or inflate an entry to its end whatever it has stated. The layout is that of PKWARE's APPNOTE.TXT.

import { crc32, inflateRawSync } from "node:zlib";
import { viewOf } from "../../bytes.ts";
import { roughText } from "../bytes.ts";

interface Entry {
  name: string;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

const SIGNATURES = { entry: 0x02014b50, end: 0x06054b50, zip64End: 0x06064b50, zip64Locator: 0x07064b50 };
const STORED = 0;
const ZIP64_EXTRA = 1;
/** In place of a number that stands in the ZIP64 extra field. */
const SEE_ZIP64 = 0xffffffff;
const END_LENGTH = 22;
const MAX_COMMENT_LENGTH = 0xffff;

/** Its message says what is wrong with a workbook. */
export class Damage extends Error {
  override name = "Damage";
}

/** The letter case of a path does not matter. Reading past the archive's end throws a `RangeError`. */
export class Archive {
  private readonly entries = new Map<string, Entry>();
  readonly unpackedSize: number = 0;

  constructor(private readonly bytes: Uint8Array) {
    for (const entry of entriesOf(bytes)) {
      // Entries may share their packed bytes, so those count too.
      this.unpackedSize += Math.max(entry.size, entry.packedSize);
      this.entries.set(entry.name.toLowerCase(), entry);
    }
  }

  get paths(): string[] {
    return [...this.entries.values()].map(({ name }) => name);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  sizeOf(path: string): number {
    return this.entries.get(path.toLowerCase())?.size ?? 0;
  }

  unpack(path: string): Uint8Array {
    return unpack(this.bytes, this.entries.get(path.toLowerCase())!);
  }
}

function* entriesOf(archive: Uint8Array): Generator<Entry> {
  const view = viewOf(archive);
  let at = directoryOffset(view);
  while (view.getUint32(at, true) === SIGNATURES.entry) {
    const half = (offset: number) => view.getUint16(at + offset, true);
    const word = (offset: number) => view.getUint32(at + offset, true);
    const extraStart = at + 46 + half(28);
    const extraEnd = extraStart + half(30);
    const wide = zip64Numbers(viewOf(archive.subarray(extraStart, extraEnd)));
    const [size, packedSize, offset] = [24, 20, 42].map(word).map((n) =>
      n === SEE_ZIP64 ? wide.shift() ?? n : n
    );
    const nameAt = (start: number) =>
      roughText(archive.subarray(start, start + half(28))).replaceAll("\\", "/").replace(/^\//, "");
    const name = nameAt(at + 46);
    // No checksum covers a name, and a workbook whose styles seem to be missing would be read without them.
    if (name !== nameAt(offset! + 30)) throw new Damage("its list of parts is wrong");
    yield { name, method: half(10), crc: word(16), size: size!, packedSize: packedSize!, offset: offset! };
    at = extraEnd + half(32);
  }
  if (![SIGNATURES.end, SIGNATURES.zip64End].includes(view.getUint32(at, true))) {
    throw new Damage("its list of parts is cut off");
  }
}

function directoryOffset(view: DataView): number {
  const last = view.byteLength - END_LENGTH;
  for (let at = last; at >= Math.max(0, last - MAX_COMMENT_LENGTH); at--) {
    if (view.getUint32(at, true) !== SIGNATURES.end) continue;
    if (at < 20 || view.getUint32(at - 20, true) !== SIGNATURES.zip64Locator) {
      return view.getUint32(at + 16, true);
    }
    return Number(view.getBigUint64(Number(view.getBigUint64(at - 12, true)) + 48, true));
  }
  throw new Damage("its end is missing");
}

function zip64Numbers(extra: DataView): number[] {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== ZIP64_EXTRA) continue;
    const length = Math.min(3, extra.getUint16(at + 2, true) >> 3);
    return Array.from({ length }, (_, index) => Number(extra.getBigUint64(at + 4 + 8 * index, true)));
  }
  return [];
}

function unpack(archive: Uint8Array, { name, method, crc, size, packedSize, offset }: Entry): Uint8Array {
  const view = viewOf(archive);
  const start = offset + 30 + view.getUint16(offset + 26, true) + view.getUint16(offset + 28, true);
  const packed = archive.subarray(start, start + packedSize);
  let bytes: Uint8Array;
  try {
    bytes = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
  } catch (thrown) {
    const cause = thrown instanceof RangeError ? "unpacks to more than it states" : "does not unpack";
    throw new Damage(`${name} ${cause}`);
  }
  if (bytes.length !== size || crc32(bytes) !== crc) throw new Damage(`${name} fails its checksum`);
  return bytes;
}
