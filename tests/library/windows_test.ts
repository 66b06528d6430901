import assert from "node:assert/strict";
import { aggregate, cogroup, join } from "../../mod.ts";
import { collect, live } from "./support.ts";

Deno.test("without a window the whole inputs are one, and results have no time", async () => {
  const [left, right] = [[{ k: 2 }, { k: 1 }], [{ k: 3 }, { k: 1 }]];
  assert.deepEqual(await collect(join(left, live(right), { key: "k", how: "left" })), [
    { key: 2, ts: null, left: left[0], right: null },
    { key: 1, ts: null, left: left[1], right: right[1] },
  ]);
  assert.deepEqual((await collect(cogroup(left, right, { key: "k" }))).at(-1), {
    key: 3,
    ts: null,
    left: [],
    right: [right[0]],
  });
});

Deno.test("without a window no record is late, even if a time is named", async () => {
  const left = [{ k: 1, ts: 9 }, { k: 1, ts: 2 }];
  const results = await collect(join(live(left), [{ k: 1, ts: 5 }], { key: "k", time: "ts" }));
  assert.deepEqual(results.map(({ left }) => left), left);
});

Deno.test("calendar windows start in January, before 1970 too", async () => {
  const results = await collect(
    aggregate([{ ts: "1969-06-30T23:59:59Z" }, { ts: "1969-07-01T00:00:00Z" }], { window: "6mo" }),
  );
  assert.deepEqual(results.map(({ start, end }) => [start, end]), [
    [Date.UTC(1969, 0), Date.UTC(1969, 6)],
    [Date.UTC(1969, 6), Date.UTC(1970, 0)],
  ]);
});
