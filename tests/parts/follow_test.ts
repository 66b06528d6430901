// Patterns under --follow.

import assert from "node:assert/strict";
import { eventually, testWeir } from "../support/workspace.ts";

const line = (n) => ({ n, text: "x".repeat(40) });

const ROTATIONS = {
  "renaming":
    "for n in 3 2 1; do [ ! -e app.log.$n ] || mv app.log.$n app.log.$((n + 1)); done; mv app.log app.log.1",
  "copytruncate": "cp app.log app.log.$RANDOM$RANDOM; sleep .3; : > app.log",
  "gzip": "name=app.log.$RANDOM$RANDOM; mv app.log $name; gzip -k $name; sleep .3; rm $name",
};

for (const [how, rotate] of Object.entries(ROTATIONS)) {
  for (const pattern of ["app.log*", "*.log"]) {
    testWeir(`each line of ${pattern} is read once through ${how}, also while weir is down`, async (w) => {
      const start = () =>
        w.start(`weir union '${pattern}' --follow --select it.n -o out --checkpoint state -q`);
      const seen = (n) => eventually(() => w.list().includes("out") && w.read("out").includes(`${n}\n`));
      w.write("app.log", line(1));
      let run = start();
      await seen(1);
      w.append("app.log", line(2));
      await w.output(rotate);
      w.append("app.log", line(3));
      await seen(3);
      await seen(2);
      await run.stop("SIGTERM");
      w.append("app.log", line(4));
      await w.output(rotate);
      w.append("app.log", line(5));
      run = start();
      await seen(5);
      await seen(4);
      w.append("app.log", line(6));
      await seen(6);
      await run.stop("SIGTERM");
      assert.deepEqual(w.values("out").sort(), [1, 2, 3, 4, 5, 6]);
    });
  }
}

testWeir("a pattern is waited for, and a copy that stays is a part of its own", async (w) => {
  const run = w.start("weir union '*.csv' --follow --tag from --select '[it.from, it.id]'");
  await run.err.until("waiting");
  await w.output("printf 'id,n\\na,1\\n' > 1.csv");
  await run.out.until('["1.csv","a"]');
  await w.output("cp 1.csv 2.csv; printf 'n;id\\n2;b\\n' > 3.csv");
  await run.out.until('["2.csv","a"]');
  await run.out.until('["3.csv","b"]');
  assert.equal(run.out.results.length, 3);
});

testWeir("a part that has gone quiet holds time back only for a while", async (w) => {
  w.write("app-1.log", { ts: 1000 });
  const run = w.start(
    "weir aggregate 'app-*' --follow -w 1s --time-unit ms --emit-watermarks --select it.start",
  );
  await run.resultsAt(999);
  w.write("app-2.log", { ts: 2000 }, { ts: 3000 });
  assert.deepEqual(await run.resultsAt(2999), [1000, 2000]);
});

testWeir("more files are followed than can be open", async (w) => {
  const files = Array.from({ length: 100 }, (_, n) => `${n}.csv`);
  for (const name of files) Deno.writeTextFileSync(w.path(name), `round,name\n1,${name}\n`);
  const run = w.start("ulimit -n 64; weir union '*.csv' --follow");
  for (const name of files) await run.out.until(`"1","name":"${name}"`);
  for (const name of files) Deno.writeTextFileSync(w.path(name), `2,${name}\n`, { append: true });
  for (const name of files) await run.out.until(`"2","name":"${name}"`);
  assert.equal(run.out.results.length, 200);
});
