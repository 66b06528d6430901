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
const MOST_WORDS_REMEMBERED = 16_384;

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
export function featuresIn(words: Words): Set<string> {
  const names = new Set<string>();
  for (const word of words) for (const name of featuresOfWord(word).had) names.add(name);
  return words.length > 0 ? names.add(`=${words}`) : names;
}

/** The features that make another text like this one. A word that also starts another is among them twice. */
export function featuresSought(words: Words): Feature[] {
  const features: Feature[] = [{ name: `=${words}`, weight: SAME_WORDS_WEIGHT }];
  let previous = "";
  for (const word of words) {
    const { own, starts } = featuresOfWord(word);
    features.push(...own);
    // Words are sorted, so a start that two of them share has been taken with the one before.
    for (const start of starts) {
      if (previous === start.name || !previous.startsWith(start.name)) features.push(start);
    }
    previous = word;
  }
  return features;
}

interface WordFeatures {
  had: string[];
  /** What it seeks: itself, as a word or as the start of one, and each of its starts as a word. */
  own: Feature[];
  starts: Feature[];
}

const knownWords = new Map<string, WordFeatures>();

function featuresOfWord(word: string): WordFeatures {
  const known = knownWords.get(word);
  if (known !== undefined) return known;
  if (knownWords.size === MOST_WORDS_REMEMBERED) knownWords.clear();
  const starts = Array.from(
    { length: isNumber(word) ? 0 : word.length - 1 },
    (_, at) => word.slice(0, at + 1),
  );
  const features = {
    had: [word, ...starts.map((start) => `${start}…`)],
    own: [{ name: word, weight: wholeWeight(word) }, { name: `${word}…`, weight: startWeight(word) }],
    starts: starts.map((name) => ({ name, weight: startWeight(name) })),
  };
  knownWords.set(word, features);
  return features;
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
