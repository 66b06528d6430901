// The log formats against records that a writer of each has spelled, and against damage.

import { deepStrictEqual as same, ok } from "node:assert/strict";
import { concat } from "../../lib/bytes.ts";
import { RunError } from "../../lib/errors.ts";
import { detectFormat } from "../../lib/formats/detect.ts";
import { bytesOf, collect } from "../formats/decode.ts";
import { compareScanners } from "./both_scanners.ts";
import { decodeSteadily } from "./chunking.ts";
import type { Random, Target } from "./random.ts";

const word = (random) => random.list(1, 6, () => random.pick([..."abcXY019é日"])).join("");
const text = (random) => random.list(1, 8, () => random.pick([...`ab ,;:="'[]\\-é😀`])).join("");
const digits = (random) => String(random.integer(1, 99999));

/** Each gives the lines above the records, and a way to make a record with its line. */
const WRITERS = {
  clf: (random) => [[], () => {
    const quoted = () => text(random).replace(/["\\]/g, "\\$&");
    const it = {
      ...{ host: random.pick(["192.0.2.1", "::1", "a.example"]), ident: "-", user: word(random) },
      ...{ ts: "04/Mar/2024:09:30:00 -0700", method: "GET", path: `/${quoted().replaceAll(" ", "+")}` },
      ...{ protocol: "HTTP/2.0", status: "200", bytes: random.pick(["-", digits(random)]) },
      ...random.chance(0.5) ? { referer: quoted(), agent: quoted() } : {},
    };
    const common = `${it.host} - ${it.user} [${it.ts}] "GET ${it.path} HTTP/2.0" 200 ${it.bytes}`;
    return [it, "agent" in it ? `${common} "${it.referer}" "${it.agent}"` : common];
  }],
  syslog: (random) => [[], () => {
    const form = random.pick(["classic", "3339", "5424"]);
    const ts = form === "classic"
      ? random.pick(["Mar  4 09:30:00", "Dec 31 23:59:59"])
      : "2024-03-04T09:30:00.25Z";
    const it = {
      ts,
      host: `h${digits(random)}`,
      program: word(random),
      pid: digits(random),
      message: text(random),
    };
    if (form === "5424") return [it, `<13>1 ${ts} ${it.host} ${it.program} ${it.pid} - - ${it.message}`];
    return [it, `${random.pick(["", "<13>"])}${ts} ${it.host} ${it.program}[${it.pid}]: ${it.message}`];
  }],
  logfmt: (random) => [[], () => {
    const pairs = random.list(2, 4, () => random.pick(["", text(random), `a\n${word(random)}`]))
      .map((value, at) => [`k${at}`, value]);
    const spell = (value) => /[\s"]/.test(value) || random.chance(0.2) ? JSON.stringify(value) : value;
    return [Object.fromEntries(pairs), pairs.map(([name, value]) => `${name}=${spell(value)}`).join(" ")];
  }],
  zeek: (random) => [["#separator \\x09", "#fields\tts\ta.b"], () => {
    const it = { ts: digits(random), "a.b": random.pick([null, `x${text(random)}`]) };
    return [it, `${it.ts}\t${it["a.b"]?.replaceAll("\\", "\\\\") ?? "-"}`];
  }],
  w3c: (random) => [["#Version: 1.0", "#Fields: n cs(a) b"], () => {
    const it = { n: digits(random), "cs(a)": text(random), b: random.pick([null, word(random)]) };
    return [it, [it.n, `"${it["cs(a)"].replaceAll('"', '""')}"`, it.b ?? "-"].join(random.pick([" ", "\t"]))];
  }],
  text: (random) => [[], () => {
    const it = { n: digits(random), rest: text(random) };
    return [it, `${it.n}> ${it.rest}`];
  }],
};

function logOf(random: Random) {
  const format = random.pick(Object.keys(WRITERS));
  const [head, write] = WRITERS[format](random);
  const written = random.list(1, 4, write);
  const lineBreak = random.pick(["\n", "\r\n", "\r"]);
  const setup = { format, pattern: format === "text" ? String.raw`^(?<n>\d+)> (?<rest>.*)` : undefined };
  return { setup, head, written, lineBreak };
}

export const validLog: Target = {
  name: "logs of each format",
  async run(random, note) {
    const { setup, head, written, lineBreak } = logOf(random);
    const multiline = random.chance(0.3) || undefined;
    const lines = [...head];
    const wanted = written.map(([record, line]) => {
      const more = multiline ? random.list(0, 2, () => `  ${word(random)}`) : [];
      const [name, value] = Object.entries(record).at(-1);
      const json = JSON.stringify(more.length ? { ...record, [name]: [value, ...more].join("\n") } : record);
      return { line: lines.push(line, ...more) - more.length, json };
    });
    const log = lines.join(lineBreak) + random.pick(["", lineBreak]);
    note({ log, multiline });

    same(await decodeSteadily(random, log, { ...setup, multiline }), wanted);
    const spec = { name: "in", source: { kind: "stdin" }, pattern: setup.pattern };
    for (const stored of [true, false]) {
      same(detectFormat(spec, bytesOf(log), { ended: true, stored }), setup.format);
    }
  },
};

export const damagedLog: Target = {
  name: "damaged logs",
  async run(random, note) {
    const { setup, head, written, lineBreak } = logOf(random);
    const bytes = random.damage(
      [...head, ...written.map(([, line]) => line)].join(lineBreak),
      '\n\r\t "\\=#[]:-',
    );
    const log = new TextDecoder().decode(bytes);
    note({ format: setup.format, log });

    const maxRecord = random.pick([40, 1000]);
    await decodeSteadily(random, bytes, { ...setup, maxRecord, multiline: true });
    await decodeSteadily(random, bytes, { ...setup, maxRecord });
    // No line vanishes: all but one header are records, bad or skipped.
    const { rows, skips } = await collect(bytes, setup);
    for (const { json } of rows) if (json !== undefined) JSON.parse(json);
    const told = [...rows, ...skips].map(({ line }) => line);
    const untold = log.split(/\r\n|\r|\n/).filter((line, at) => line.trim() !== "" && !told.includes(at + 1));
    same(new Set(told).size, told.length);
    ok(untold.length === 0 || (untold.length === 1 && /^#fields/i.test(untold[0])));
  },
};

const LINES = [
  ...['{"a":1}', "{", '  "a": [', "[", '[{"a":1},', "7", '{"$watermark":1}', "", "sep=;", "#Fields: a"],
  ...["id,name", "1,Ann", 'x,"open', 'shut",2', "a; b", "2024-03-04,1.50", "Title", "a=1 b=2"],
  ...["Mar  4 09:30:00 web su: a, b", "2024-03-04 09:30:00,123 INFO x", "  at f(a,b)"],
];

export const liveDetection: Target = {
  name: "detection on a live input",
  run(random, note) {
    const log = random.list(1, 6, () => random.pick(LINES)).join(random.pick(["\n", "\r\n"]));
    note(log);
    const detect = (length, ended) => {
      try {
        return detectFormat({ name: "in", source: { kind: "stdin" } }, bytesOf(log.slice(0, length)), {
          ended,
          stored: false,
        });
      } catch (thrown) {
        return thrown instanceof RunError ? "unknown" : Promise.reject(thrown);
      }
    };
    const format = detect(log.length, true);
    ok(typeof format === "string");
    for (let length = 0; length <= log.length; length++) same(detect(length, false) ?? format, format);
  },
};

const USUAL_LINES = {
  clf: ["", "a.example:80 "].flatMap((vhost) =>
    ["", ' "" "A/1 (b; é)"', ' "http://a/" "-" "-" 0.3'].map((tail) =>
      `${vhost}192.0.2.1 - ann [04/Mar/2024:09:30:00 +0000] "GET /a?b=[c] HTTP/1.1" 200 12${tail}`
    )
  ),
  logfmt: [String.raw`a=1 b="x \"y\"\n" c=  a.b=é=z`, "ts=2024-03-04T09:30:00Z a=b ab=c "],
  syslog: ["Mar  4 09:30:00 web su[1]: a", "<14>1 2024-03-04T09:30:00Z web app 1 - - é"],
  w3c: ["#Fields: a b", '1 "x y"', "2 -", "3 z", "#Fields: b a"],
  zeek: ["#fields\ta\tb", "1\tx\\x2d", "2\t-", "3\tz", "#unset_field\tz"],
  text: ["a b", ""],
};

export const scannedLogs: Target = {
  name: "logs, scanned and not",
  cost: 5,
  run(random, note) {
    const format = random.pick(["clf", "logfmt", ...Object.keys(USUAL_LINES)]);
    const usual = USUAL_LINES[format];
    const lead = [usual[0], ...Array(1500).fill(usual[1] || "abc")];
    const rest = random.list(300, 300, () => {
      const line = random.pick(usual);
      return random.chance(0.3) ? bytesOf(line) : random.damage(line, ' "\\[],:=-1a|\t\r');
    });
    const lineBreak = bytesOf(random.pick(["\n", "\r\n"]));
    const log = concat([...lead.map(bytesOf), ...rest].flatMap((line) => [line, lineBreak]));
    const words = ["union", "a.log", "--format", format, ...random.pick([[], [], ["--max-record", "90"]])];
    note({ words, log: new TextDecoder().decode(concat(rest.flatMap((line) => [line, lineBreak]))) });
    return compareScanners({ "a.log": log }, words);
  },
};
