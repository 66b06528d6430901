// The scanners' loose ids against those of the reference reader. The right input has the left one's keys with
// escapes, which no scanner takes, so a key that a scanner gives another id loses its partner.

import { Buffer } from "node:buffer";
import { affixWords } from "../../lib/money/spelling.ts";
import { compareScanners } from "./both_scanners.ts";
import type { Target } from "./random.ts";

const NUMBERS = [
  "0",
  "00",
  "7",
  "007",
  "12",
  "50",
  "100",
  "1234",
  "7,100",
  "7.100",
  "2024-03-04",
  "T09:30",
  "9".repeat(40),
];
const SIGNS = [..."--..,,  '+()#$/:_=~\x7f", "e", "E", "e-", "é", "€", "\\", '"', "\t"];
const WORDS = ["INV", "ord", "a", "Z", "Kr", "Dr", "cr", "US$", "A$", "null", "true"];

function randomKey(random, affixes) {
  const pieces = [NUMBERS, NUMBERS, NUMBERS, SIGNS, SIGNS, WORDS, affixes];
  return random.list(1, random.pick([3, 6]), () => random.pick(random.pick(pieces))).join("");
}

const escaped = (key) => `"\\u0020${JSON.stringify(key).slice(1)}`;

export const scannedLooseKeys: Target = {
  name: "loose keys, scanned and not",
  cost: 5,
  run(random, note) {
    const affixes = affixWords().filter((word) => word.length !== 3 || random.chance(0.1));
    const keys = random.list(200, 400, () => randomKey(random, affixes));
    const fileOf = (spell) => Buffer.from(keys.map((key, n) => `{"k":${spell(key)},"n":${n}}\n`).join(""));
    const words = ["reconcile", "l.ndjson", "r.ndjson", "--loose", "-k", random.pick(["k", "k,n", "n,k"])];
    words.push(...random.pick([[], ["--decimal-mark=,"], ["--decimal-mark=."]]));
    note({ words, keys });
    return compareScanners({ "l.ndjson": fileOf(JSON.stringify), "r.ndjson": fileOf(escaped) }, words);
  },
};
