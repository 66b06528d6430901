// A keyed buffer of packed records, linked as lib/state/keyed_buffer.ts links objects. 0 stands for none.

import { HASH, KEY, KEY_LENGTH, NEWER, NEXT_IN_BUCKET, NO_KEY, OLDER, PREVIOUS_IN_BUCKET } from "./entry.ts";
import { sameBytes } from "./json.ts";

const FIRST: usize = 0;
const LAST: usize = 4;
const SIZE: usize = 8;
const MASK: usize = 12;
const BUCKETS: usize = 16;

const BUCKETS_PER_ENTRY = 2;
/** Added to an entry that has the hash that is sought but spells its key differently. The caller must decide. */
const UNSURE: usize = 1;

export function add(buffer: usize, entry: usize): void {
  const size = load<i32>(buffer, SIZE) + 1;
  store<i32>(buffer, size, SIZE);
  if (size * BUCKETS_PER_ENTRY > load<i32>(buffer, MASK)) grow(buffer);
  const last = load<usize>(buffer, LAST);
  store<usize>(entry, last, OLDER);
  store<usize>(entry, 0, NEWER);
  store<usize>(last ? last + NEWER : buffer + FIRST, entry);
  store<usize>(buffer, entry, LAST);
  addToBucket(buffer, entry);
}

export function remove(buffer: usize, entry: usize): void {
  const older = load<usize>(entry, OLDER);
  const newer = load<usize>(entry, NEWER);
  store<usize>(older ? older + NEWER : buffer + FIRST, newer);
  store<usize>(newer ? newer + OLDER : buffer + LAST, older);

  const bucket = bucketOf(buffer, entry);
  const head = load<usize>(bucket);
  const previous = load<usize>(entry, PREVIOUS_IN_BUCKET);
  const next = load<usize>(entry, NEXT_IN_BUCKET);
  store<usize>(head == entry ? bucket : previous + NEXT_IN_BUCKET, next);
  store<usize>(next ? next : head, previous, PREVIOUS_IN_BUCKET);
  store<i32>(buffer, load<i32>(buffer, SIZE) - 1, SIZE);
}

/** The oldest entry with the key of `probe`. */
export function firstOfKey(buffer: usize, probe: usize): usize {
  return findKey(load<usize>(bucketOf(buffer, probe)), probe);
}

export function nextOfKey(after: usize, probe: usize): usize {
  return findKey(load<usize>(after, NEXT_IN_BUCKET), probe);
}

function findKey(entry: usize, probe: usize): usize {
  const hash = load<i32>(probe, HASH);
  while (entry && load<i32>(entry, HASH) != hash) entry = load<usize>(entry, NEXT_IN_BUCKET);
  if (!entry || entry == probe || hash == NO_KEY) return entry;
  const length = load<usize>(entry, KEY_LENGTH);
  const isSame = length == load<usize>(probe, KEY_LENGTH) &&
    sameBytes(load<usize>(entry, KEY), load<usize>(probe, KEY), length);
  return isSame ? entry : entry + UNSURE;
}

function bucketOf(buffer: usize, entry: usize): usize {
  return buffer + BUCKETS + 4 * (load<usize>(entry, HASH) & load<usize>(buffer, MASK));
}

function addToBucket(buffer: usize, entry: usize): void {
  const bucket = bucketOf(buffer, entry);
  const head = load<usize>(bucket);
  const last = head ? load<usize>(head, PREVIOUS_IN_BUCKET) : entry;
  store<usize>(head ? last + NEXT_IN_BUCKET : bucket, entry);
  store<usize>(entry, last, PREVIOUS_IN_BUCKET);
  store<usize>(entry, 0, NEXT_IN_BUCKET);
  store<usize>(head ? head : entry, entry, PREVIOUS_IN_BUCKET);
}

function grow(buffer: usize): void {
  const mask = load<usize>(buffer, MASK) << 1 | 15;
  store<usize>(buffer, mask, MASK);
  for (let bucket: usize = 0; bucket <= mask; bucket++) store<usize>(buffer + 4 * bucket, 0, BUCKETS);
  for (let entry = load<usize>(buffer, FIRST); entry; entry = load<usize>(entry, NEWER)) {
    addToBucket(buffer, entry);
  }
}
