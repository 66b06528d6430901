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
