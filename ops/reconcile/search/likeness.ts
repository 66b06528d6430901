// How alike two texts are, by their words: "Bob Stone" is like "SEPA FROM STONE B".
//
// Each word that they share scores by its length, and so does, a little less, each word of one that starts a word of
// the other. What they do not share costs nothing, since banks put their own words around a name.

import { unquote } from "../../../lib/record/members.ts";

/** Different from each other, and sorted. */
export type Words = readonly string[];

/** A text's likeness to another is the sum of the weights of those of its features that the other has. */
export interface Feature {
  name: string;
  weight: number;
}

/** These two bound the work on one text. */
const MOST_WORDS = 32;
const LONGEST_WORD = 24;
/** A longer word says no more of who is meant: "Limited" must not outweigh a name. */
const MOST_LETTERS_SCORED = 5;
const SAME_WORDS_WEIGHT = 1;

/** Letters that are no accented forms of others, and the ways of writing an umlaut without one. */
const PLAIN_FORMS: Record<string, string> = {
  "ß": "ss",
  "æ": "a",
  "œ": "o",
  "ø": "o",
  "ł": "l",
  "đ": "d",
  "ð": "d",
  "þ": "th",
  "ı": "i",
  "ς": "σ",
  "ae": "a",
  "oe": "o",
  "ue": "u",
};
const HAS_PLAIN_FORM = new RegExp(Object.keys(PLAIN_FORMS).join("|"), "g");
/** Scripts without blanks have a word in each character. */
const CHARACTER_WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
const WORD = /\p{L}+|[1-9]\d*/gu;

/** Takes a field's JSON. */
export function wordsOf(json: string | undefined): Words {
  if (json === undefined || json === "null") return [];
  const text = (json[0] === '"' ? unquote(json) : json).normalize("NFKD").toLowerCase()
    .replace(/[\p{M}'’]/gu, "").replace(HAS_PLAIN_FORM, (letters) => PLAIN_FORMS[letters]!);
  const words = new Set(
    text.replace(CHARACTER_WORD, " $& ").match(WORD)?.map((word) => word.slice(0, LONGEST_WORD)),
  );
  return [...words].slice(0, MOST_WORDS).sort();
}

export function likenessOf(a: Words, b: Words): number {
  let likeness = 0;
  let shared = 0;
  for (const word of a) {
    if (b.includes(word)) {
      likeness += wholeWeight(word);
      shared++;
    }
    if (startsAnother(word, b)) likeness += startWeight(word);
  }
  for (const word of b) if (startsAnother(word, a)) likeness += startWeight(word);
  return likeness + (shared > 0 && shared === a.length && shared === b.length ? SAME_WORDS_WEIGHT : 0);
}

/** The names of the features that a text has: its words, their starts, and all of them together. */
export function featuresIn(words: Words): string[] {
  return [...words, ...startsOf(words).map((start) => `${start}…`), ...words.length > 0 ? [`=${words}`] : []];
}

/** The features that make another text like this one. */
export function featuresSought(words: Words): Feature[] {
  return [
    ...words.map((word) => ({ name: word, weight: wholeWeight(word) })),
    ...words.map((word) => ({ name: `${word}…`, weight: startWeight(word) })),
    ...startsOf(words).map((start) => ({ name: start, weight: startWeight(start) })),
    { name: `=${words}`, weight: SAME_WORDS_WEIGHT },
  ];
}

function startsOf(words: Words): string[] {
  const starts = new Set<string>();
  for (const word of words) {
    if (!isNumber(word)) {
      for (let length = 1; length < word.length; length++) starts.add(word.slice(0, length));
    }
  }
  return [...starts];
}

/** A number that starts another is a different number. */
function startsAnother(word: string, others: Words): boolean {
  return !isNumber(word) && others.some((other) => other.length > word.length && other.startsWith(word));
}

function isNumber(word: string): boolean {
  return word[0]! <= "9";
}

function startWeight(word: string): number {
  return 2 * Math.min(word.length, MOST_LETTERS_SCORED);
}

function wholeWeight(word: string): number {
  return startWeight(word) + 1;
}
