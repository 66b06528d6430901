// The shapes that a text's lines are tried against, the commonest first. A log mostly has a handful.

import { SHAPE_BYTES, SHAPE_CREDIT } from "./shape.ts";

const MOST_SHAPES: usize = 8;
/** A word for each rank, with the address of its shape, and then the shapes. */
export const RANKING_BYTES: usize = MOST_SHAPES * (4 + SHAPE_BYTES);

/** In lines that are tried in vain: what a line that has the shape saves, and the most that a shape may save up. */
const CREDIT_PER_MATCH = 8;
const FIRST_CREDIT = 32;
const MOST_CREDIT = 256;
const FIRST_PATIENCE = 8;

let ranks: usize = 0;
export let shapeCount: usize = 0;
/** Whether the text has had no shape yet. */
export let isUnranked = true;
/** How many lines the shape before the one in hand has matched. */
let matchesBefore = 0;
/** Lines of no known shape since one was last learnt, and how many it takes to learn another. */
let misses = 0;
let patience = 0;

export function beginRanking(address: usize): void {
  ranks = address;
  shapeCount = misses = patience = 0;
  isUnranked = true;
  for (let rank: usize = 0; rank < MOST_SHAPES; rank++) {
    store<usize>(ranks + rank * 4, ranks + MOST_SHAPES * 4 + rank * SHAPE_BYTES);
  }
}

export function shapeAt(rank: usize): usize {
  return load<usize>(ranks + rank * 4);
}

/** For a line that has none of the shapes: the room for its own if that is worth learning, and else 0. */
export function roomToLearn(): usize {
  return ++misses > patience && shapeCount < MOST_SHAPES ? shapeAt(shapeCount) : 0;
}

/** After a try at filling that room. */
export function noteLearning(hasSucceeded: bool): void {
  misses = 0;
  isUnranked = false;
  if (hasSucceeded) store<i32>(shapeAt(shapeCount++), FIRST_CREDIT, SHAPE_CREDIT);
  else growPatience();
}

/** After a block's lines have been tried against a shape. Gives the rank of the one to try next. */
export function rerank(rank: usize, tried: i32, matches: i32): usize {
  const shape = shapeAt(rank);
  const credit = min(load<i32>(shape, SHAPE_CREDIT) + matches * CREDIT_PER_MATCH - tried, MOST_CREDIT);
  store<i32>(shape, credit, SHAPE_CREDIT);
  if (credit < 0) {
    shapeCount--;
    for (let later = rank; later < shapeCount; later++) swapWithNext(later);
    growPatience();
    return rank;
  }
  if (rank > 0 && matches > matchesBefore) swapWithNext(rank - 1);
  else matchesBefore = matches;
  return rank + 1;
}

function swapWithNext(rank: usize): void {
  store<u64>(ranks + rank * 4, rotl<u64>(load<u64>(ranks + rank * 4), 32));
}

function growPatience(): void {
  patience = max(2 * patience, FIRST_PATIENCE);
}
