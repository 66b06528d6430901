import assert from "node:assert/strict";
import { RunError } from "../../lib/errors.ts";
import { bytes } from "../io/support.ts";
import { runInProcess } from "../support/in_process.ts";
import { linesOf } from "../support/lines.ts";
import { COMMANDS, IN_TIME_ORDER } from "./model/commands.ts";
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

/**
 * Stops a run from within its operator, at some result, just as the rest of every input arrives. In arrival
 * order a watermark line or a bad one leaves a batch unfinished at that moment.
 */
async function stopWithinBatch({ random, scenario, trial }, words) {
  const stopped = trial({ live: 1 });
  stopped.arrivals = [];
  const write = (name, lines) =>
    lines.length > 0 && stopped.pipes[name].write(bytes(`${lines.join("\n")}\n`));
  const rests = scenario.streams.map(({ name, lines }) => {
    const texts = lines.map(({ text }) => text);
    write(name, texts.splice(0, random.integer(0, texts.length)));
    return () => write(name, texts.splice(0));
  });
  const stop = new AbortController();
  function interrupt() {
    for (const writeRest of rests) writeRest();
    stop.abort();
  }
  const hook = `stop ${crypto.randomUUID()}`;
  let results = random.integer(0, 20);
  globalThis[hook] = () => results-- === 0 && interrupt();
  stopped.words.push("--where", `globalThis["${hook}"]?.() || true`, ...words(stopped.folder));
  // Where fewer results come, the signal finds the run waiting.
  const started = () => setTimeout(interrupt, 20);
  const outcome = await runInProcess(stopped.words, { pipes: stopped.pipes, stop, started });
  delete globalThis[hook];
  return { stopped, outcome };
}

const IN_ARRIVAL_ORDER = COMMANDS.filter((command) => !IN_TIME_ORDER.includes(command));
const WITHIN_BATCH = { ...LIVE, cases: 20, faultShare: 0.15 };

testCommands(
  IN_ARRIVAL_ORDER,
  "drains every record after a signal within a batch",
  WITHIN_BATCH,
  async (given) => {
    const { stopped, outcome } = await stopWithinBatch(given, () => ["--drain"]);
    given.agree({ sinks: stopped.sinks(), outcome: { ...outcome, ending: "finished" } });
  },
);

testCommands(IN_ARRIVAL_ORDER, "resumes after a signal within a batch", WITHIN_BATCH, async (given) => {
  const { stopped } = await stopWithinBatch(given, (folder) => [`--checkpoint=${folder}/state`]);
  for (const pipe of Object.values(stopped.pipes)) pipe.write(null);
  given.agree(await stopped.run());
});
