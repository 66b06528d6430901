// The json format against JSON.parse.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { exactText } from "../../lib/formats/bytes.ts";
import type { Decoded } from "../formats/decode.ts";
import { decodeSteadily } from "./chunking.ts";
import { JSON_ALPHABET, objectTokens, valueTokens, withCommas } from "./json_text.ts";
import type { Random, Target } from "./random.ts";

export const validJsonStream: Target = {
  name: "json in any layout",
  async run(random, note) {
    const records = [objectTokens(random), ...random.list(0, 3, () => valueTokens(random))];
    const asArray = random.chance(0.5) || records.some(([first, second]) => first === "[" && second === "{");
    const texts = records.map((tokens) => layOut(random, tokens));
    const text = asArray
      ? layOut(random, ["[", ...withCommas(texts.map((it) => [it])), "]"])
      : texts.join("\n");
    const maxRecord = random.pick([20, 1000]);
    note({ text, maxRecord });

    const rows = await decodeSteadily(random, text, { format: "json", maxRecord }) as Decoded[];
    const fits = (at: number) => new TextEncoder().encode(texts[at]).length <= maxRecord;
    same(rows.map((row) => row.json), records.map((tokens, at) => fits(at) ? tokens.join("") : undefined));
  },
};

export const damagedJsonStream: Target = {
  name: "damaged json",
  async run(random, note) {
    const tokens = ["[", ...withCommas(random.list(1, 3, () => objectTokens(random))), "]"];
    const bytes = random.damage(layOut(random, tokens), JSON_ALPHABET);
    const maxRecord = random.pick([20, 1e4, 1e4]);
    note({ text: new TextDecoder().decode(bytes), maxRecord });

    const rows = await decodeSteadily(random, bytes, { format: "json", maxRecord }) as Decoded[];
    const text = exactText(bytes);
    if (text === undefined || maxRecord === 20 || !/^\s*\[\s*\{/.test(text)) return;
    const values = rows.map((row) => parsed(row.json));
    if (parsed(text) !== undefined) return same(values, parsed(text));
    // Unless the damage has left a whole array with other values after it, it must show.
    const closesEarly = [...text.matchAll(/\]/g)].some(({ index }) => parsed(text.slice(0, index + 1)));
    ok(closesEarly || values.includes(undefined));
  },
};

export function layOut(random: Random, tokens: string[]): string {
  const gaps = random.pick([[""], ["", " "], ["", " ", "\n", "\r\n  ", "\t"]]);
  return tokens.reduce((text, token) => text + random.pick(gaps) + token);
}

export function parsed(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}
