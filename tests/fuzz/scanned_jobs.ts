// The WebAssembly scanners against the reference readers, on whole jobs that show keys, amounts and times.

import { Buffer } from "node:buffer";
import { compareScanners } from "./both_scanners.ts";
import type { Target } from "./random.ts";
import { amounts, cellOf, keys, times } from "./spellings.ts";

/** A table's scanner starts only after the decoder has had this much of it. */
const DECODED_FIRST = 66_000;
const PAST_A_SLOT = 270_000;

const PREPARATIONS = [
  "--filter=it.a!=it.b",
  "--filter=it.k.length>2",
  "--filter=it.note!=='plain'",
  "--set=a=it.b",
  "--set=added=[it.k,it.u?.id]",
  "--set=k=String(it.k).slice(1)",
];

function timeFlags(random) {
  return [
    "-t ts",
    random.pick(["", "", "--time-unit s", "--time-unit ms", "--time-unit us", "--time-unit ns"]),
    random.pick(["", "", "--tz Europe/Berlin", "--tz +05:30"]),
    random.pick(["", "", "-d all", "-d 0"]),
  ].join(" ");
}

/** The words of a job on the inputs `left` and `right`, whose members are `k`, `u.id`, `a`, `b` and `ts`. */
function jobOf(random, [left, right]) {
  const key = `-k ${random.pick(["k", "k", "k,u.id", "u.id", "u.id,k,k", "K"])}${
    random.chance(0.1) ? " --loose" : ""
  }`;
  const mark = random.pick(["", "", "", "--decimal-mark ,", "--decimal-mark ."]);
  const measures = ["--sum a", "--min a", "--max b", "--mean a", "--distinct b", "--sum k"].filter(() =>
    random.chance(0.5)
  );
  const tolerance = random.pick(["", "--tolerance 0.01", "--tolerance 500", "--tolerance 0.0000000001"]);
  const compare = `--compare ${random.pick(["a", "a,b", "a=b"])} ${tolerance} ${mark}`;
  const time = timeFlags(random);
  return random.pick([
    `union ${left}`,
    `union ${left} ${right} ${time}`,
    `asof-join ${left} ${right} ${key} ${time} --direction ${random.pick(["backward", "nearest"])}`,
    `aggregate ${left} ${key.replace(" --loose", "")} --count ${measures.join(" ")} ${mark} ${
      random.pick(["", "--final"])
    }`,
    `aggregate ${left} --count ${measures.join(" ")} ${mark} --final`,
    `aggregate ${left} ${key} --count ${measures.join(" ")} ${mark} ${time} -w 1d`,
    `reconcile ${left} ${right} ${key}`,
    `reconcile ${left} ${right} ${key} ${compare}`,
    `reconcile ${left} ${right} ${key} ${compare} --match best ${time} --within 1d`,
  ]).split(/ +/).filter(Boolean).concat(
    random.chance(0.3) ? random.list(1, 3, () => random.pick(PREPARATIONS)) : [],
  );
}

/** Gives a maker of records. The two inputs share it, and often a record's amounts. */
function records(random) {
  const [key, a, b, ts] = [keys(random), amounts(random), amounts(random), times(random)];
  const few = random.list(3, 3, a);
  return () => ({ k: key(), id: key(), a: random.chance(0.5) ? random.pick(few) : a(), b: b(), ts: ts() });
}

function ndjsonOf(random, record) {
  const gap = random.pick(["", "", " "]);
  const oddShare = random.pick([0, 0.1]);
  const name = (plain) =>
    random.chance(oddShare)
      ? random.pick([
        plain.toUpperCase(),
        ` ${plain}`,
        "other",
        "k",
        `\\u00${plain.charCodeAt(0).toString(16)}${plain.slice(1)}`,
      ])
      : plain;
  const isNested = random.chance(0.7);
  const lines = random.list(1, random.pick([60, 300]), record).map(({ id, ...members }) =>
    Object.entries({ ...members, ...isNested ? { u: `{"${name("id")}":${id}}` } : { "u.id": id } })
      .filter(() => !random.chance(oddShare / 2))
      .map(([plain, json]) => `"${name(plain)}":${gap}${json}`).join(`,${gap}`)
  );
  return Buffer.from(lines.map((line) => `{${line}}\n`).join(""));
}

const NOTES = [
  "",
  " ",
  "plain",
  "Café 日本 😀",
  'a "b"',
  "c:\\d",
  "a\tb",
  "two\nlines",
  "two\r\nlines",
  "a,b;c|d",
  "\x01",
  "\u2028",
  "Total",
  " Subtotal",
];

function tableOf(random, record) {
  const delimiter = random.pick(",,;\t|");
  const lineBreak = random.pick(["\n", "\n", "\r\n"]);
  const names = ["k", "u.id", "a", "b", "ts", random.pick(["note", 'no"té', "", "k"])]
    .map((name) => [random.fraction(), name]).sort().map(([, name]) => name);
  const quoteShare = random.pick([0, 0.2, 1]);
  const [tail, headerTail] = random.list(2, 2, () => delimiter.repeat(random.pick([0, 0, 0, 0, 1, 1, 2])));
  const needsQuotes = random.pick([/["\r\n]/, /["\r\n]/, /^"|[\r\n]/]);
  const spell = (cell) =>
    needsQuotes.test(cell) || cell.includes(delimiter) || random.chance(quoteShare)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const lineOf = (cells, end = tail) => cells.map(spell).join(delimiter) + end;
  const rowOf = ({ id, ...members }, note) => {
    const values = { ...members, "u.id": id };
    return lineOf(
      names.map((name, at) => name in values && names.indexOf(name) === at ? cellOf(values[name]) : note),
    );
  };
  const header = lineOf(names, headerTail);
  const title = random.chance(0.2) ? ["Statement of March", ""] : [];
  // These leave the decimal mark and the keys that matter to the rows that are scanned.
  const filler = () =>
    rowOf({ ...record(), k: `"f${random.integer(0, 99)}"`, a: "1", b: "2" }, "x".repeat(1000));
  const ordinary = () => rowOf(record(), random.pick(NOTES));
  const odd = () =>
    random.pick([
      () =>
        random.pick([
          header,
          `\uFEFF${header}`,
          title[0] ?? "",
          " ",
          lineOf(names.map(() => "")),
          '{"$watermark":null}',
        ]),
      () => lineOf(names.map((name, at) => at === 0 ? "Total" : name === "a" ? "12.50" : "")),
      () => ordinary() + random.pick([delimiter, `${delimiter}x`, " ", "\r", "x"]),
      () => random.damage(ordinary(), `"\r\n\t \\{${delimiter}`),
      () => random.damage(ordinary(), `"${delimiter}`),
      () => rowOf(record(), "y".repeat(random.pick([100, 5000, 70_000, PAST_A_SLOT]))),
    ])();
  const oddShare = random.pick([0, 0.03, 0.2]);
  const body = () => random.list(20, 120, () => random.chance(oddShare) ? odd() : ordinary());
  const lead = () => random.list(DECODED_FIRST / 1000, DECODED_FIRST / 1000 + 3, filler);
  const lines = [
    ...title,
    header,
    ...lead(),
    ...body(),
    ...random.chance(0.2) ? [...lead(), ...lead(), ...lead(), ...body()] : [],
  ];
  if (random.chance(0.3)) lines.push(odd());
  const bytes = Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.from(lineBreak)]));
  return random.chance(0.2) ? bytes.subarray(0, -lineBreak.length) : bytes;
}

export const scannedNdjson: Target = {
  name: "jobs on NDJSON, scanned and not",
  cost: 5,
  run(random, note) {
    const record = records(random);
    const files = { "l.ndjson": ndjsonOf(random, record), "r.ndjson": ndjsonOf(random, record) };
    const words = jobOf(random, Object.keys(files));
    note({ words, files: Object.values(files).map(String) });
    return compareScanners(files, words);
  },
};

export const scannedTables: Target = {
  name: "jobs on tables, scanned and not",
  cost: 20,
  run(random, note) {
    const record = records(random);
    const [name, other] = random.pick([["r.csv", tableOf], ["r.ndjson", ndjsonOf]]);
    const files = { "l.csv": tableOf(random, record), [name]: other(random, record) };
    const limit = random.chance(0.15) ? ["--max-record", random.pick(["1200", "100KB"])] : [];
    const footer = random.chance(0.1) ? ["--skip-footer", String(random.integer(1, 12))] : [];
    const words = [...jobOf(random, Object.keys(files)), ...limit, ...footer];
    const stopAfter = random.chance(0.25) ? random.integer(0, 200) : undefined;
    note({ words, stopAfter });
    return compareScanners(files, words, { stopAfter });
  },
};
