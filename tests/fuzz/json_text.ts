// Random JSON, as tokens that a target lays out as it likes.

import type { Random } from "./random.ts";

export const JSON_ALPHABET = '{}[]",:\\ \n\r\t01-.etu';

const WORDS = ["0", "-1", "10.50", "1e3", "9007199254740993", "true", "false", "null"];
const STRING_PIECES = ["a", " ", "é", "😀", '\\"', "\\\\", "\\n", "\\u00e9", "{", "]", ",", ":"];

export function valueTokens(random: Random, depth = 3): string[] {
  const kind = random.integer(0, depth > 0 ? 3 : 1);
  if (kind === 0) return [random.pick(WORDS)];
  if (kind === 1) return [stringToken(random)];
  if (kind === 2) return objectTokens(random, depth);
  return ["[", ...withCommas(random.list(0, 3, () => valueTokens(random, depth - 1))), "]"];
}

export function objectTokens(random: Random, depth = 3): string[] {
  const members = random.list(0, 3, () => [stringToken(random), ":", ...valueTokens(random, depth - 1)]);
  return ["{", ...withCommas(members), "}"];
}

export function withCommas(items: string[][]): string[] {
  return items.flatMap((item, at) => at === 0 ? item : [",", ...item]);
}

function stringToken(random: Random): string {
  return `"${random.list(0, 4, () => random.pick(STRING_PIECES)).join("")}"`;
}
