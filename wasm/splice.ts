// Puts a pair's result together from its records and from pieces of text that lib/runtime/write/packed_pairs.ts
// has laid out.

import { copy } from "./copy.ts";
import { HASH, KEY, KEY_LENGTH, LENGTH, NO_KEY, TEXT } from "./entry.ts";

/** A piece is a length, and then its text. */
const PIECE_TEXT: usize = 4;
const PIECE_SIZE: usize = 128;
const BEFORE_KEY: usize = 0;
const STAMP: usize = 1;
const BEFORE_RIGHT: usize = 2;
const CLOSING: usize = 3;
const NULL: usize = 4;
const MOST_PIECES_USED: usize = 8;

/** A missing record is 0. Gives the end of the result, or 0 if that might lie past `limit`. */
export function splicePair(
  to: usize,
  limit: usize,
  pieces: usize,
  beforeLeft: usize,
  left: usize,
  right: usize,
): usize {
  const first = left ? left : right;
  const longest = 2 * load<usize>(first, LENGTH) + (right ? load<usize>(right, LENGTH) : 0);
  if (to + longest + MOST_PIECES_USED * PIECE_SIZE > limit) return 0;
  to = putPiece(to, pieces, BEFORE_KEY);
  to = load<i32>(first, HASH) == NO_KEY
    ? putPiece(to, pieces, NULL)
    : put(to, load<usize>(first, KEY), load<usize>(first, KEY_LENGTH));
  to = putPiece(putPiece(to, pieces, STAMP), pieces, beforeLeft);
  to = putPiece(putRecord(to, pieces, left), pieces, BEFORE_RIGHT);
  return putPiece(putRecord(to, pieces, right), pieces, CLOSING);
}

function putRecord(to: usize, pieces: usize, entry: usize): usize {
  return entry ? put(to, load<usize>(entry, TEXT), load<usize>(entry, LENGTH)) : putPiece(to, pieces, NULL);
}

function putPiece(to: usize, pieces: usize, index: usize): usize {
  const piece = pieces + index * PIECE_SIZE;
  return put(to, piece + PIECE_TEXT, load<usize>(piece));
}

function put(to: usize, from: usize, length: usize): usize {
  copy(to, from, length);
  return to + length;
}
