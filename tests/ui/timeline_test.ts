import assert from "node:assert/strict";
import { RecentRecords } from "../../lib/ui/recent_records.ts";
import { timelineOf } from "../../lib/ui/timeline/timeline.ts";
import { input, job } from "../cli/reports.ts";
import { assertMentions } from "../support/workspace.ts";

const sample = (ts, key = "null") => ({ ts, key, text: "{}" });

/** Each input is the times that it has sent, or `[time, key]`, in order. */
function timeline(command, sent, changes = [], reportChanges = {}) {
  const parsed = job(command);
  const recent = new RecentRecords(sent.length);
  const inputs = sent.map((records, index) => {
    const samples = records.map((record) => sample(...[record].flat()));
    recent.onTime(index, samples.length, (at) => samples[at]);
    const times = samples.map(({ ts }) => ts);
    const [minTime, maxTime] = [Math.min(...times), Math.max(...times)];
    const watermark = maxTime - (parsed.inputs[index].outOfOrderness ?? 0) - 1;
    const counts = { records: samples.length, minTime, maxTime, watermark };
    return input(parsed.inputs[index].name, { state: "active", isLive: true, ...counts, ...changes[index] });
  });
  const watermark = Math.min(...inputs.map(({ watermark }) => watermark));
  return timelineOf(parsed, { phase: "running", inputs, watermark, ...reportChanges }, recent.inputs);
}

const spansOf = ({ spans }) => spans.map(({ start, end, count, state }) => [start, end, count, state]);
const wordsOf = ({ explanation: { headline, rule, reasons, remedy } }) =>
  [headline, rule, ...reasons.map(({ input, text }) => `${input} ${text}`), remedy].join("\n");

Deno.test("every input that is short of the window's end is named, the slowest first", () => {
  const drawn = timeline("join a b -k k -w 10s -d 2s --right-out-of-orderness 5s", [[9000], [8000]]);
  assert.deepEqual(drawn.lanes.map(({ needed }) => needed.time), [12_000, 15_000]);
  assert.deepEqual(drawn.explanation.reasons.map(({ input }) => input), [1, 0]);
  assert.equal(drawn.slowest, 1);
});

Deno.test("a record is counted in each of its sliding windows, and empty windows are not drawn", () => {
  assert.deepEqual(spansOf(timeline("aggregate -w 10s --slide 5s", [[6000, 31_000]])), [
    [0, 10_000, 1, "fired"],
    [5000, 15_000, 1, "fired"],
    [25_000, 35_000, 1, "next"],
    [30_000, 40_000, 1, "open"],
  ]);
});

Deno.test("of 100,000 windows for each record, only a few are drawn", () => {
  const { spans, due } = timeline("aggregate -w 100s --slide 1ms", [[500_000]]);
  assert.ok(spans.length <= 15);
  assert.equal(due.time, 500_000);
});

Deno.test("sessions merge by key, and wait for the watermark to reach their end", () => {
  const drawn = timeline("aggregate -k k --session 5s", [[[0, "1"], [1000, "2"], [5000, '"1"'], [
    7000,
    "3",
  ]]]);
  assert.deepEqual(spansOf(drawn), [[1000, 6000, 1, "fired"], [0, 10_000, 2, "next"], [
    7000,
    12_000,
    1,
    "open",
  ]]);
  assertMentions(wordsOf(drawn), "session of 1 from 0 to 10000", "must reach 10000", "at 10001 or later");
});

Deno.test("calendar windows and their labels follow --tz", () => {
  const drawn = timeline("aggregate -w 1mo --tz Asia/Tokyo", [[Date.UTC(2024, 1, 29, 16)]]);
  assertMentions(wordsOf(drawn), "from 2024-03-01 to 2024-04-01", "got to 2024-03-01 01:00:00");
  assert.equal(drawn.unit, "Asia/Tokyo");
});

Deno.test("what an input needs depends on where its watermark comes from", () => {
  const words = (flags, changes) => wordsOf(timeline(`aggregate -w 10s${flags}`, [[1000]], [changes]));
  assertMentions(words("", { hasOwnWatermarks: true }), '{"$watermark":9999}');
  assertMentions(words("", { isLive: false }), "is a file");
  assertMentions(words(" -d all"), "until it ends");
  assertMentions(words(" -t @now"), "follows the clock");
  assertMentions(words(" --idle 1s", { state: "idle" }), "--advance would");
  assertMentions(words(" --idle 1s --advance", { state: "idle" }), "gets there in 9s");
});

Deno.test("without windows, the next thing due is a record, an interval or a timer", () => {
  assertMentions(wordsOf(timeline("union a b -t ts", [[500], []])), "record at 500", "1 has sent no record");
  assertMentions(
    wordsOf(timeline("interval-join a b -k k --between 0..5s --order arrival", [[[500, '"x"']], [700]])),
    "interval of x from 500 to 5500 has not closed",
  );
  assertMentions(
    wordsOf(timeline("process --module m -t ts --order arrival", [[500]], [], { nextTimer: 800 })),
    "timer at 800 has not fired",
  );
});

Deno.test("the axis holds the most extreme times", () => {
  const { axis } = timeline("aggregate -w 1s --tz +14:00", [[-8.64e15, 8.64e15]]);
  assert.ok(axis.from < -8.64e15 && axis.to > 8.64e15 && axis.ticks.length <= 11);
});

Deno.test("a flood is sampled thinly, and a trickle after it is taken whole", () => {
  const recent = new RecentRecords(1);
  let taken = 0;
  for (let batch = 0; batch < 1000; batch++) recent.onTime(0, 1000, () => sample(taken++));
  assert.ok(taken < 1000, `${taken} of a million`);
  recent.tick();
  recent.tick();
  recent.onTime(0, 3, (index) => sample(-index - 1));
  assert.deepEqual(recent.inputs[0].onTime.slice(-3).map(({ ts }) => ts), [-1, -2, -3]);
});
