// A random command on random streams, and what the model says must come of it.

import assert from "node:assert/strict";
import { linesOf, valuesOf } from "../support/lines.ts";
import { judge } from "./model/clock.ts";
import { randomStreams } from "./streams.ts";

const USUAL = { inputCount: 2, timed: true, keyed: true, order: "time", lag: 0, normalise: (line) => line };

export class Scenario {
  /** `disorders` are those to choose from, and the other options are those of `randomStreams`. */
  constructor(random, { choose }, { disorders = ["exact", "all", 0, 0, 3, 3, 12], ...size } = {}) {
    const chosen = Object.entries(choose(random)).filter(([, value]) => value !== undefined);
    const model = this.model = { ...USUAL, ...Object.fromEntries(chosen) };
    const { keyFields, streams } = randomStreams(random, model.inputCount, { ...size, start: model.start });
    this.streams = streams;
    const disorder = random.pick(disorders);
    this.rules = streams.map(() => ({
      timed: model.timed,
      isBad: model.isBad,
      disorder: random.chance(0.7) ? disorder : random.pick(disorders),
    }));
    this.words = [...model.words, "--format=ndjson", `--names=${streams.map(({ name }) => name)}`];
    if (model.keyed) this.words.push(`--${model.broadcast ? "left-" : ""}key=${keyFields}`);
    if (model.timed) this.#chooseTimeOptions(random);
    this.words.push(...model.lastWords ?? []);
    this.inputs = streams.map((stream, input) => judge(stream, input, this.rules[input]));
    const withoutKey = (record) => ({ ...record, key: null, keyText: "null" });
    this.results = model.results(
      this.inputs.map(({ records }) => model.keyed ? records : records.map(withoutKey)),
    );
  }

  #chooseTimeOptions(random) {
    const { rules, words, model } = this;
    words.push("--time=ts");
    // union takes an option for every input or for none.
    if (model.words[0] === "union" && rules.some(({ disorder }) => disorder === "exact")) {
      rules.forEach((rule) => rule.disorder = "exact");
    }
    for (const [input, { disorder }] of rules.entries()) {
      const side = rules.length === 2 && model.words[0] !== "union" ? ["left-", "right-"][input] : "";
      if (disorder !== "exact") {
        words.push(`--${side}out-of-orderness=${disorder}${disorder === "all" ? "" : "ms"}`);
      }
    }
    // One refused step may leave all the rest bad, so the first record must keep the run from failing.
    const survivesJump = ({ lines }) =>
      lines.length < 50 && lines.find(({ kind }) => kind === "record")?.isFlawless;
    if (this.streams.every(survivesJump) && random.chance(0.1)) {
      words.push("--max-jump=10ms");
      rules.forEach((rule) => rule.maxJump = 10);
    }
  }

  /** Only a file has a first pass. */
  canBeLive(input) {
    return !this.model.timed || this.rules[input].disorder !== "exact";
  }

  /** The operator's watermark once each input has given so many lines. */
  watermarkAfter(lineCounts) {
    return Math.min(
      ...this.streams.map(({ name, lines }, input) =>
        judge({ name, lines: lines.slice(0, lineCounts[name]) }, input, this.rules[input]).watermark
      ),
    );
  }

  toString() {
    const shown = ({ name, text }) => `${name}:\n${text.length > 5000 ? `${text.length} characters` : text}`;
    return [this.words.join(" "), ...this.streams.map(shown)].join("\n");
  }

  /** Holds a finished run against the model. */
  check({ sinks, outcome }) {
    const { model, results, inputs } = this;
    const lines = linesOf(sinks.out).map(model.normalise);
    assertSameLines(lines, results.map(({ text }) => text));
    if (model.order === "time") assertRanksRise(lines, results);

    const lateOf = ({ records }) => model.timed ? records.filter(model.isLate) : [];
    assertSameLines(
      linesOf(sinks.late ?? ""),
      inputs.flatMap((input) => lateOf(input).map((it) => lateEntry(input, it))),
    );
    assertSameLines(
      valuesOf(sinks.bad).map(({ input, line, text }) => JSON.stringify({ input, line, text })),
      inputs.flatMap(({ bad }) => bad).map((entry) => JSON.stringify(entry)),
    );

    assert.deepEqual([outcome.ending, outcome.held], ["finished", 0]);
    assert.equal(outcome.results, lines.length + linesOf(sinks.side ?? "").length);
    for (const [at, input] of inputs.entries()) {
      const { records, late, bad, keyless, maxDisorder } = outcome.inputs[at];
      const isKeyed = model.keyed && !(model.broadcast && at === 1);
      assert.deepEqual({ records, late, bad, keyless, maxDisorder }, {
        records: input.records.length,
        late: lateOf(input).length,
        bad: input.bad.length,
        keyless: input.records.filter(({ key }) => isKeyed && key === null).length,
        maxDisorder: input.maxDisorder,
      });
    }
  }
}

function lateEntry({ name }, { line, ts, watermark, text }) {
  return `{"input":"${name}","line":${line},"ts":${ts},"watermark":${watermark},"record":${text}}`;
}

/** In any order. A failure shows only the first few that differ. */
export function assertSameLines(actual, expected) {
  const surplus = new Map();
  for (const line of actual) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  for (const line of expected) surplus.set(line, (surplus.get(line) ?? 0) - 1);
  const some = (sign) =>
    [...surplus].filter(([, count]) => count * sign > 0).slice(0, 3).map(([line]) =>
      line.replace(/x{20,}/g, "x…")
    );
  assert.deepEqual({ unexpected: some(1), missing: some(-1) }, { unexpected: [], missing: [] });
}

/** A part of a rank that is `NaN` promises nothing. */
function assertRanksRise(lines, results) {
  const ranks = new Map(results.map(({ text, rank }) => [text, rank]));
  for (let at = 1; at < lines.length; at++) {
    const before = ranks.get(lines[at - 1]);
    const step = ranks.get(lines[at]).map((part, index) => part - before[index]).find(Boolean);
    if (step < 0) assert.fail(`out of order:\n${lines[at - 1].slice(0, 500)}\n${lines[at].slice(0, 500)}`);
  }
}
