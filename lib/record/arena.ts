// Hands out the shared memory, in segments. A new arena takes all of it over, so a process has one run at a time.
//
// Entries are written one after another into a segment. Collections count the bytes that they hold of each, and
// `sweep` frees the segments of which nothing is held. It runs between an operator's steps, or when the entries that
// the operator has in hand are pinned, which is why an entry that nothing holds is good until the step ends.

import { encodeAt } from "../bytes.ts";
import { RunError } from "../errors.ts";
import * as layout from "./layout.ts";
import { ALIGNMENT, OVERRUN_BYTES, SEGMENT_BYTES, SEGMENT_SHIFT } from "./layout.ts";
import { bytes, wasm, words } from "./memory.ts";
import { OUTLINE_BYTES, Outliner, type Text } from "./outliner.ts";
import { TASKS_END } from "./scan/layout.ts";

/** The last segment stays unused, so that every address and end is a positive 32-bit integer. */
const SEGMENT_COUNT = layout.MEMORY_PAGES * 65536 / SEGMENT_BYTES - 1;
/** Less room than this at the end of a segment is not worth using. */
const LEAST_ROOM = 2048;
const LEAST_BLOCK_SHIFT = 9;
const MOST_UNSWEPT_BYTES = 8 << 20;

const FREE = 0;
/** It has entries, and is freed once none is held. */
const FILLED = 1;
/** It has room for more entries, or is reserved. */
const PINNED = 2;
/** A further segment of a reservation or of a large entry. */
const CONTINUED = 3;
/** Nothing of it is held, but another thread may still be reading it. */
const DEAD = 4;
// From `LEAST_BLOCK_SHIFT` on: it is cut into blocks of 2 to that power, for small reservations.

const held = words.subarray(layout.HELD_BYTES >> 2, (layout.HELD_BYTES >> 2) + SEGMENT_COUNT);
const emptying = bytes.subarray(layout.EMPTYING, layout.EMPTYING + SEGMENT_COUNT);
/** From this address on the memory is still zeros. */
let untouched = 0;

/** Room for entries, which ends with its segment. */
export interface Space {
  start: number;
  end: number;
}

export class Arena implements Text {
  readonly bytes: Uint8Array = bytes;
  readonly outliner: Outliner;
  /** As of the last sweep: the size of the held entries, and of the filled segments that they keep. */
  heldBytes = 0;
  filledBytes = 0;
  private readonly states = new Uint8Array(SEGMENT_COUNT);
  /** No segment before the first is free, and none from the second on has been used. */
  private firstFree = 0;
  private used = 0;
  private kept: Space = { start: 0, end: 0 };
  private readonly named = new Map<string, number>();
  /** By the shift of their size. */
  private readonly freeBlocks: number[][] = [];
  private readonly spaces: Space[] = [];
  /** While another thread reads entries: what waits for it to finish, and the segments that are then free. */
  private awaitReader: (() => void) | undefined = undefined;
  private readonly dead: number[] = [];
  /** What `allocate` has taken since the last sweep. */
  private unsweptBytes = 0;
  /** The segments of the entries that are pinned. */
  private inHand: ReadonlySet<number> = new Set();
  private current: Space = { start: 0, end: 0 };

  /** Tests ask for `collidingHashes`, under which all keys have one hash. */
  constructor(collidingHashes = false) {
    bytes.fill(0, layout.INDEX_SLOTS, layout.HASH_SECRET + layout.HASH_SECRET_BYTES);
    for (const table of [held, emptying]) table.fill(0, 0, untouched >> SEGMENT_SHIFT);
    this.reserve(TASKS_END);
    this.outliner = new Outliner(wasm, bytes, words, this.reserve(OUTLINE_BYTES));
    if (collidingHashes) return;
    bytes.set(crypto.getRandomValues(new Uint8Array(layout.HASH_SECRET_BYTES)), layout.HASH_SECRET);
    // The multiplier must be odd.
    bytes[layout.HASH_SECRET]! |= 1;
  }

  /** Whether long work that makes entries, or reads them from disk, should pause for a sweep. */
  get needsSweep(): boolean {
    return this.unsweptBytes > MOST_UNSWEPT_BYTES;
  }

  /** It may have old contents, and stays until it is given to `unreserve`. */
  reserve(size: number): number {
    if (size > SEGMENT_BYTES / 2) return this.take(size, PINNED);
    const shift = Math.max(32 - Math.clz32(size - 1), LEAST_BLOCK_SHIFT);
    const blocks = this.freeBlocks[shift] ??= [];
    if (blocks.length === 0) {
      const start = this.take(SEGMENT_BYTES, shift);
      for (let block = start + SEGMENT_BYTES; block > start;) blocks.push(block -= 1 << shift);
    }
    return blocks.pop()!;
  }

  /** Like `reserve`, with zeros in its first `size` bytes. */
  reserveZeroed(size: number, more = 0): number {
    const zeros = untouched;
    const address = this.reserve(size + more);
    bytes.fill(0, address, Math.min(address + size, zeros));
    return address;
  }

  unreserve(address: number): void {
    const state = this.states[address >> SEGMENT_SHIFT]!;
    if (state >= LEAST_BLOCK_SHIFT) this.freeBlocks[state]!.push(address);
    else this.free(address >> SEGMENT_SHIFT);
  }

  /** A lasting copy of a few bytes. It lies apart from the entries, whose segments it would keep from being freed. */
  keep({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    if (this.kept.start + byteLength + OVERRUN_BYTES > this.kept.end) {
      const size = Math.max(SEGMENT_BYTES, byteLength + OVERRUN_BYTES);
      const start = this.reserve(size);
      this.kept = { start, end: start + size };
    }
    const address = this.kept.start;
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    this.kept.start += Math.max(byteLength, 1) + ALIGNMENT - 1 & -ALIGNMENT;
    return address;
  }

  /** Like `keep`, for bytes that never change. Equal ones share their place, so each part of an input may ask anew. */
  intern(view: ArrayBufferView): number {
    const content = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).toBase64();
    return this.once(content, () => this.keep(view));
  }

  /** The address that `make` gave at the first call with this name. */
  once(name: string, make: () => number): number {
    if (!this.named.has(name)) this.named.set(name, make());
    return this.named.get(name)!;
  }

  /** Writes UTF-8, for which there must be three bytes of room for each character, and gives its end. */
  write(text: string, address: number): number {
    return encodeAt(text, bytes, address);
  }

  /** Room for one or more entries. */
  allocate(size: number): number {
    if (size + OVERRUN_BYTES > SEGMENT_BYTES) {
      this.unsweptBytes += size;
      return this.take(size + OVERRUN_BYTES, FILLED);
    }
    while (this.current.start + size + OVERRUN_BYTES > this.current.end) {
      if (this.current.end > 0) this.retire(this.current);
      this.current = this.lend();
      this.unsweptBytes += this.current.end - this.current.start;
    }
    const address = this.current.start;
    this.current.start += size + ALIGNMENT - 1 & -ALIGNMENT;
    return address;
  }

  /** Room for a scanner to fill. Its segment stays until it is given back. */
  lend(): Space {
    const partlyUsed = this.spaces.pop();
    if (partlyUsed !== undefined) return partlyUsed;
    const start = this.take(SEGMENT_BYTES, PINNED);
    return { start, end: start + SEGMENT_BYTES };
  }

  /** Takes what is left of a space. */
  giveBack(space: Space): void {
    if (space.end - space.start >= LEAST_ROOM) this.spaces.push(space);
    else this.retire(space);
  }

  /** Keeps these entries where they are, held or not, until the result is disposed of. */
  pin(entries: Iterable<number | undefined>): Disposable {
    const before = this.inHand;
    const segments = new Set(before);
    for (const entry of entries) if (entry !== undefined) segments.add(entry >> SEGMENT_SHIFT);
    this.inHand = segments;
    return { [Symbol.dispose]: () => this.inHand = before };
  }

  sweep(): void {
    const { states } = this;
    this.unsweptBytes = 0;
    let heldBytes = 0;
    let filledBytes = 0;
    for (let segment = 0; segment < this.used; segment++) {
      heldBytes += held[segment]!;
      if (states[segment] !== FILLED) continue;
      if (held[segment] !== 0 || this.inHand.has(segment)) {
        filledBytes += Math.max(SEGMENT_BYTES, held[segment]!);
      } else if (this.awaitReader === undefined) this.free(segment);
      else {
        states[segment] = DEAD;
        this.dead.push(segment);
      }
    }
    this.heldBytes = heldBytes;
    this.filledBytes = filledBytes;
  }

  /** All entries that are good now stay so until `resumeFreeing`, which calls `awaitReader` first. */
  suspendFreeing(awaitReader: () => void): void {
    this.awaitReader = awaitReader;
  }

  resumeFreeing(): void {
    this.awaitReader?.();
    this.awaitReader = undefined;
    for (const segment of this.dead.splice(0)) this.free(segment);
  }

  /** What it would free to empty the full segments of which at most `share` is held. */
  gainOfEmptying(share: number): number {
    return this.sparseSegments(share).reduce((gain, segment) => gain + SEGMENT_BYTES - held[segment]!, 0);
  }

  /** Marks those segments, and no others, until they are freed. */
  markForEmptying(share: number): void {
    emptying.fill(0, 0, this.used);
    for (const segment of this.sparseSegments(share)) emptying[segment] = 1;
  }

  private sparseSegments(share: number): number[] {
    const sparse = [];
    for (let segment = 0; segment < this.used; segment++) {
      const isSparse = this.states[segment] === FILLED && held[segment]! <= share * SEGMENT_BYTES;
      if (isSparse && !this.inHand.has(segment)) sparse.push(segment);
    }
    return sparse;
  }

  private retire({ end }: Space): void {
    this.states[end - 1 >> SEGMENT_SHIFT] = FILLED;
  }

  /** The lowest free segments that are enough, as memory that has been used before costs no page faults. */
  private take(size: number, state: number): number {
    const { states } = this;
    const count = Math.ceil(size / SEGMENT_BYTES);
    let first = this.firstFree = states.indexOf(FREE, this.firstFree);
    for (let end = first; first >= 0 && end < first + count; end++) {
      if (states[end] !== FREE) end = first = states.indexOf(FREE, end);
    }
    if (first < 0) {
      throw new RunError(
        "one record or result is too large for the 2 GB that weir works in; use a finer key or a shorter window",
      );
    }
    states.fill(CONTINUED, first, first + count)[first] = state;
    this.used = Math.max(this.used, first + count);
    untouched = Math.max(untouched, this.used * SEGMENT_BYTES);
    // A product might be a double to V8, and so would every address that is reckoned from it.
    return first << SEGMENT_SHIFT;
  }

  private free(segment: number): void {
    this.firstFree = Math.min(this.firstFree, segment);
    emptying[segment] = 0;
    do this.states[segment++] = FREE; while (this.states[segment] === CONTINUED);
  }
}
