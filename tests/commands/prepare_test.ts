import { deepStrictEqual as same } from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const write = ({ path }, name, text) => Deno.writeTextFileSync(path(name), text);

testWeir("--set replaces a member in its place or adds it, and leaves the rest as written", async (at) => {
  write(at, "a", ' { "n" : 1 , "p":10.50,"id":9007199254740993, "\\u006e":2 } \r\n{}\n{"o":{"n":1.0}}');
  same(
    await at.output(`weir union a --set 'n=(it.n ?? 0) + 1' --set 'a "b"=it.n * 2' --set c=it.o`),
    '{ "n" : 3 , "p":10.50,"id":9007199254740993, "\\u006e":3,"a \\"b\\"":6,"c":null }\n' +
      '{"n":1,"a \\"b\\"":2,"c":null}\n{"o":{"n":1.0},"n":1,"a \\"b\\"":2,"c":{"n":1.0}}\n',
  );
});

testWeir("steps run in the order given, and those of one side after the plain ones", async (at) => {
  at.write("a", { n: 1 }, { n: 2 });
  const steps = `--left-set 'n=it.n * 10' --filter 'it.n > 1' --set 'n=it.n + 1' --filter 'it.n == 3'`;
  same(await at.results(`weir connect a a ${steps} | sort`), [{ left: { n: 30 } }, { right: { n: 3 } }]);
});

testWeir("--filter runs before times are read, passes watermark lines on, and is counted", async (at) => {
  at.write("a", { ping: true }, { ts: 1 }, { $watermark: 1 }, { ts: 2 }, { ping: true });
  same(await at.results(`weir union a -t ts --filter 'it.ts' --stats stats`), [{ ts: 1 }, { ts: 2 }]);
  const { records, filtered, bad } = at.values("stats")[0].inputs[0];
  same({ records, filtered, bad }, { records: 2, filtered: 2, bad: 0 });
});

testWeir("the records that --filter drops still move the year on", async (at) => {
  const line = (time, program) => `${time} web ${program}[1]: text\n`;
  const noise = (time) => line(time, "cron").repeat(3000);
  write(at, "late", noise("Dec 31 23:00:00") + line("Jan  1 00:00:02", "sshd"));
  write(
    at,
    "gap",
    line("Mar  1 00:00:00", "sshd") + noise("Nov  1 00:00:00") + line("Feb  1 00:00:00", "sshd"),
  );
  write(at, "own.csv", "ts,program\n31.12. 23:00,cron\n01.01. 01:00,sshd\n");
  const days =
    `--year 2023 --filter 'it.program == "sshd"' -w 1d --select 'new Date(it.start).toJSON().slice(0, 10)'`;
  same(await at.results(`weir aggregate late ${days}`), ["2024-01-01"]);
  same(await at.results(`weir aggregate ${days} < <(cat late)`), ["2024-01-01"]);
  same(await at.results(`weir aggregate gap ${days}`), ["2023-03-01", "2024-02-01"]);
  same(await at.results(`weir aggregate own.csv --time-format '%d.%m. %H:%M' ${days}`), ["2024-01-01"]);
});

testWeir("far down a file too, steps name the line of a record on which they throw", async (at) => {
  const numbers = Array.from({ length: 30_000 }, (_, n) => n);
  write(at, "a.csv", `n,note\n${numbers.map((n) => `${n},x\n`).join("")}`);
  write(at, "a.ndjson", `\n${numbers.map((n) => `{"n":"${n}","note":"x" }\r\n`).join("")}`);
  const steps = `--filter 'it.n % 2' --set 'note=it.n == 20001 ? it.no.such : it.note + it.n' --set m=1`;
  const wanted = numbers.filter((n) => n % 2 && n !== 20_001).map((n) => ({
    n: `${n}`,
    note: `x${n}`,
    m: 1,
  }));
  for (const name of ["a.csv", "a.ndjson"]) {
    same(await at.results(`weir union ${name} ${steps} --bad bad`), wanted);
    same(at.values("bad").map(({ line }) => line), [20_003]);
  }
});

testWeir("a long file of which nothing is kept is counted to its end", async (at) => {
  write(at, "a", `{"pad":"${"x".repeat(90)}"}\n`.repeat(30_000));
  same(await at.output(`weir union a -t ts --filter false --stats stats`), "");
  same(at.values("stats")[0].inputs[0].filtered, 30_000);
});

testWeir("a file gets exact watermarks for a time that --set has made", async (at) => {
  const days = Array.from({ length: 20_000 }, (_, at) => 20_000 - at);
  write(at, "a.csv", `day,note\n${days.map((day) => `${day},${"x".repeat(30)}\n`).join("")}`);
  const script = `weir union a.csv --set 'at=it.day * 1000' -t at --time-unit ms --select 'it.at / 1000'`;
  same(await at.results(script), days.toReversed());
});

testWeir("a record on which a step throws is bad as it was read, and damaged lines stay bad", async (at) => {
  write(at, "a", '{"s":"a"}\n\n{"t":1}\n{"s":\n"plain"\n');
  const { code, out } = await at.run(`weir union a --set x=1 --set 's=it.s.toUpperCase()' --bad bad`);
  same([code, out], [0, '{"s":"A","x":1}\n']);
  const bad = at.values("bad");
  same(bad.map(({ line, text }) => [line, text]), [[3, '{"t":1}'], [4, '{"s":'], [5, '"plain"']]);
  assertMentions(bad.map(({ error }) => error).join(), "--set threw", "not JSON", "is an object");
});

testWeir("NaN is warned of once, though a file is read twice", async (at) => {
  write(at, "a.csv", "ts,a\n1,$5\n2,$6\n");
  const { code, err } = await at.run(`weir union a.csv -t ts --set 'b=it.a * 2'`);
  same([code, err.match(/NaN.*dec/g).length], [0, 1]);
});

testWeir("a step that is no expression is refused before anything is read", async (at) => {
  assertFails(await at.run(`weir union missing --filter 'it.a ='`), 2, "--filter");
});

testWeir(
  "a warning about two values comes though other threads, or a first pass, have read them",
  async (workspace) => {
    const rows = (from, amount) =>
      Array.from({ length: 150_000 }, (_, at) => `${from + at},${"x".repeat(20)},${amount}`);
    const lines = [
      "ts,note,a",
      ...rows(1, 1),
      "150001,x,$5",
      ...rows(150_002, 2),
      "300002,x,5 EUR",
      ...rows(300_003, 3),
    ];
    workspace.write("a.csv", lines.join("\n"));
    const { out, err } = await workspace.run(
      "weir aggregate a.csv --set 'n=dec(it.a)' --sum n -w 1000000s --time-unit ms --threads 3 --select it.sum_n",
    );
    same(out, "900010\n");
    assertMentions(err, /read amounts in \S+ and in EUR/);
  },
);

testWeir(
  "a record after a dropped one keeps its line, and CR alone ends a line under --set",
  async ({ run, values }) => {
    const records =
      `awk 'BEGIN { for (n = 1; n <= 300; n++) printf "{\\"n\\":%d}\\r%s", n, n % 2 ? "" : "\\n" }'`;
    await run(
      `${records} > a; weir union a --filter 'it.n % 3' --set 'm=it.n == 200 ? it.x.y : 1' --bad bad -o out`,
    );
    same(values("bad").map(({ line }) => line), [200]);
    same(values("out").length, 199);
  },
);
