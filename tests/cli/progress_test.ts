import assert from "node:assert/strict";
import { progressBlock, progressLine } from "../../lib/cli/progress.ts";
import { Screen } from "../../lib/cli/screen.ts";
import { input, job, outcome } from "./reports.ts";

const JOIN = job("join a b -k k -w 1s");
const reading = {
  state: "active",
  records: 1_234_567,
  watermark: 1_700_000_000_000,
  bytesRead: 50,
  bytesTotal: 100,
};
const moment = (report) => ({ report, elapsed: 3200, recordRate: 999_700, byteRate: 2.5e8 });
const BUSY = moment(
  outcome({ held: 4200 }, { ...reading, late: 2 }, {
    ...reading,
    name: "a/long/path/to/payments.ndjson",
    state: "idle",
  }),
);

Deno.test("a wide terminal shows progress, rate, records held and each input's watermark", () => {
  assert.deepEqual(progressBlock(JOIN, BUSY, 100, 20), [
    "[##########----------]  50%  3s  1M records/s  4.2k held  5 written",
    " a                               1.23M read  watermark 2023-11-14T22:13:20Z  2 late",
    " a/long/path/to/payments.ndjson  1.23M read  idle, watermark 2023-11-14T22:13:20Z",
  ]);
});

Deno.test("progress fits any width, and a narrow terminal keeps the watermarks", () => {
  for (let width = 1; width < 120; width++) {
    for (const line of [...progressBlock(JOIN, BUSY, width, 20), progressLine(JOIN, BUSY, width)]) {
      assert.ok(line.length <= width, `${width}: ${line}`);
    }
  }
  for (const line of progressBlock(JOIN, BUSY, 39, 20).slice(1)) assert.match(line, /at 22:13:20/);
});

Deno.test("there is no share when an input's size is unknown, and the first pass says what it is", () => {
  assert.doesNotMatch(progressBlock(JOIN, moment(outcome({}, reading)), 100, 20)[0], /%/);
  assert.match(
    progressLine(JOIN, moment(outcome({ phase: "first pass" }, reading, reading)), 100),
    /first pass 50% {2}250MB\/s/,
  );
});

Deno.test("of more inputs than rows, those furthest behind are shown", () => {
  const inputs = [5, 1, Infinity, 2].map((watermark) => input(`w${watermark}`, { ...reading, watermark }));
  const lines = progressBlock(job("union a b c d -t ts"), moment(outcome({ inputs })), 80, 3);
  assert.deepEqual(lines.slice(1).map((line) => line.split(" ")[1]), ["w1", "w2"]);
});

Deno.test("a message first erases the block, whose text cannot drive the terminal", () => {
  const writes = [];
  const screen = new Screen((text) => writes.push(text), true, false);
  screen.draw(["one", "\x1b[2J"]);
  assert.ok(writes.pop().includes("one\n\\u001b[2J"));
  screen.line("first");
  screen.line("second");
  assert.deepEqual(writes, ["\r\x1b[J", "first\n", "second\n"]);
});
