// Small files are scanned before their turn, on a guess from the one before, which must never show.

import assert from "node:assert/strict";
import { assertMentions, testWeir } from "../support/workspace.ts";

const DAY = 86_400_000;
/** Enough to go on past a file's first piece. */
const ROWS = 400;
const two = (number) => String(number).padStart(2, "0");

/** From a time in March 2024. The first row's day is the 13th, which shows the order of day and month. */
const SPELLINGS = {
  ms: (time) => time,
  s: (time) => time / 1000,
  us: (time) => time * 1000,
  iso: (time) => new Date(time).toISOString(),
  compact: (time) => `202403${two(new Date(time).getUTCDate())}`,
  dayFirst: (time) => `${two(new Date(time).getUTCDate())}/03/2024`,
  monthFirst: (time) => `03/${two(new Date(time).getUTCDate())}/2024`,
};

const asNdjson = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const asCsv = (rows) => `id,ts\n${rows.map(({ id, ts }) => `${id},${ts}\n`).join("")}`;

for (const [format, textOf] of Object.entries({ ndjson: asNdjson, csv: asCsv })) {
  testWeir(`each ${format} file's times are read its own way, whatever stands before it`, async (w) => {
    const names = Object.keys(SPELLINGS);
    // Five in a row are enough for the last to be scanned on a right guess.
    const order = names.flatMap((name) => [...Array(5).fill(name), "ms", "dayFirst"]);
    const expected = {};
    Deno.mkdirSync(w.path("d"));
    for (const [file, name] of order.entries()) {
      const rows = Array.from({ length: ROWS }, (_, row) => {
        const id = `${name}-${file}-${row}`;
        expected[id] = Date.UTC(2024, 2, 1) + (row + 12) % 28 * DAY;
        return { id, ts: SPELLINGS[name](expected[id]) };
      });
      Deno.writeTextFileSync(w.path(`d/${file}.${format}`), textOf(rows));
    }
    for (const more of ["", "--strict", "--filter 'it.id.length > 0'"]) {
      const starts = await w.results(
        `weir aggregate d -t ts -k id -w 1d --select '[it.key, it.start]' ${more}`,
      );
      assert.deepEqual(Object.fromEntries(starts), expected, more);
    }
  });
}

testWeir("an expression warns of what it meets in a scan that is made again", async (w) => {
  Deno.mkdirSync(w.path("d"));
  for (const file of [1, 2, 3, 4, 5]) {
    const isOdd = file === 5;
    const rows = Array.from({ length: ROWS }, (_, row) => ({
      ts: isOdd ? 1.7e9 : 1.7e12,
      amount: isOdd && row === ROWS - 1 ? "5 USD" : "5 EUR",
    }));
    Deno.writeTextFileSync(w.path(`d/${file}`), asNdjson(rows));
  }
  const { code, err } = await w.run("weir aggregate d -w 1d --set 'n=dec(it.amount)' --sum n");
  assert.equal(code, 0);
  assertMentions(err, "EUR", "USD");
});

testWeir("a file that cannot be read fails the run in its turn", async (w) => {
  await w.output("mkdir d; for n in 1 2 3; do echo $n > d/$n.ndjson; done; echo '%PDF-1.7' > d/4.ndjson");
  const { code, out, err } = await w.run("weir union d");
  assert.deepEqual({ code, out }, { code: 1, out: "1\n2\n3\n" });
  assertMentions(err, "d/4.ndjson", "PDF");
});
