// A large set of ids, as their bytes. It takes a quarter of the memory of a `Set`, and no id has to become a string.

import { encodeAt } from "../bytes.ts";
import { decodeId, idBytes } from "./key.ts";

/** Plain data, which a checkpoint keeps as it is. So `hashOf` and `homeOf` are part of that format. */
export interface IdSet {
  size: number;
  /** Random and odd, so that no input can be made to collide. */
  multiplier: number;
  /** Three words a slot: an id's hash, and its start and end in `bytes`. An end of 0 marks an empty slot. */
  slots: Int32Array;
  bytes: Uint8Array;
  used: number;
}

const HASH = 0;
const START = 1;
const END = 2;
const SLOT_WORDS = 3;
const FIRST_SLOT_COUNT = 512;
const MOST_QUEUED = 256;

/** Spares a short id an array of its own. */
const shortId = new Uint8Array(192);

export function idSetOf(ids: Iterable<string>): IdSet {
  const multiplier = crypto.getRandomValues(new Int32Array(1))[0]! | 1;
  const slots = new Int32Array(FIRST_SLOT_COUNT * SLOT_WORDS);
  const set = { size: 0, multiplier, slots, bytes: new Uint8Array(8 * FIRST_SLOT_COUNT), used: 0 };
  for (const id of ids) addId(set, id);
  return set;
}

export function addId(set: IdSet, id: string): void {
  if (3 * id.length <= shortId.length && id.isWellFormed()) {
    const end = encodeAt(id, shortId, 0);
    return insert(set, hashOf(set, shortId, 0, end), shortId, 0, end);
  }
  const bytes = idBytes(id);
  insert(set, hashOf(set, bytes, 0, bytes.length), bytes, 0, bytes.length);
}

/** Adds ids that lie in one text to their sets, many at a time, so that the waits for memory overlap. */
export class IdQueue {
  private readonly sets: IdSet[] = [];
  /** For each id, words like those of a slot. */
  private readonly ids = new Int32Array(MOST_QUEUED * SLOT_WORDS);
  private readonly touched = new Int32Array(MOST_QUEUED);
  private count = 0;
  private added = 0;

  constructor(private readonly text: Uint8Array) {}

  /** The id must not be empty, and must stay where it is until `insertAll`. */
  push(set: IdSet, start: number, end: number): void {
    const at = this.count * SLOT_WORDS;
    this.ids[at + HASH] = hashOf(set, this.text, start, end);
    this.ids[at + START] = start;
    this.ids[at + END] = end;
    this.sets[this.count++] = set;
    if (this.count === MOST_QUEUED) this.insertAll();
  }

  /** Inserts all, and gives how many ids have been new since it was last called. */
  flush(): number {
    this.insertAll();
    const { added } = this;
    this.added = 0;
    return added;
  }

  insertAll(): void {
    const { sets, ids, touched, count, text } = this;
    for (let index = 0; index < count; index++) {
      const { slots } = sets[index]!;
      touched[index] = slots[homeOf(ids[index * SLOT_WORDS + HASH]!, slots) + START]!;
    }
    for (let index = 0; index < count; index++) touched[index] = sets[index]!.bytes[touched[index]!]!;
    for (let index = 0, at = 0; index < count; index++, at += SLOT_WORDS) {
      const set = sets[index]!;
      const { size } = set;
      insert(set, ids[at + HASH]!, text, ids[at + START]!, ids[at + END]!);
      this.added += set.size - size;
    }
    this.count = 0;
  }
}

function hashOf({ multiplier }: IdSet, text: Uint8Array, start: number, end: number): number {
  let hash = multiplier;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ hash >>> 15 ^ text[at]!, multiplier);
  return Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
}

/** The id must not be empty. */
function insert(set: IdSet, hash: number, text: Uint8Array, start: number, end: number): void {
  const { slots } = set;
  let slot = homeOf(hash, slots);
  for (; slots[slot + END] !== 0; slot = after(slot, slots)) {
    if (slots[slot + HASH] === hash && holds(set, slot, text, start, end)) return;
  }

  const used = set.used + end - start;
  if (used > set.bytes.length) set.bytes = grown(set.bytes, 2 * used);
  for (let from = start, to = set.used, { bytes } = set; from < end;) bytes[to++] = text[from++]!;
  slots[slot + HASH] = hash;
  slots[slot + START] = set.used;
  slots[slot + END] = set.used = used;
  if (++set.size * SLOT_WORDS > 0.7 * slots.length) set.slots = doubled(slots);
}

export function* idsIn({ slots, bytes }: IdSet): Iterable<string> {
  for (let slot = 0; slot < slots.length; slot += SLOT_WORDS) {
    if (slots[slot + END] !== 0) yield decodeId(bytes, slots[slot + START]!, slots[slot + END]!);
  }
}

/** By the hash's high bits, so that doubling goes through the slots in order. */
function homeOf(hash: number, slots: Int32Array): number {
  return (hash >>> Math.clz32(slots.length) + 2) * SLOT_WORDS;
}

function after(slot: number, slots: Int32Array): number {
  return slot + SLOT_WORDS === slots.length ? 0 : slot + SLOT_WORDS;
}

function holds({ slots, bytes }: IdSet, slot: number, text: Uint8Array, start: number, end: number): boolean {
  let at = slots[slot + START]!;
  if (slots[slot + END]! - at !== end - start) return false;
  while (start < end && bytes[at++] === text[start]) start++;
  return start === end;
}

function grown(bytes: Uint8Array, length: number): Uint8Array {
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}

function doubled(old: Int32Array): Int32Array {
  const slots = new Int32Array(2 * old.length);
  for (let from = 0; from < old.length; from += SLOT_WORDS) {
    if (old[from + END] === 0) continue;
    let to = homeOf(old[from + HASH]!, slots);
    while (slots[to + END] !== 0) to = after(to, slots);
    for (let word = 0; word < SLOT_WORDS; word++) slots[to + word] = old[from + word]!;
  }
  return slots;
}
