import assert from "node:assert/strict";
import { StderrObserver } from "../../lib/cli/observer.ts";
import { escapeControls, Screen } from "../../lib/cli/screen.ts";
import { input, job, outcome } from "./reports.ts";

const JOIN = "interval-join a b -k k --within 1s";

/** What stderr shows for the events of `act` and then the end of the run. */
async function heard(line, result, { terminal = false, signal = undefined, act = (_observer) => {} } = {}) {
  let text = "";
  const observer = new StderrObserver(job(line), new Screen((part) => text += part, terminal, false));
  act(observer);
  await observer.close(result, signal);
  return text;
}

const setAside = (kind, count) => (observer) => {
  for (let line = 1; line <= count; line++) observer.setAside({ kind, input: "a", line, cause: kind });
};
const onTerminal = (line, result) => heard(line, result, { terminal: true });

Deno.test("control characters and direction marks are spelt out, and other text stays", () => {
  assert.equal(
    escapeControls("é\x1b[2J\n\x7f\x9b\u202e\u2066語"),
    "é\\u001b[2J\\n\\u007f\\u009b\\u202e\\u2066語",
  );
});

Deno.test("keyless records, information and the tally reach only a terminal", async () => {
  const result = outcome({ tally: { matched: 1200, mismatched: 1, left_only: 2, right_only: 0 } }, {
    keyless: 3,
  });
  const act = (observer) => observer.inform("listening");
  assert.equal(await heard("reconcile a b -k k", result, { act }), "");
  assert.match(
    await heard("reconcile a b -k k", result, { act, terminal: true }),
    /listening\n.*3 records of a had no key.*\n.*1,200 matched, 1 mismatched, 2 left_only, 0 right_only\n/,
  );
});

Deno.test("the first few late records are shown, then their count, the furthest step and the remedy", async () => {
  const late = { late: 9, maxDisorder: 2500, furthest: { line: 4, ts: 1_700_000_000_000, by: 3000 } };
  assert.deepEqual((await heard(JOIN, outcome({}, late), { act: setAside("late", 9) })).split("\n"), [
    ...[1, 2, 3, 4, 5].map((line) => `a:${line}: late`),
    "weir: staying quiet about further late records, which are counted at the end; --late SINK keeps them all",
    "weir: 9 late records of a set aside; --late SINK keeps such records",
    "weir: a:4 moved the watermark furthest, by 3s, with time 2023-11-14T22:13:20Z",
    "weir: --out-of-orderness 2.5s would have lost nothing",
    "",
  ]);
});

Deno.test("the advised disorder also covers an input that lost nothing under exact watermarks", async () => {
  assert.match(
    await heard(JOIN, outcome({}, { maxDisorder: 60_000 }, { late: 1, maxDisorder: 5 })),
    /--out-of-orderness 1m, or just --right-out-of-orderness 5ms, would have lost nothing/,
  );
});

Deno.test("--out-of-orderness is not advised where it would not have helped", async () => {
  const own = await heard(JOIN, outcome({}, { late: 1, maxDisorder: 5, hasOwnWatermarks: true }));
  const idle = await heard(`${JOIN} --idle 1s`, outcome({}, { late: 1 }));
  assert.match(own, /its own watermark lines/);
  assert.match(idle, /after --idle 1s/);
  assert.doesNotMatch(own + idle, /--out-of-orderness/);
});

Deno.test("bad records are counted by input", async () => {
  assert.match(
    await heard(JOIN, outcome({}, { bad: 2 }, { bad: 1 })),
    /3 bad records \(2 of a, 1 of b\) set aside; --bad/,
  );
});

Deno.test("records that a sink took are mentioned only on a terminal", async () => {
  for (const kind of ["late", "bad"]) {
    const [line, result, act] = [
      `${JOIN} --${kind} x`,
      outcome({}, { [kind]: 1, maxDisorder: 1 }),
      setAside(kind, 1),
    ];
    assert.equal(await heard(line, result, { act }), "");
    assert.match(
      await heard(line, result, { act, terminal: true }),
      new RegExp(`^a:1: .*went to the --${kind} sink`, "s"),
    );
  }
});

Deno.test("union warns that its late records were written", async () => {
  const text = await heard("union a b -t ts", outcome({}, { late: 1, maxDisorder: 1 }), {
    act: setAside("reordered", 1),
  });
  assert.match(text, /^a:1: .*1 late record of a written out of time order/s);
});

Deno.test("--quiet silences everything, and a reader that has gone gets no closing word", async () => {
  const act = (observer) => {
    setAside("bad", 1)(observer);
    observer.warn("refused");
    observer.heldBack(input("a"));
  };
  assert.equal(
    await heard(`${JOIN} -q`, outcome({ pairs: 0 }, { bad: 1 }), { act, terminal: true, signal: "SIGINT" }),
    "",
  );
  assert.equal(await onTerminal(JOIN, outcome({ ending: "reader gone", pairs: 0 }, { bad: 1 })), "");
});

Deno.test("the hint about a silent input names only the flags that the command has", async () => {
  const act = (observer) => observer.heldBack(input("b", { watermark: 4999 }));
  assert.match(
    await heard(JOIN, outcome(), { act }),
    /held back by b.*watermark 4999; --idle.*--order arrival/,
  );
  assert.doesNotMatch(await heard("join a b -k k -w 1s", outcome(), { act }), /--order/);
});

Deno.test("with a checkpoint, a signal says how to resume and a finished run says so", async () => {
  const line = `${JOIN} --checkpoint saved`;
  assert.match(
    await heard(line, outcome({ ending: "stopped", held: 1 }), { signal: "SIGTERM" }),
    /1 record still waiting; the same command resumes/,
  );
  assert.match(await heard(line, outcome({ ending: "already finished" })), /already finished.*remove saved/);
});

Deno.test("a terminal is told the likely cause when nothing matched", async () => {
  const at = (time) => ({ minTime: time, maxTime: time + 60_000 });
  const now = 1_700_000_000_000;
  const cases = [
    [at(now), at(now / 1000), /--left-time-unit/],
    [at(now), at(now + 7_200_000), /a spans 2023-11-14T22:13:20Z to .*--tz/],
    [at(now), at(now * 1.01), /check --time/],
    [at(now), at(now + 60_500), /check that --key.*widen the bounds/],
    [{}, { records: 0, minTime: Infinity, maxTime: -Infinity }, /b has no records/],
    [{ keyless: 10 }, {}, /no record of a has a key/],
  ];
  for (const [a, b, cause] of cases) assert.match(await onTerminal(JOIN, outcome({ pairs: 0 }, a, b)), cause);
  assert.match(await onTerminal("cogroup a b -k k -w 1s", outcome({}, at(0), at(now))), /nothing matched/);
  assert.equal(await heard(JOIN, outcome({ pairs: 0 })), "");
  assert.doesNotMatch(await onTerminal(JOIN, outcome({ pairs: 1 }, at(0), at(60_500))), /nothing matched/);
});
