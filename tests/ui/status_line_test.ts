import assert from "node:assert/strict";
import { statusLine } from "../../lib/ui/status_line.ts";
import { job, outcome } from "../cli/reports.ts";

const JOIN = job("join a b -k k -w 1s");
const NOON = Date.UTC(2024, 2, 4, 12);
const REPORT = outcome(
  { watermark: NOON, held: 4200 },
  { name: "listen://:7777", state: "active", watermark: NOON + 1500, late: 2 },
  { name: "/var/log/nginx/access.log", state: "active", watermark: NOON },
);

Deno.test("a wide status line has the least watermark, each input's, and the counts", () => {
  assert.equal(
    statusLine(JOIN, REPORT, 1200, 200),
    "least watermark 12:00:00 | listen://:7777 12:00:01.500, /var/log/nginx/access.log 12:00:00 | " +
      "20 read, 1.2k/s, 4.2k held, 5 written, 2 late",
  );
});

Deno.test("the status line fits any width, and gives up the watermarks last", () => {
  for (let width = 1; width < 150; width++) assert.ok(statusLine(JOIN, REPORT, 1200, width).length <= width);
  assert.equal(
    statusLine(JOIN, REPORT, 0, 79),
    "least watermark 12:00:00 | :7777 12:00:01.500, …/access.log 12:00:00 | 2 late",
  );
  assert.equal(statusLine(JOIN, REPORT, 0, 30), "least watermark 12:00:00");
});

Deno.test("without time the status line has each input's count", () => {
  assert.match(
    statusLine(job("union a b"), outcome({}, { state: "active" }), 0, 79),
    /^a 10 read, b ended \|/,
  );
});

Deno.test("the status line says that an input is being preloaded", () => {
  const line = statusLine(
    job("connect a b --process m --preload"),
    outcome({}, {}, { state: "active" }),
    0,
    79,
  );
  assert.equal(line, "preloading b until it ends | 20 read");
});
