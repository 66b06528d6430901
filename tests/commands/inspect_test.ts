import assert from "node:assert/strict";
import { histogram } from "../../lib/cli/inspect.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const START = 1_700_000_000;
/** Two records are behind: by 1 s and by 30 s. */
const LOG = [0, 10, 9, 50, 20, 60].map((second, n) => ({
  n,
  created_at: START + second,
  user: n % 2 ? "a" : null,
}));

testWeir("inspect gives the fields, and guesses the time with its unit and disorder", async ({ results }) => {
  const [{ format, records, fields, time }] = await results("weir inspect", ...LOG);
  assert.deepEqual([format, records], ["ndjson", 6]);
  assert.deepEqual(fields, { n: { number: 6 }, created_at: { number: 6 }, user: { null: 3, string: 3 } });
  assert.partialDeepStrictEqual(time, {
    field: "created_at",
    unit: "s",
    min: START * 1000,
    max: (START + 60) * 1000,
    max_disorder_ms: 30_000,
  });
});

testWeir(
  "each loss that inspect foretells is the one that a run has",
  async ({ results, output, values }) => {
    const [{ time, flags }] = await results("weir inspect", ...LOG);
    async function lateWith(words) {
      await output(`weir aggregate --late late ${words}`, ...LOG);
      return values("late").length;
    }
    const steps = time.disorder.filter(({ records }) => records > 0);
    assert.deepEqual(steps.map(({ late }) => late), [2, 1, 0]);
    for (const step of steps) {
      assert.equal(
        await lateWith(`-t created_at -d ${step.out_of_orderness_ms}ms`),
        step.late,
      );
    }
    assert.equal(await lateWith(flags.join(" ")), 0);
  },
);

testWeir("inspect reads CSV, and an empty input", async ({ results, write }) => {
  write("sales.csv", "Date;Sum", "2024-03-02;1", "2024-03-01;2");
  assert.partialDeepStrictEqual((await results("weir inspect sales.csv"))[0], {
    format: "csv",
    records: 2,
    time: { field: "Date", min: Date.UTC(2024, 2, 1), max_disorder_ms: 86_400_000 },
  });
  assert.partialDeepStrictEqual((await results("weir inspect"))[0], { records: 0, time: null });
});

testWeir("inspect counts bad lines, and fails on a --time that no record has", async ({ run }) => {
  const { code, out } = await run("weir inspect", ...LOG, "{");
  assert.deepEqual([code, JSON.parse(out).bad], [3, 1]);
  assertFails(await run("weir inspect -t when", ...LOG), 1, "when", "created_at");
});

testWeir(
  "the histogram shows each share lost and the flags, and fits a narrow terminal",
  async ({ results }) => {
    const [description] = await results("weir inspect", ...LOG);
    assertMentions(
      histogram(description, 80).join("\n"),
      /^ *0\S* +33\.3% +4 █{40}$/m,
      /^ *1s +16\.7% +1 █{10}$/m,
      /^ *30s +none +1 █{10}$/m,
      "--time created_at --out-of-orderness 30s",
    );
    const bars = histogram(description, 36).filter((line) => line.includes("█"));
    assert.equal(bars.length, 3);
    for (const line of bars) assert.ok(line.length <= 36, line);
  },
);

testWeir("without a time the histogram says how to name one", async ({ results }) => {
  const [description] = await results("weir inspect", { name: "a" });
  assert.match(histogram(description, 80).join(), /--time/);
});
