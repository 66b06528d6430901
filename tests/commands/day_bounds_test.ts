import assert from "node:assert/strict";
import { intervalJoin, reconcile } from "../../mod.ts";
import { testWeir } from "../support/workspace.ts";

const HOUR = 3_600_000;
const ZONE = "Europe/Berlin";
const HOLIDAYS = ["2025-04-18", "2025-04-21"];

const dateOf = (ts) => Temporal.Instant.fromEpochMilliseconds(ts).toZonedDateTimeISO(ZONE).toPlainDate();

/** Whether `right` is on the proper side of one end, which is `side` 1 for the lower and -1 for the upper. */
function isWithin(end, side, left, right) {
  const [, count, unit] = /^(-?\d+)(\w*)$/.exec(end);
  if (unit === "h") return side * (right.ts - left.ts - count * HOUR) >= 0;
  let { date } = left;
  for (let rest = Math.abs(count); rest > 0;) {
    date = date.add({ days: Math.sign(count) });
    if (unit === "cd" || (date.dayOfWeek < 6 && !HOLIDAYS.includes(date.toString()))) rest--;
  }
  return side * Temporal.PlainDate.compare(right.date, date) >= 0;
}

/** From before the change of the clock until after Easter. */
const recordsEvery = (hours) =>
  Array.from({ length: Math.ceil(33 * 24 / hours) }, (_, n) => Date.UTC(2025, 2, 24, 22) + n * hours * HOUR)
    .map((ts) => ({ k: 1, ts, date: dateOf(ts) }));

for (const between of ["0..2bd", "-2bd..1bd", "1bd..1bd", "-3cd..-1cd", "0cd..0cd", "2bd..2cd", "-5h..1bd"]) {
  Deno.test(`the bounds ${between} pair the dates that counting by hand does`, async () => {
    const [left, right] = [recordsEvery(23), recordsEvery(17)];
    const [lower, upper] = between.split("..");
    const fits = (l, r) => isWithin(lower, 1, l, r) && isWithin(upper, -1, l, r);
    const expected = [
      ...left.flatMap((l) => right.filter((r) => fits(l, r)).map((r) => `${l.ts} ${r.ts}`)),
      ...left.filter((l) => !right.some((r) => fits(l, r))).map((l) => `${l.ts} undefined`),
      ...right.filter((r) => !left.some((l) => fits(l, r))).map((r) => `undefined ${r.ts}`),
    ];
    const options = { key: "k", between, tz: ZONE, holidays: between.includes("bd") ? HOLIDAYS : undefined };
    for (const order of ["time", "arrival"]) {
      const results = await Array.fromAsync(intervalJoin(left, right, { ...options, how: "full", order }));
      assert.deepEqual(results.map((it) => `${it.left?.ts} ${it.right?.ts}`).sort(), expected.sort());
    }
    for (const match of ["first", "best"]) {
      const results = await Array.fromAsync(reconcile(left, right, { ...options, match }));
      const [open, pairs] = [true, false].map((wanted) =>
        results.filter((it) => !(it.left && it.right) === wanted)
      );
      assert.ok(pairs.length > 0 && pairs.every((it) => fits(it.left, it.right)));
      assert.ok(!open.some((a) => a.left && open.some((b) => b.right && fits(a.left, b.right))));
      assert.ok(results.every((it, at) => at === 0 || results[at - 1].ts <= it.ts));
    }
  });
}

const JOIN = "weir interval-join a b -k k --select it.key";

testWeir(
  "a file of holidays may have names, comments and CR LF, but no other line",
  async ({ write, run }) => {
    write("a", { k: 1, ts: "2025-04-17 16:00" });
    write("b", { k: 1, ts: "2025-04-23" });
    write("days", "\ufeff# Easter\r\n2025-04-18,Good Friday\r\n\r\n21.04.2025\r");
    assert.deepEqual(await run(`${JOIN} --between 0..2bd --holidays days`), { code: 0, out: "1\n", err: "" });
    assert.equal((await run(`${JOIN} --between 0..2bd`)).out, "");
    assert.match(
      (await run(`${JOIN} --between 0..2cd --holidays days`)).err,
      /no effect without bounds in business/,
    );
    for (const line of ["Easter", "2025-02-30", "03/04/2025", "2025-04-18 2025-04-21"]) {
      write("days", "2025-04-18", line);
      const { code, err } = await run(`${JOIN} --between 0..2bd --holidays days`);
      assert.deepEqual([code, err.includes(`days:2: "${line}" is not a date`)], [2, true]);
    }
  },
);

testWeir("bounds in d name cd where hours and dates disagree, and only there", async ({ write, run }) => {
  const warningFor = async (left, right, flags) => {
    write("a", { k: 1, ts: left });
    write("b", { k: 1, ts: right });
    return (await run(`${JOIN} ${flags}`)).err;
  };
  assert.match(await warningFor("2025-03-27 14:00", "2025-03-27", "--within 3d"), /^weir: a: .*14:00.* cd /);
  assert.match(
    await warningFor("2025-10-24", "2025-10-27", `--within 3d --tz ${ZONE}`),
    /clock changes.* cd /,
  );
  assert.equal(await warningFor("2025-03-27 14:00", "2025-03-27", "--within 72h"), "");
  assert.equal(await warningFor("2025-03-27 14:00", "2025-03-27 09:00", "--within 3d"), "");
  assert.equal(await warningFor("2025-10-20", "2025-10-23", `--within 3d --tz ${ZONE}`), "");
});
