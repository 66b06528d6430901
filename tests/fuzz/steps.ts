// --filter and --set with generated expressions: against a plain model, and within the scan against the main thread.

import { deepStrictEqual as same } from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { runInProcess } from "../support/in_process.ts";
import { linesOf } from "../support/lines.ts";
import { compareScanners } from "./both_scanners.ts";
import type { Target } from "./random.ts";

const NAMES = ["a", "b", "k", "n", "A", "x y"];
const TEXTS = ["", "7", "12.50", "1.200", "3,5", "$4", "5 EUR", 'q"é\\', "a,b", "250ms", "Mar  4 09:30:00"];
/** Each is spelled as JavaScript would write it again. */
const VALUES = ["null", "true", "0", "-3", "1.5", "9007199254740993", "[1,[2]]", '{"a":2,"n":{"b":"x"}}'];
const COUNTER = "weirFuzzCounter";

const LEAVES = ["1", "'7'", "null", "undefined", "9007199254740993n", "'é\\n'"];
const FORMS = [
  ..."X + Y;X * Y;X > Y;X === Y;X ?? Y;X && Y;X ? Y : 0;!X;typeof X;[X, Y];({ a: X });String(X).slice(1)"
    .split(";"),
  ..."X?.a;X?.n?.b;X.length;Object.keys(it).join();JSON.stringify(it);'n' in it".split(";"),
];

function expressionOf(random, forms, depth = random.integer(0, 2)) {
  if (depth === 0) {
    return random.chance(0.8) ? `it[${JSON.stringify(random.pick(NAMES))}]` : random.pick(LEAVES);
  }
  return random.pick(forms).replace(/\b[XY]\b/g, () => `(${expressionOf(random, forms, depth - 1)})`);
}

function stepsOf(random, forms, targets) {
  return random.list(1, 3, () => ({
    name: random.chance(0.6) ? random.pick(targets) : undefined,
    source: expressionOf(random, forms),
  }));
}

const flagOf = ({ name, source }) => name === undefined ? `--filter=${source}` : `--set=${name}=${source}`;

/** Records as lists of names and JSON, and their file. Most lie past what a decoder reads before the scan starts. */
function inputOf(random, format, extra = (_index) => []) {
  const names = NAMES.filter((_, at) => at < 2 || random.chance(0.6));
  const value = () =>
    format === "ndjson" && random.chance(0.5) ? random.pick(VALUES) : JSON.stringify(random.pick(TEXTS));
  const records = Array.from({ length: 400 }, (_, index) => [
    ["id", `"${index + 1}"`],
    ...names.filter(() => format === "csv" || random.chance(0.9)).map((name) => [name, value()]),
    ...extra(index),
  ]);
  const cell = (text) => /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = records.map(
    {
      ndjson: jsonOf,
      csv: (members) => members.map(([, json]) => cell(JSON.parse(json))).join(),
      logfmt: (members) =>
        members.map(([name, json]) => `${name.includes(" ") ? `"${name}"` : name}=${json}`).join(" "),
    }[format],
  );
  if (format === "csv") lines.unshift(records[0].map(([name]) => name).join());
  const lineBreak = random.pick(["\n", "\n", "\r\n", "\r"]);
  return { records, bytes: new TextEncoder().encode(lines.map((line) => line + lineBreak).join("")) };
}

const jsonOf = (members) => `{${members.map(([name, json]) => `${JSON.stringify(name)}:${json}`)}}`;
const EXACT = {
  parse: (json) =>
    JSON.parse(json, (_, value, { source }) => /^-?\d{16,}$/.test(source ?? "") ? BigInt(source) : value),
  stringify: (all) =>
    JSON.stringify(all, (_, value) => typeof value === "bigint" ? JSON.rawJSON(`${value}`) : value),
};

/** Gives the record's JSON, `undefined` if it is dropped, or throws. */
function model(members, steps) {
  for (const { name, source } of steps) {
    const value = new Function("it", "JSON", `"use strict"; return (${source});`)(
      EXACT.parse(jsonOf(members)),
      EXACT,
    );
    if (name === undefined && !value) return undefined;
    if (name === undefined) continue;
    const member = [name, EXACT.stringify(value) ?? "null"];
    const at = members.findIndex(([other]) => other === name);
    members = at < 0 ? [...members, member] : members.with(at, member);
  }
  return jsonOf(members);
}

export const modelledSteps: Target = {
  name: "--filter and --set against a model",
  cost: 3,
  async run(random, note) {
    const format = random.pick(["ndjson", "csv", "logfmt"]);
    const { records, bytes } = inputOf(random, format);
    const steps = stepsOf(random, [...FORMS, `(globalThis.${COUNTER} += 1) % 3 && X`], NAMES);
    note({ format, steps });
    const wanted = { out: [], bad: [] };
    globalThis[COUNTER] = 0;
    for (const [index, members] of records.entries()) {
      try {
        wanted.out.push(...[model(members, steps) ?? []].flat());
      } catch {
        wanted.bad.push(index + (format === "csv" ? 2 : 1));
      }
    }
    const calls = globalThis[COUNTER];
    const folder = Deno.makeTempDirSync({ prefix: "weir-fuzz-" });
    try {
      Deno.writeFileSync(`${folder}/in`, bytes);
      globalThis[COUNTER] = 0;
      const sinks = ["-o", `${folder}/out`, "--bad", `${folder}/bad`];
      const run = runInProcess(["union", `${folder}/in`, "--format", format, ...steps.map(flagOf), ...sinks]);
      // An input whose first records are all bad is given up.
      const mayGiveUp = wanted.bad.length >= 100 || wanted.out.length === 0;
      if (
        !await run.catch((thrown) => mayGiveUp && thrown instanceof RunError ? null : Promise.reject(thrown))
      ) return;
      const [out, bad] = ["out", "bad"].map((name) => linesOf(Deno.readTextFileSync(`${folder}/${name}`)));
      same({ out, bad: bad.map((line) => JSON.parse(line).line) }, wanted);
      same(globalThis[COUNTER], calls);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  },
};

const TIMES = [
  (index) => `"2024-03-04T09:${String(index % 60).padStart(2, "0")}:00Z"`,
  (index) => `"${["Jun", "Dec", "Jan", "Aug"][Math.floor(index / 30) % 4]} 14 09:30:00"`,
];
const JOBS = [
  "union in -t ts --year 2020 --emit-watermarks",
  "aggregate in -k k --count --distinct b --final",
  "aggregate in -k n.a,a --count -t ts --year 2020 -w 1d",
  "reconcile in in -k id --compare a",
  "reconcile in in -k K --loose",
];

export const scannedSteps: Target = {
  name: "--filter and --set, within the scan and after it",
  cost: 5,
  run(random, note) {
    const format = random.pick(["ndjson", "csv", "logfmt"]);
    const timeOf = random.pick(TIMES);
    const extra = (
      index,
    ) => [["ts", timeOf(index)], ...format !== "csv" && random.chance(0.05) ? [["a", '"2"']] : []];
    const { bytes } = inputOf(random, format, extra);
    const steps = stepsOf(random, [...FORMS, "dec(X)", "dec(X).plus(Y)", "millis(X)"], [...NAMES, "id"]);
    const newTime = random.pick(["it.ts", "1709544600 + +it.id"]);
    if (random.chance(0.3)) steps.splice(random.integer(0, 3), 0, { name: "ts", source: newTime });
    const words = [...random.pick(JOBS).split(" "), "--format", format, ...steps.map(flagOf)];
    note(words);
    return compareScanners({ in: bytes }, words);
  },
};
