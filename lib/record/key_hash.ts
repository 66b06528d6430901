// Hashes keys with HalfSipHash-1-3 under a secret that is new in every run, so that no input can be made to
// collide. wasm/hash.ts computes the same values.

import { NO_KEY } from "../state/item.ts";
import { idBytes, NO_KEY_ID } from "./key.ts";

export const HASH_SECRET: Int32Array = crypto.getRandomValues(new Int32Array(2));

const FINAL_ROUNDS = 3;
const asciiScratch = new Uint8Array(64);

/** The hash of a key from the ids of its parts. Each part's hash salts the next. */
export function hashKey(partIds: readonly string[]): number {
  let hash = 0;
  for (const id of partIds) {
    if (id === NO_KEY_ID) return NO_KEY;
    let length = 0;
    while (length < asciiScratch.length && length < id.length && id.charCodeAt(length) < 0x80) {
      asciiScratch[length] = id.charCodeAt(length++);
    }
    const bytes = length === id.length ? asciiScratch : idBytes(id);
    hash = halfSipHash(bytes, bytes === asciiScratch ? length : bytes.length, hash);
  }
  return hash;
}

function rotate(word: number, by: number): number {
  return word << by | word >>> 32 - by;
}

function halfSipHash(bytes: Uint8Array, length: number, salt: number): number {
  let v0 = HASH_SECRET[0]!;
  let v1 = HASH_SECRET[1]! ^ salt;
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  const lastWord = length >> 2;
  for (let round = 0; round <= lastWord + FINAL_ROUNDS; round++) {
    let word = round === lastWord ? length << 24 : 0;
    for (let at = round * 4; at < length && at < round * 4 + 4; at++) word |= bytes[at]! << 8 * (at & 3);
    if (round === lastWord + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = v0 + v1 | 0;
    v1 = rotate(v1, 5) ^ v0;
    v2 = v2 + v3 | 0;
    v3 = rotate(v3, 8) ^ v2;
    v0 = rotate(v0, 16) + v3 | 0;
    v3 = rotate(v3, 7) ^ v0;
    v2 = v2 + v1 | 0;
    v1 = rotate(v1, 13) ^ v2;
    v2 = rotate(v2, 16);
    v0 ^= word;
  }
  return (v1 ^ v3) >>> 2;
}
