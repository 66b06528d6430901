// --records against JSON.parse.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { exactText } from "../../lib/formats/bytes.ts";
import { decodeSteadily } from "./chunking.ts";
import { layOut, parsed } from "./json_stream.ts";
import { JSON_ALPHABET, valueTokens, withCommas } from "./json_text.ts";
import type { Random, Target } from "./random.ts";

/** `records` inside objects of these names, each among other members. */
function wrap(random: Random, path: string[], records: string[][]): string[] {
  if (path.length === 0) return ["[", ...withCommas(records), "]"];
  const others = () => random.list(0, 2, () => ['"other"', ":", ...valueTokens(random)]);
  const member = [`"${path[0]}"`, ":", ...wrap(random, path.slice(1), records)];
  return ["{", ...withCommas([...others(), member, ...others()]), "}"];
}

export const wrappedRecords: Target = {
  name: "--records in any layout",
  async run(random, note) {
    const path = random.list(1, 3, () => random.pick(["data", "é"]));
    const pages = random.list(1, 3, () => random.list(0, 3, () => valueTokens(random)));
    const values = pages.map((records) => wrap(random, path, records));
    const text = layOut(random, random.chance(0.3) ? ["[", ...withCommas(values), "]"] : values.flat());
    note({ text, path });

    const rows = await decodeSteadily(random, text, { format: "json", records: path.join(".") });
    same(rows.map((row) => row.json), pages.flat().map((tokens) => tokens.join("")));
  },
};

export const damagedWrapper: Target = {
  name: "--records in damaged json",
  async run(random, note) {
    const whole = layOut(random, wrap(random, ["data"], random.list(1, 3, () => valueTokens(random))));
    const bytes = random.damage(whole, JSON_ALPHABET);
    note(new TextDecoder().decode(bytes));

    const rows = await decodeSteadily(random, bytes, { format: "json", records: "data" });
    const values = rows.map((row) => parsed(row.json));
    const records = parsed(exactText(bytes))?.data;
    if (Array.isArray(records)) return same(values, records);
    // Damage must show, unless it has spared the records.
    const compacted = (text) => text.replace(/\s/g, "");
    const array = compacted(`:[${rows.map((row) => row.json)}]`);
    const text = compacted(new TextDecoder().decode(bytes));
    ok(values.includes(undefined) || text.includes(array) || text === "" || text === "[]");
  },
};
