import assert from "node:assert/strict";
import { bytes, testInFolder } from "../io/support.ts";
import { Pipe, runInProcess } from "../support/in_process.ts";
import { ndjson, valuesOf } from "../support/lines.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const COUNT = "weir aggregate -w 10ms -k k --select '[it.start, it.count]'";
const at = (...times) => times.map((ts) => ({ k: 1, ts }));

testWeir(
  "a late record is reported with its cause and remedy, and the exit code is 3",
  async ({ run, results }) => {
    const records = at(1, 2, 35, 4, 36);
    const { code, out, err } = await run(COUNT, ...records);
    assert.deepEqual([code, valuesOf(out)], [3, [[0, 2], [30, 2]]]);
    assertMentions(err, /^-:4: late/m, "1 late record", "-:3 moved the watermark", "--out-of-orderness 31ms");
    assert.deepEqual(await results(`${COUNT} -d 31ms`, ...records), [[0, 3], [30, 2]]);
  },
);

testWeir(
  "no record of a file is late, even when it is redirected or compressed",
  async ({ results, write }) => {
    write("in", ...at(1, 35, 4));
    for (const script of [`${COUNT} in`, `${COUNT} < in`, `gzip in && ${COUNT} in.gz`]) {
      assert.deepEqual(await results(script), [[0, 2], [30, 1]]);
    }
  },
);

testWeir("sinks take late and bad records, and the run is then clean", async ({ output, read, values }) => {
  await output(`${COUNT} --late late --bad bad --names web`, ...at(35), '{"k":1, "ts":4.0}', "", "{oops");
  assert.equal(
    read("late"),
    ndjson('{"input":"web","line":2,"ts":4,"watermark":34,"record":{"k":1, "ts":4.0}}'),
  );
  assert.deepEqual(values("bad").map(({ input, line, text }) => [input, line, text]), [["web", 4, "{oops"]]);
});

testWeir("a sink for one kind does not excuse the other", async ({ run }) => {
  for (const flag of ["--late", "--bad"]) {
    assert.equal((await run(`${COUNT} ${flag} taken`, ...at(35, 4), "{")).code, 3);
  }
});

testWeir("only the first few are shown, with control characters escaped", async ({ run }) => {
  const { err } = await run(COUNT, ...at(1), ...Array(50).fill({ k: 1, ts: "\x1b[2J\x07" }));
  assert.ok(err.split("\n").length < 10 && !err.includes("\x1b") && !err.includes("\x07"), err);
  assertMentions(err, "50 bad records");
});

testWeir("--quiet says nothing, and keeps the exit code", async ({ run }) => {
  assert.partialDeepStrictEqual(await run(`${COUNT} -q`, ...at(35, 4), "{"), { code: 3, err: "" });
});

testWeir("--max-jump keeps a wild time from making all the rest late", async ({ results, values }) => {
  const script = `${COUNT} --max-jump 20ms --bad bad`;
  assert.deepEqual(await results(script, ...at(1, 9_000_000, 2, 22, 43)), [[0, 2], [20, 1]]);
  assert.deepEqual(values("bad").map(({ line }) => line), [2, 5]);
  assert.match(values("bad")[0].error, /--max-jump/);
});

testWeir("--strict stops at the first late or bad record, and closes no window", async ({ run }) => {
  for (const fault of [...at(4), "{"]) {
    const ended = await run(`${COUNT} --strict`, ...at(1, 35), fault, ...at(99));
    assertFails(ended, 1, "-:3:", "--strict");
    assert.deepEqual(valuesOf(ended.out), [[0, 1]]);
  }
});

testWeir("an input fails if all its records are bad, or its first hundred", async ({ run }) => {
  const timeless = (count) => Array(count).fill({ k: 1, created: 5 });
  for (const records of [timeless(2), [...timeless(100), ...at(1)]]) {
    const { code, out, err } = await run(COUNT, ...records);
    assert.deepEqual([code, out], [1, ""]);
    assertMentions(err.split("\n").at(-2), "k, created", "--time");
  }
  assert.equal((await run(COUNT, ...timeless(99), ...at(1))).code, 3);
});

testWeir("a file that is all bad fails in one line, however slowly it is read", async ({ run, write }) => {
  write("wide.csv", "id,note", ...Array.from({ length: 40 }, (_, id) => `${id},${"x".repeat(20_000)}`));
  const slow = "(() => { for (const end = Date.now() + 20; Date.now() < end;); throw 1; })()";
  assertFails(
    await run(`weir reconcile wide.csv wide.csv -k id --filter '${slow}'`),
    1,
    "wide.csv:2",
    "usable",
  );
});

testWeir("a live input that has had only bad lines is told of while it stays open", async ({ start }) => {
  const weir = start("weir union --format ndjson");
  await weir.send("{");
  await weir.err.until("-:1:");
});

testInFolder("a report on one input does not bring out those on another that is all bad", async (folder) => {
  const [hopeless, usable] = [new Pipe(), new Pipe()];
  hopeless.write(bytes(ndjson("{", "{")));
  usable.write(bytes(ndjson({ k: 1 }, "{")));
  const reported = [];
  function setAside({ input, line }) {
    reported.push(`${input}:${line}`);
    throw new Error("heard");
  }
  const words = `union hopeless usable --format ndjson -o ${folder}/out`.split(" ");
  await assert.rejects(runInProcess(words, { pipes: { hopeless, usable }, setAside }), /heard/);
  assert.deepEqual(reported, ["usable:2"]);
});

testWeir(
  "a key field that no record has is a failure, but an empty input is none",
  async ({ run, results, write }) => {
    write("a", { id: 1, ts: 1 });
    const script = "weir reconcile a - -k id --select it.status";
    const ended = await run(script, { order: 1, ts: 1 });
    assertFails(ended, 1, '"id"', "order, ts");
    assert.equal(ended.out, "");
    assert.deepEqual(await results(script), ["left_only"]);
  },
);

testWeir("--stats gives the counts, also of a run that fails", async ({ run, write, values }) => {
  write("a", ...at(1, 35, 4), { ts: 36 }, "{");
  await run("weir cogroup a - -k k -w 10ms -d 0 --stats stats", ...at(2));
  assert.deepEqual(values("stats"), [{
    inputs: [
      { name: "a", records: 4, late: 1, bad: 1, keyless: 1, max_disorder_ms: 31 },
      { name: "-", records: 1, late: 0, bad: 0, keyless: 0, max_disorder_ms: 0 },
    ],
    results: 3,
  }]);
  assert.equal((await run("weir union a --strict --stats stats")).code, 1);
  assert.partialDeepStrictEqual(values("stats"), [{ inputs: [{ records: 4, bad: 1 }], results: 4 }]);
});

testWeir("a time that looks like a spreadsheet's count of days is pointed out", async ({ run, write }) => {
  write("sheet.csv", "ts,n", "45375.375,1");
  assertMentions((await run("weir union sheet.csv -t ts")).err, "45375.375", "count of days", "--time-unit");
  assert.equal((await run("weir union sheet.csv -t ts --time-unit ms")).err, "");
});

for (const command of ["union in", "connect in /dev/null"]) {
  testWeir(`${command} finds the same record late in arrival order as in time order`, async (workspace) => {
    workspace.write("in", { ts: 7000 }, { ts: 2000 });
    for (const order of ["time", "arrival"]) {
      const { code, err } = await workspace.run(`weir ${command} -t ts -d 0 --order ${order} --strict`);
      assert.deepEqual([code, /in:2: late/.test(err)], [1, true]);
    }
  });
}
