// Reads small pieces of a spill file into the arena. Where reads come close together, as they do when records expire
// or two inputs are in a like order, it reads a whole block once.

import type { Arena } from "../../record/arena.ts";
import { OVERRUN_BYTES } from "../../record/layout.ts";
import { bytes, wasm } from "../../record/memory.ts";
import type { SpillFile } from "./spill_folder.ts";

const BLOCK_BYTES = 32 * 1024;
/** A block is read with some of the next, for the piece that crosses its end. */
const ROOM_BYTES = BLOCK_BYTES + 4096;
const ROOMS = 14;
/** Reading a block costs about as much as reading this many pieces. */
const READS_WORTH_A_BLOCK = 3;

interface Room {
  address: number;
  /** The part of the file that it has. */
  start: number;
  end: number;
  /** The block that was last read past it, and how often in a row. */
  wanted: number;
  reads: number;
}

export class BlockReader {
  private readonly rooms: Room[];

  constructor(private readonly arena: Arena, private readonly file: SpillFile) {
    const first = arena.reserve(ROOMS * ROOM_BYTES + OVERRUN_BYTES);
    this.rooms = Array.from(
      { length: ROOMS },
      (_, index) => ({ address: first + index * ROOM_BYTES, start: 0, end: 0, wanted: 0, reads: 0 }),
    );
  }

  read(to: number, offset: number, length: number): void {
    const { file } = this;
    const block = Math.floor(offset / BLOCK_BYTES);
    const room = this.rooms[block % ROOMS]!;
    if (offset < room.start || offset + length > room.end) {
      room.reads = room.wanted === block ? room.reads + 1 : 1;
      room.wanted = block;
      const end = Math.min(block * BLOCK_BYTES + ROOM_BYTES, file.bytes);
      if (room.reads < READS_WORTH_A_BLOCK || offset + length > end) {
        return file.read(bytes.subarray(to, to + length), offset);
      }
      room.start = block * BLOCK_BYTES;
      room.end = end;
      file.read(bytes.subarray(room.address, room.address + end - room.start), room.start);
    }
    wasm.copy(to, room.address + offset - room.start, length);
  }

  close(): void {
    this.arena.unreserve(this.rooms[0]!.address);
  }
}
