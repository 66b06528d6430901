import assert from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { linesOf } from "../support/lines.ts";
import { IN_TIME_ORDER } from "./model/commands.ts";
import { testCommands } from "./properties.ts";
import { assertSameLines } from "./scenario.ts";

const LIVE = { cases: 4, disorders: [0, 3, 12] };

function assertBegins(whole, part) {
  assert.deepEqual(linesOf(part), linesOf(whole).slice(0, linesOf(part).length));
  assert.ok(part === "" || part.endsWith("\n"));
}

testCommands(
  IN_TIME_ORDER,
  "writes all that is final and no more when it is stopped",
  LIVE,
  async (given) => {
    const { random, scenario, first, trial } = given;
    const stopped = trial({ live: 1 });
    const stop = new AbortController();
    const arrivals = random.integer(0, stopped.arrivals.length - 1);
    const { sinks } = await stopped.run({ arrivals, stop, interrupt: () => stop.abort() });
    assertBegins(first.sinks.out, sinks.out);
    const watermark = scenario.watermarkAfter(stopped.linesWritten) - scenario.model.lag;
    const final = scenario.results.filter(({ rank: [ts] }) => ts <= watermark).length;
    assert.ok(
      linesOf(sinks.out).length >= final,
      `${final} results are final at ${watermark}, but got\n${sinks.out}`,
    );
  },
);

testCommands(IN_TIME_ORDER, "closes nothing when an input fails", { ...LIVE, cases: 2 }, async (given) => {
  const { random, first, trial } = given;
  const failing = trial({ live: 1 });
  const arrivals = random.integer(0, failing.arrivals.length - 1);
  const { name } = failing.arrivals[arrivals];
  failing.arrivals[arrivals] = { name, chunk: new RunError(`${name}: reset`) };
  await assert.rejects(failing.run(), /: reset/);
  assertBegins(first.sinks.out, failing.sinks().out);
});

testCommands(IN_TIME_ORDER, "emits no watermark that a later result is behind", LIVE, async (given) => {
  const { scenario: { model, results }, first, trial } = given;
  const words = model.timed ? ["--emit-watermarks"] : [];
  const { sinks } = await trial({ live: 1 }).run({ words });
  const times = new Map(results.map(({ text, rank: [ts] }) => [text, ts]));
  const written = [];
  let watermark = -Infinity;
  for (const line of linesOf(sinks.out)) {
    const emitted = JSON.parse(line).$watermark;
    const time = emitted === undefined ? times.get(model.normalise(line)) : emitted ?? NaN;
    assert.ok(!(time <= watermark), `${line} follows the watermark ${watermark}`);
    if (emitted === undefined) written.push(line);
    else watermark = emitted ?? watermark;
  }
  assertSameLines(written, linesOf(first.sinks.out));
});
