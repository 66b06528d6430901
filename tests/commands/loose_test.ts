import assert from "node:assert/strict";
import { NO_KEY_ID } from "../../lib/record/key.ts";
import { looseIds } from "../../lib/record/loose.ts";
import { bytes, testInFolder } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { ndjson, valuesOf } from "../support/lines.ts";

/** Each row is one value in several spellings, and no two rows are equal. */
const VALUES = [
  ["Ann", " ann\t", "ANN\u00a0", "ＡＮＮ"],
  ["café", "cafe\u0301", "CAFÉ"],
  ["cafe"],
  ["Straße", "STRASSE", "STRAẞE"],
  ["ΟΔΟΣ", "οδος", "οδοσ"],
  [7, "7", "007", "7.0", "7,00", "$7.00", "+7", " 7 ", "７"],
  [-7, "(7.00)", "7-", "-$7"],
  [0, "0", "-0.00", "000"],
  [1234, "1,234", "1.234,00", "1 234"],
  [1.234, "1.234"],
  ["9007199254740993", "09007199254740993.0"],
  ["9007199254740992"],
  ["INV-7", "inv-7"],
  ["INV-007"],
  ["a b"],
  ["a  b"],
  [true, "TRUE", "true"],
  ["2024-03-04", "2024-03-04T00:00:00Z", "2024-03-04 01:00+01", "2024-03-03t19:00:00.000-0500"],
  ["2024-03-04T00:00:00.0001Z", "2024-03-04T00:00:00,000100Z"],
  ["2024-02-30"],
  ["2024-03-01"],
  [{ a: "X", b: ["01"] }, { b: [1], a: "x " }],
];

Deno.test("loose ids are equal exactly for the spellings of one value", () => {
  const idOf = looseIds();
  const rows = VALUES.map((row) => new Set(row.map((value) => idOf(JSON.stringify(value)))));
  rows.forEach((ids, row) => assert.equal(ids.size, 1, `${VALUES[row]} have the ids ${[...ids]}`));
  assert.equal(new Set(rows.flatMap((ids) => [...ids])).size, VALUES.length);
});

Deno.test("a blank value is no loose key", () => {
  for (const json of ["null", '""', '" \\t"']) assert.equal(looseIds()(json), NO_KEY_ID);
});

Deno.test("loose ids follow an input's zone and decimal mark", () => {
  const [german, plain] = [looseIds({ zone: "Europe/Berlin", decimalMark: "," }), looseIds()];
  assert.equal(german('"1.200"'), plain("1200"));
  assert.equal(german('"2024-07-01 12:00"'), plain('"2024-07-01T10:00:00Z"'));
});

testInFolder(
  "loose keys still match after their records were spilled, saved and restored",
  async (folder) => {
    const pipes = { l: new Pipe(), r: new Pipe() };
    const words = [
      ...[
        "reconcile",
        `${folder}/l`,
        `${folder}/r`,
        "--names=l,r",
        "--format=ndjson",
        "--key=id,n",
        "--loose",
      ],
      ...["--memory=1KB", `--checkpoint=${folder}/state`, `--output=${folder}/out`, "--select=it.status"],
    ];
    const records = (id, n) => bytes(ndjson(...[1, 2, 3].map((digit) => ({ id, n: n + digit }))));
    pipes.l.write(records("Key ", "00"));
    pipes.r.write(bytes(ndjson(...Array(4).fill({ id: "other", n: 1 }))));
    const stop = new AbortController();
    const stopped = runInProcess(words, { pipes, stop });
    await Promise.all([pipes.l.allRead(), pipes.r.allRead()]);
    await new Promise((resolve) => setImmediate(resolve));
    stop.abort();
    assert.equal((await stopped).held, 7);

    pipes.r.write(records("KEY", "$"));
    for (const pipe of Object.values(pipes)) pipe.write(null);
    await runInProcess(words, { pipes });
    assert.deepEqual(valuesOf(Deno.readTextFileSync(`${folder}/out`)).slice(0, 3), Array(3).fill("matched"));
  },
);
