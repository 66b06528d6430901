// How far a followed file has been read, and what any file that is the same, or a copy of it, must therefore hold.

import { concat, NO_BYTES } from "../../bytes.ts";
import {
  checksumOf,
  type Excerpt,
  excerptOf,
  HEAD_LENGTH,
  holeLength,
  type LogFile,
  TAIL_LENGTH,
} from "./log_file.ts";

/** Plain JSON, because checkpoints keep it. */
export type SavedProgress = {
  /** How many bytes have been read, and the last of them in base 64. */
  offset: number;
  witness: string;
  /** Absent in checkpoints of version 1. */
  head?: Excerpt;
};

export class ReadProgress {
  offset: number;
  head: Excerpt;
  /** These bytes are read again each time, to notice a file that was emptied and has regrown. */
  #witness: Uint8Array;

  constructor(
    { offset, witness, head = excerptOf(0, NO_BYTES) }: SavedProgress = { offset: 0, witness: "" },
  ) {
    this.offset = offset;
    this.head = head;
    this.#witness = Uint8Array.fromBase64(witness);
  }

  get tail(): Excerpt {
    return excerptOf(this.offset - this.#witness.length, this.#witness);
  }

  save(): SavedProgress {
    return { offset: this.offset, witness: this.#witness.toBase64(), head: this.head };
  }

  /** What follows in `file`, which may be nothing, or `undefined` if what came before is not there. */
  async peek(file: LogFile): Promise<Uint8Array | undefined> {
    const witness = this.#witness;
    const bytes = await file.bytesAt(this.offset - witness.length);
    const isIntact = bytes.length >= witness.length && witness.every((byte, at) => byte === bytes[at]);
    return isIntact ? bytes.slice(witness.length) : undefined;
  }

  readonly isIn = async (file: LogFile): Promise<boolean> =>
    await file.holds(this.head) && await this.peek(file) !== undefined;

  /** Gives the chunk without any hole. */
  advance(chunk: Uint8Array): Uint8Array {
    const { start, length, checksum } = this.head;
    const hole = this.offset === start ? holeLength(chunk, start) : 0;
    const text = chunk.subarray(hole);
    const more = this.offset === start + length ? text.subarray(0, HEAD_LENGTH - length) : NO_BYTES;
    this.head = { start: start + hole, length: length + more.length, checksum: checksumOf(more, checksum) };
    this.#witness = concat([this.#witness, chunk.subarray(-TAIL_LENGTH)]).slice(-TAIL_LENGTH);
    this.offset += chunk.length;
    return text;
  }
}
