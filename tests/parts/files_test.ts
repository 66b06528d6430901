// Folders, patterns and several INPUTs as the parts of one input.

import assert from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

testWeir("a folder gives its files by name, with digits as numbers, but for hidden ones", async (w) => {
  await w.output('mkdir d; for n in a10 a9 b .x _SUCCESS; do echo "{\\"n\\":\\"$n\\"}" > d/$n; done');
  assert.deepEqual(await w.results("weir union d --select it.n"), ["a9", "a10", "b"]);
  assert.deepEqual(await w.results("weir union '{d/b,d/a*}' --tag from --select it.from"), [
    "d/a9",
    "d/a10",
    "d/b",
  ]);
  assert.deepEqual(await w.results("weir split d/b - d/a9 --when false --to x --select it.n", { n: 0 }), [
    "b",
    0,
    "a9",
  ]);
});

testWeir(
  "patterns descend, take brackets in names as they are, and lose to a file of their name",
  async (w) => {
    await w.output(
      `mkdir -p d/e/f; echo 1 > 'd/S (1).json'; echo 2 | gzip > d/e/f/x.gz; echo 3 > 'a*'; echo 4 > ab`,
    );
    assert.deepEqual(await w.results("weir union 'd/**'"), [1, 2]);
    assert.deepEqual(await w.results("weir union 'd/S (*).json' 'd/**/*.gz' 'a*'"), [1, 2, 3]);
    assertMentions((await w.run("weir union d")).err, "d/e", "'d/**'");
    assertFails(await w.run("weir union 'z*'"), 1, "z*", "--follow");
  },
);

testWeir("each part has its own encoding, header, date order and decimal mark", async (w) => {
  await w.output(String.raw`
    printf 'id;date;amount\na;03/04/2024;1.200\nb;25/04/2024;5,50\n' | iconv -t utf-16 > bank-1.csv
    printf 'amount,id,date\n1.200,c,03/04/2024\n5.50,d,03/25/2024\n' | gzip > bank-2.csv.gz`);
  w.write(
    "ledger",
    ...[["a", 1200, "04-03"], ["b", 5.5, "04-25"], ["c", 1.2, "03-04"], ["d", 5.5, "03-25"]]
      .map(([id, amount, day]) => ({ id, amount, date: `2024-${day}` })),
  );
  assert.deepEqual(
    await w.results(
      "weir reconcile ledger 'bank-*' -k id -t date --within 0 --compare amount --select it.status -q",
    ),
    Array(4).fill("matched"),
  );
});

testWeir("a record is late only against its own part, which --late, --bad and messages name", async (w) => {
  w.write("p1", { ts: 9000 }, { ts: 9500 });
  await w.output(`printf '{"ts":1}\\n{"ts":5000}\\n{oops\\n{"ts":2}\\n' > p2`);
  const flags = "-w 1s -d 0 --time-unit ms --select it.count";
  assert.deepEqual(await w.results(`weir aggregate p1 p2 ${flags} --late late --bad bad`), [1, 1, 2]);
  assert.deepEqual([...w.values("bad"), ...w.values("late")].map(({ input, line }) => [input, line]), [[
    "p2",
    3,
  ], ["p2", 4]]);
  assertFails(await w.run(`weir aggregate 'p*' ${flags} --strict`), 1, "p2:3");
});

testWeir("a part without the key gets a warning, and an input without it fails", async (w) => {
  w.write("p1", { id: 1 });
  w.write("p2", { ref: 1 });
  assertMentions((await w.run("weir aggregate 'p*' -k id --final")).err, 'p2: no record has the field "id"');
  assertFails(await w.run("weir aggregate 'p*' -k no --final"), 1, 'p1: no record has the field "no"');
});

testWeir("what a run writes is none of its parts", async (w) => {
  w.write("a.ndjson", { k: "x" });
  for (let run = 0; run < 2; run++) {
    await w.output("weir split . --by k --to 'by-{}.ndjson' -o rest --stats stats --bad bad > out 2> err");
    assert.deepEqual(w.values("by-x.ndjson"), [{ k: "x" }]);
  }
});

testWeir("many files that overlap in time are merged with few descriptors", async (w) => {
  const [files, records] = [40, 3000];
  Deno.mkdirSync(w.path("d"));
  for (let file = 0; file < files; file++) {
    const rows = Array.from({ length: records }, (_, n) => `${1e12 + n * files + file},${"x".repeat(120)}\n`);
    Deno.writeTextFileSync(w.path(`d/${file}.csv`), `ts,text\n${rows.join("")}`);
  }
  const times = await w.results("ulimit -n 48; weir union d -t ts --select 'it.ts - 1e12'");
  assert.deepEqual(times, Array.from({ length: files * records }, (_, n) => n));
});

testWeir("standard input may be both inputs, as a pipe or a file, and under --checkpoint", async (w) => {
  w.write("in", { id: 1, is: "ask", ts: 1 }, { id: 1, is: "answer", ts: 2 });
  const join = `weir interval-join - - -k id --between 0..1s --left-filter 'it.is == "ask"' ` +
    `--right-filter 'it.is == "answer"' --select '[it.left.ts, it.right.ts]'`;
  for (const script of [`cat in | ${join}`, `${join} < in`, `cat in | ${join} --checkpoint state`]) {
    assert.deepEqual(await w.results(script), [[1, 2]]);
  }
});

testWeir("a checkpoint is refused once the folder has another file", async (w) => {
  w.write("p1", 1);
  await w.output("weir union 'p*' -o out --checkpoint state");
  w.write("p2", 2);
  assertFails(await w.run("weir union 'p*' -o out --checkpoint state"), 1, "p* has changed");
});

testWeir(
  "a file that is rewritten while it is read fails the run, and one that grows does not",
  async (w) => {
    for (const [change, code] of [["printf 9 | dd of=in conv=notrunc status=none", 1], ["echo 7 >> in", 0]]) {
      await w.output("seq 1000000 > in");
      const run = w.start("weir union in --format ndjson");
      await run.out.until("1\n");
      await w.output(change);
      const outcome = await run.exited();
      assert.equal(outcome.code, code);
      if (code === 1) assertFails(outcome, 1, "in: the file changed while it was read");
    }
  },
);

testWeir("inspect describes the parts, and measures disorder within each", async (w) => {
  w.write("p1", { ts: 1.7e12 + 9000 }, { ts: 1.7e12 + 8900 });
  await w.output("printf 'ts,x\\n1700000000000,1\\n' > p2");
  const [{ records, time, flags, parts, lagging_part }] = await w.results("weir inspect p1 p2");
  assert.deepEqual([records, time.max_disorder_ms, lagging_part], [3, 100, "p2"]);
  assert.deepEqual(flags, ["--time", "ts", "--out-of-orderness", "100ms"]);
  assert.deepEqual(parts.map(({ name, format, records }) => [name, format, records]), [["p1", "ndjson", 2], [
    "p2",
    "csv",
    1,
  ]]);
});
