import assert from "node:assert/strict";
import { histogram, layout } from "../../lib/cli/inspect.ts";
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

const quoted = (words) => words.map((word) => `'${word}'`).join(" ");
const DAYS = "-w 1d --select 'new Date(it.start).toISOString().slice(0, 10)'";

for (
  const [name, field, ...lines] of [
    ["a date beats an id", "Tag", "Konto;Tag", "1700000030;25.03.2024", "1700000031;04.03.2024"],
    ["a date beats a duration", "When", "time,When", "12,2024-03-04", "7,2024-03-25"],
    [
      "a booking date beats a value date",
      "Date",
      "Value date,Date",
      "2024-03-05,2024-03-04",
      "2024-03-26,2024-03-25",
    ],
    ["a full column beats one with gaps", "b", "a,b", "-,2024-03-04", "2024-03-26,2024-03-25"],
    ["a date is joined with its clock", "Date,Time", "Time,Date", "9:30 PM,03/04/2024", "1:00 AM,03/25/2024"],
    [
      "a footer of notes is left out",
      "Date",
      "Date,Text,Sum",
      "2024-03-04,a,1.00",
      "2024-03-25,b,2.00",
      "Printed for Ann,,",
    ],
    ["a short year gets its pattern", "d", "n,d", "1,04-Mar-24", "2,25-Mar-24"],
    [
      "a file's rows settle dates that no one pattern reads",
      "d",
      "n,d",
      "1,04/03/2024",
      "2,25/03/2024 10:00",
    ],
    ["a number that is a date gets its pattern", "d", '{"d":20240304}', '{"d":20240325}'],
    ["a total is left out", "Date", "Date,Text,Sum", "2024-03-04,a,1.00", "2024-03-25,b,2.00", "Total,,3.00"],
  ]
) {
  testWeir(`inspect's flags work when pasted: ${name}`, async ({ run, results, write }) => {
    write("input", ...lines);
    const { time, flags } = JSON.parse((await run("weir inspect input")).out);
    assert.equal(time.field, field);
    assert.deepEqual(await results(`weir aggregate input ${quoted(flags)} ${DAYS}`), [
      "2024-03-04",
      "2024-03-25",
    ]);
  });
}

testWeir("the flags for a pipe name the pattern, and repeat the reading flags", async ({ results }) => {
  const lines = ["a 04/03/2024", "b 25/03/2024"];
  const [{ flags }] = await results("weir inspect --columns who,day --tz Europe/London", ...lines);
  assert.deepEqual(await results(`weir aggregate ${quoted(flags)} ${DAYS}`, ...lines), [
    "2024-03-04",
    "2024-03-25",
  ]);
  assert.ok(flags.includes("Europe/London"));
});

testWeir("inspect makes no guess between day and month, and says so", async ({ run, write }) => {
  write("a.csv", "Date,n", "03/04/2024,1", "05/04/2024,2");
  const { code, out, err } = await run("weir inspect a.csv");
  const { time, flags } = JSON.parse(out);
  assert.deepEqual([code, time.field, time.formats, flags], [0, "Date", ["%d/%m/%Y", "%m/%d/%Y"], []]);
  assertMentions(err, "--time-format '%d/%m/%Y' or '%m/%d/%Y'");
});

testWeir("another column may show inspect whether the day comes first", async ({ results, write }) => {
  write("a.csv", "Date,Posted", "03/04/2024,03/14/2024");
  assert.deepEqual((await results("weir inspect a.csv"))[0].flags, [
    "--time",
    "Date",
    "--time-format",
    "%m/%d/%Y",
  ]);
});

testWeir("it takes several days to show where the year is in 17/06/09", async ({ run, write }) => {
  write("b.csv", "Date,n", "17/06/09,1", "18/06/09,1");
  assert.ok(JSON.parse((await run("weir inspect b.csv")).out).flags.includes("%d/%m/%y"));
  write("a.csv", "Date,n", "17/06/09,1");
  assert.deepEqual(JSON.parse((await run("weir inspect a.csv")).out).time.formats, ["%d/%m/%y", "%y/%m/%d"]);
});

testWeir("ids, amounts and clocks alone are no time", async ({ results, write }) => {
  write("a.csv", "Account,Price,Lap", "1700000030,12.05,00:01:02", "1700000031,11.10,00:01:03");
  assert.equal((await results("weir inspect a.csv"))[0].time, null);
});

testWeir("inspect shows the header's line and what was skipped", async ({ results, write }) => {
  write("a.csv", "Statement", "", "id,n", "a,1", "id,n", "b,2");
  const [description] = await results("weir inspect a.csv");
  assert.partialDeepStrictEqual(description, { header_line: 3, delimiter: ",", records: 2, skipped: 2 });
  assertMentions(layout(description).join("\n"), "line 3", "from line 1: Statement", "from line 5: id,n");
});

testWeir("inspect points out a spreadsheet's counts of days", async ({ run, write }) => {
  write("a.csv", "Date,n", "45355,1", "45356,1");
  assertMentions((await run("weir inspect a.csv")).err, "45355", "count of days");
});

testWeir("inspect's --stats counts what its description does", async ({ results, write }) => {
  const rows = ["1,2024-01-05,2024-01-01", "2,2024-01-01,2024-01-02", "3,2024-01-06,2024-01-03"];
  write("a.csv", ["Title", "", "id,created,posted", ...rows, ""].join("\n"));
  const [{ time }, { inputs }] = await results("weir inspect a.csv --filter it.id!=3 --stats -");
  assert.equal(time.field, "created");
  assert.partialDeepStrictEqual(inputs[0], {
    records: 2,
    skipped: 1,
    filtered: 1,
    max_disorder_ms: 345_600_000,
  });
});

testWeir("a file for bad lines does not go on showing an earlier run's", async ({ write, output, read }) => {
  write("bad", "an earlier run's line");
  await output("weir inspect --bad bad", ...LOG);
  assert.equal(read("bad"), "");
});
