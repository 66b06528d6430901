// The scanners against JSON.parse: the same verdict, key and time for each line.
//
// An as-of join shows all three. Its right input has each key in another spelling, so that a key which is
// hashed or compared wrongly finds no partner.

import { deepStrictEqual as same } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { exactText } from "../../lib/formats/bytes.ts";
import { TimeReader } from "../../lib/time/parse_time.ts";
import { runInProcess } from "../support/in_process.ts";
import { ndjson, valuesOf } from "../support/lines.ts";
import { JSON_ALPHABET, valueTokens, withCommas } from "./json_text.ts";
import type { Target } from "./random.ts";

const KEY_FIELDS = ["k", "k", "u.id", "k.0", "k.1", "k.01", "k.0.0", "k.1.id", "k.id"];
const NAMES = [
  "k",
  "k",
  "\\u006b",
  "K",
  "kk",
  "u.id",
  "ts",
  "t\\u0073",
  " TS",
  "é",
  "\\u00e9",
  "\\tTS",
  "K\\n",
  "u\\u002eid",
];
const KEYS = ["42", "-0", "1.0", "1E+2", "0.50", '""', "null", '"42"', '"0123456789abcdefghij"', '"\\ud83d"'];
const TIMES = ["0", "-5", "1700000000000", "1700000000.123", "-1.5", "17e11", '"1700000000"', "1e30"];
const DATES = ['"2024-02-29T23:59:59.999Z"', '"2024-03-24 10:30:00+01:00"', '"1969-12-31T23:59:59.9999Z"'];
const FIRST_LINE = '{"k":{"0":[1],"1":{"id":1},"01":1,"id":1},"u":{"id":1},"ts":0}';
/** Once V8's JSON.parse has seen such a name, it mistakes other escaped names for it. */
const BACKSLASH_IN_NAME = /\\\\(?:[^"\\]|\\.)*"\s*:/;
const EARLIEST = -8.64e15;

export const scanner: Target = {
  name: "the scanners",
  async run(random, note) {
    const field = random.pick(KEY_FIELDS);
    const unit = random.pick(["s", "ms", "us"]);
    const fastScanner = random.chance(0.85);
    const damageShare = random.pick([0.1, 0.5]);
    const lines = linesOfSomeShapes(random)
      .map((line) => random.chance(damageShare) ? random.damage(line, JSON_ALPHABET) : Buffer.from(line))
      .filter((line) => !BACKSLASH_IN_NAME.test(Buffer.from(line).toString()));
    const text = Buffer.concat(
      [Buffer.from(FIRST_LINE), ...lines].flatMap((line) => [line, Buffer.from("\n")]),
    );
    note({ field, unit, fastScanner, text: text.toString() });

    const verdicts = text.toString("latin1").split("\n")
      .map((line, at) => ({ line: at + 1, ...verdictOf(Buffer.from(line, "latin1"), field, unit) }));
    const good = verdicts.filter(({ ts }) => ts !== undefined).sort((a, b) =>
      a.ts - b.ts || a.nanos - b.nanos
    );
    const partners = good.map(({ key }) => `{"k":${respelled(key)},"ts":${EARLIEST}}`);
    const { results, bad } = await join(text, ndjson(...partners), [
      `--left-key=${field}`,
      `--left-time-unit=${unit}`,
    ], fastScanner);

    same(
      bad.map(({ line }) => line).sort(),
      verdicts.filter(({ isBad }) => isBad).map(({ line }) => line).sort(),
    );
    same(
      results.map(({ key, ts, left, right }) => ({ key, ts, left, isMatched: right !== null })),
      good.map(({ key, ts, value }) => ({
        key: JSON.parse(JSON.stringify(key)),
        ts,
        left: value,
        isMatched: key !== null,
      })),
    );
  },
};

const member = (name, value) => [`"${name}"`, ":", ...value];
const object = (members) => ["{", ...withCommas(members), "}"];
const randomKey = (random) => random.chance(0.5) ? [random.pick(KEYS)] : valueTokens(random, 2);
const randomTime = (random) => [random.pick(random.pick([TIMES, DATES]))];
const randomUser = (random) =>
  object(["id", random.pick(["id", "ID", "ts", "i\\u0064"])].map((name) => member(name, randomKey(random))));
const randomList = (random) => [
  "[",
  ...withCommas(random.list(0, 3, () => random.pick([randomKey, randomKey, randomUser])(random))),
  "]",
];

/** In runs, or mixed over several blocks, and then perhaps more than the scanner ranks. */
function linesOfSomeShapes(random) {
  if (random.chance(0.7)) return random.list(1, 6, () => linesOfOneShape(random)).flat();
  const lines = random.list(2, 14, () => linesOfOneShape(random)).flat();
  return random.list(20, 300, () => random.pick(lines));
}

/** The fast scanner takes a short cut on a line that differs from an earlier one only in its values. */
function linesOfOneShape(random) {
  const tokens = random.chance(0.95) ? recordTokens(random) : valueTokens(random);
  const blanks = random.pick([[""], [""], ["", " ", "\t", "\r"]]);
  const gaps = random.list(tokens.length + 1, tokens.length + 1, () => random.pick(blanks));
  function varied(token, at) {
    if ("{}[],:".includes(token) || tokens[at + 1] === ":" || random.chance(0.7)) return token;
    const isTime = tokens[at - 2] === '"ts"' && random.chance(0.8);
    return (isTime ? randomTime : random.pick([randomKey, randomKey, randomUser, randomList]))(random).join(
      "",
    );
  }
  return random.list(
    1,
    12,
    () => gaps[0] + tokens.map((token, at) => varied(token, at) + gaps[at + 1]).join(""),
  );
}

function recordTokens(random) {
  const members = [
    member("k", random.chance(0.6) ? randomKey(random) : randomList(random)),
    member("u", random.chance(0.8) ? randomUser(random) : ["null"]),
    member("ts", randomTime(random)),
  ].filter(() => random.chance(0.95));
  for (const other of random.list(0, 3, () => member(random.pick(NAMES), valueTokens(random)))) {
    members.splice(random.integer(0, members.length), 0, other);
  }
  return object(members);
}

/** A line that is blank has neither `isBad` nor `ts`. In `key` each number is still as it was spelled. */
function verdictOf(bytes, field, unit) {
  const text = exactText(bytes);
  if (/^[ \t\r]*$/.test(text)) return {};
  try {
    const spelled = JSON.parse(
      text,
      (_, value, { source }) => typeof value === "number" ? JSON.rawJSON(source) : value,
    );
    const key = find(spelled, field) ?? "";
    const time = find(spelled, "ts");
    if (typeof time !== "string" && !JSON.isRawJSON(time)) return { isBad: true };
    const times = new TimeReader({ unit });
    const ts = typeof time === "string" ? times.fromString(time) : times.fromNumber(time.rawJSON);
    return { value: JSON.parse(text), key: key === "" ? null : key, ts: ts + 0, nanos: times.nanos };
  } catch {
    return { isBad: true };
  }
}

function find(record, field) {
  const candidates = [(name) => name, (name) => name.trim().toLowerCase()].flatMap((plain) => {
    function child(holder, name) {
      if (typeof holder !== "object" || holder === null) return undefined;
      return name in holder
        ? holder[name]
        : Object.entries(holder).findLast(([other]) => plain(other) === name)?.[1];
    }
    return [child(record, field), field.split(".").reduce(child, record)];
  });
  return candidates.find((value) => value !== undefined);
}

/** With every character of a string escaped, and an exponent on each number. */
function respelled(key) {
  const escaped = (text) =>
    text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return JSON.stringify(key, (_, value) => {
    if (typeof value === "string") return JSON.rawJSON(`"${escaped(value)}"`);
    return JSON.isRawJSON(value) && !/e/i.test(value.rawJSON) ? JSON.rawJSON(`${value.rawJSON}e0`) : value;
  });
}

async function join(left, right, words, fastScanner) {
  const folder = Deno.makeTempDirSync({ prefix: "weir-fuzz-" });
  const [leftPath, rightPath, out, bad] = ["l.ndjson", "r.ndjson", "out", "bad"].map((name) =>
    `${folder}/${name}`
  );
  try {
    Deno.writeFileSync(leftPath, left);
    Deno.writeTextFileSync(rightPath, right);
    const ofRight = ["--right-key=k", "--right-time-unit=ms"];
    await runInProcess(["asof-join", leftPath, rightPath, ...words, ...ofRight, "-o", out, "--bad", bad], {
      fastScanner,
    });
    return { results: valuesOf(Deno.readTextFileSync(out)), bad: valuesOf(Deno.readTextFileSync(bad)) };
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
