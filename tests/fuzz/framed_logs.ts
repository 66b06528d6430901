// Lines inside a container's log, and syslog by octet counts, against the same lines alone.

import { deepStrictEqual as same } from "node:assert/strict";
import { concat } from "../../lib/bytes.ts";
import { bytesOf, decode } from "../formats/decode.ts";
import { decodeSteadily } from "./chunking.ts";
import type { Target } from "./random.ts";

const TIME = "2024-03-04T09:30:00.123456789Z";
const text = (random, letters = 'ab "\\é😀') => random.list(1, 6, () => random.pick([...letters])).join("");

const WITHIN = {
  ndjson: (random) => random.list(1, 4, () => JSON.stringify({ a: text(random) })),
  json: (random) => JSON.stringify(random.list(1, 3, () => ({ a: text(random) })), null, 1).split("\n"),
  logfmt: (random) => random.list(1, 4, () => `a=1 b=${JSON.stringify(text(random))}`),
  csv: (random) => ["id,name", ...random.list(1, 4, () => `${random.integer(1, 99)},${text(random, "abé")}`)],
};

function parts(random, line) {
  const cuts = [0, ...random.list(0, 2, () => random.integer(0, line.length)).sort((a, b) => a - b)];
  return cuts.map((from, at) => [line.slice(from, cuts[at + 1]), at === cuts.length - 1]);
}

/** Each gives the lines that a runtime writes for one of the program's. */
const RUNTIMES = [
  (random, line) =>
    parts(random, bytesOf(line)).map(([part, isLast]) =>
      concat([bytesOf(`${TIME} stdout ${isLast ? "F" : "P"} `), part])
    ),
  (random, line) =>
    parts(random, [...line]).map(([part, isLast]) =>
      bytesOf(JSON.stringify({ log: part.join("") + (isLast ? "\n" : ""), stream: "stdout", time: TIME }))
    ),
  (random, line) => [bytesOf(random.pick(["web-1  | ", `\x1b[36mweb-1  | \x1b[0m${TIME} `]) + line)],
];

function containerLogOf(random) {
  const format = random.pick(Object.keys(WITHIN));
  const [lines, wrap] = [WITHIN[format](random), random.pick(RUNTIMES)];
  const wrapped = [];
  const firstLines = lines.map((line) => {
    const first = wrapped.length + 1;
    wrapped.push(...wrap(random, line));
    return first;
  });
  const lineBreak = bytesOf(random.pick(["\n", "\r\n"]));
  return { format, lines, firstLines, log: concat(wrapped.flatMap((line) => [line, lineBreak])) };
}

export const containerLog: Target = {
  name: "container logs",
  async run(random, note) {
    const { format, lines, firstLines, log } = containerLogOf(random);
    note(new TextDecoder().decode(log));
    const alone = await decode(`${lines.join("\n")}\n`, { format });
    same(
      await decodeSteadily(random, log, { format, unwrap: true }),
      alone.map((row) => ({ ...row, line: firstLines[row.line - 1] })),
    );
  },
};

function countedLogOf(random) {
  const messages = random.list(1, 4, () => `x${text(random, "a1 <\né")}y`);
  const [inside, outside] = [random.pick(["", "\n"]), random.pick(["", "\r\n"])];
  const frames = messages.map((message) => `<14>1 ${TIME} web app 1 - - ${message}${inside}`);
  return { messages, log: frames.map((frame) => `${bytesOf(frame).length} ${frame}${outside}`).join("") };
}

export const countedSyslog: Target = {
  name: "syslog by octet counts",
  async run(random, note) {
    const { messages, log } = countedLogOf(random);
    note(log);
    const rows = await decodeSteadily(random, log, { format: "syslog" });
    same(
      rows.map(({ line, json }) => [line, JSON.parse(json).message]),
      messages.map((it, at) => [at + 1, it]),
    );
  },
};

export const damagedFraming: Target = {
  name: "damaged container logs and octet counts",
  async run(random, note) {
    const { format, log } = random.chance(0.5) ? containerLogOf(random) : countedLogOf(random);
    const bytes = random.damage(format ? new TextDecoder().decode(log) : log, '\n 19<>PF"|');
    note({ format, log: new TextDecoder().decode(bytes) });
    const setup = format ? { format: "logfmt", unwrap: true } : { format: "syslog" };
    await decodeSteadily(random, bytes, { ...setup, maxRecord: random.pick([60, 1000]) });
  },
};
