import assert from "node:assert/strict";
import { parseJob } from "../support/jobs.ts";
import { job } from "./reports.ts";

const each = (line, field) => job(line).inputs.map((input) => input[field]);

Deno.test("the options of tables, logs and JSON are read for each input", () => {
  const [left, right] = job(
    "join a b -k k -w 1s --left-header-line 0 --left-skip-footer 2 --decimal-mark , --left-sheet May " +
      "--right-pattern (?<k>.*) --right-multiline --right-year 2024",
  ).inputs;
  assert.deepEqual([left.headerLine, left.skipFooter, left.decimalMark, left.sheet], [0, 2, ",", "May"]);
  assert.deepEqual([right.pattern, right.multiline, right.year, right.headerLine], [
    "(?<k>.*)",
    true,
    2024,
    undefined,
  ]);
  assert.deepEqual(each("union a b --records x --records y", "records"), ["x", "y"]);
});

Deno.test("a zone for one input leaves the windows in the job's", () => {
  const { zone, inputs } = job("join a b -k k -w 1d --tz Asia/Tokyo --right-tz utc");
  assert.deepEqual([zone, ...inputs.map(({ zone }) => zone)], ["Asia/Tokyo", undefined, "UTC"]);
  assert.deepEqual(each("union a b -t ts --tz Asia/Tokyo --tz +01:00", "zone"), ["Asia/Tokyo", "+01:00"]);
});

Deno.test("--filter and --set run in the order given, and their one-sided forms after them", () => {
  const shared = [{ kind: "set", name: "x", expression: "it.a==1" }, { kind: "filter", expression: "it.x" }];
  assert.deepEqual(each("connect a b --left-filter 1 --set x=it.a==1 --filter it.x", "prepare"), [
    [...shared, { kind: "filter", expression: "1" }],
    shared,
  ]);
  assert.deepEqual(each("union a b --set x=it.a==1 --filter it.x", "prepare"), [shared, shared]);
});

Deno.test("naming a default leaves the job as it is, so that a checkpoint still fits", () => {
  assert.deepEqual(job("reconcile a b -k k --match first"), job("reconcile a b -k k"));
  assert.deepEqual(job("asof-join a b --direction backward"), job("asof-join a b"));
});

Deno.test("a module's inputs use time only where it is asked for", () => {
  assert.deepEqual(each("process a --module m", "time"), [undefined]);
  assert.deepEqual(each("connect a b --process m --preload", "time"), [undefined, undefined]);
  assert.deepEqual(each("connect a b --process m --preload -t at", "time"), ["at", undefined]);
});

Deno.test("the page is served on loopback unless a host is named", () => {
  assert.deepEqual(job("union --ui :0").settings.ui, { host: "127.0.0.1", port: 0 });
  assert.deepEqual(job("union --ui [::1]:81").settings.ui, { host: "::1", port: 81 });
});

Deno.test("an option that cannot work is refused with its remedy", () => {
  for (
    const [line, message] of [
      ["union --header-line -1", /^--header-line: .*from 0/],
      ["union --decimal-mark ;", /give , or \./],
      ["union --pattern (a", /^--pattern: .*regular expression/],
      ["union --pattern (a)", /has no named group/],
      ["union --format csv --pattern (?<a>.)", /--pattern does not apply to -, which is read as csv/],
      ["union --format csv --sheet x", /--sheet does not apply/],
      ["union --set it.a==1", /not NAME=EXPR/],
      ["union -t ts --year 24", /four digits/],
      ["union -t ts --advance", /--advance has no effect without --idle/],
      ["union --ui somewhere", /^--ui: .*like :8081/],
      ["aggregate --loose", /--loose has no effect without --key/],
      ["aggregate -w 5mo", /^--window: .*1, 2, 3, 4 or 6 months, or whole years/],
      ["aggregate -w 1mo --slide 1d", /^--slide: .*tumble from January/],
      ["interval-join a b -k k --within 1mo", /^--within: .*such as 30d/],
      ["join a b -k k --follow", /join needs a window, as .*--follow may never end/],
      ["process a", /needs a module; add --module FILE/],
      ["connect a b --preload", /--preload has no effect without --process/],
      ["reconcile a b", /needs a key.*--compare/],
      ["reconcile a b -k k --ignore x", /--ignore has no effect without --compare-all/],
    ]
  ) assert.throws(() => parseJob(line.split(" ")), { name: "UsageError", message }, line);
});
