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
  "1.234,50",
  "9".repeat(15),
];
const DAYS = [
  "2024-03-04",
  "2024-03-31",
  "2023-02-29",
  "1969-12-31",
  "0001-01-01",
  "0000-01-01",
  "9999-12-31",
];
const CLOCKS = [
  "",
  "",
  "T02:30",
  "T02:30:00",
  " 23:59:59",
  "t23:59:59",
  "T24:00:00",
  "T23:59:60",
  "T02:30:00.50",
];
const ZONES = ["", "", "Z", "z", "+01:00", "-00:00", "+0100", "+24:00", " Z"];
const SIGNS = [..."--..,,  '+()#$/:_=~\x7f", "e", "E", "e-", "\u00a0", "\u0301", "€", "\\", '"', "\t"];
const WORDS = ["INV", "ord", "a", "Z", "Kr", "Dr", "cr", "US$", "A$", "null", "true"];
const LATIN_1 = Array.from({ length: 96 }, (_, at) => String.fromCharCode(0xa0 + at));

function randomKey(random, affixes) {
  if (random.chance(0.1)) return [DAYS, CLOCKS, ZONES].map((part) => random.pick(part)).join("");
  const pieces = [NUMBERS, NUMBERS, NUMBERS, NUMBERS, SIGNS, SIGNS, SIGNS, WORDS, affixes, LATIN_1];
  return random.list(1, random.pick([3, 6]), () => random.pick(random.pick(pieces))).join("");
}

const escaped = (key) => `"\\u0020${JSON.stringify(key).slice(1)}`;

export const scannedLooseKeys: Target = {
  name: "loose keys, scanned and not",
  cost: 5,
  run(random, note) {
    const affixes = affixWords().filter((word) => word.length !== 3 || random.chance(0.1));
    const keys = random.list(200, 400, () => randomKey(random, affixes));
    const fileOf = (spell) =>
      Buffer.from(keys.map((key, n) => `{"k":${spell(key)},"n":${n},"ts":"2024-03-04"}\n`).join(""));
    const words = ["reconcile", "l.ndjson", "r.ndjson", "--loose", "-k", random.pick(["k", "k,n", "n,k"])];
    words.push(...random.pick([[], ["--decimal-mark=,"], ["--decimal-mark=."]]));
    if (random.chance(0.3)) {
      words.push("--tz=Europe/Berlin", "-t", "ts", "--within=1d");
    }
    note({ words, keys });
    return compareScanners({ "l.ndjson": fileOf(JSON.stringify), "r.ndjson": fileOf(escaped) }, words);
  },
};
