import assert from "node:assert/strict";
import { once } from "node:events";
import { ndjson } from "../support/lines.ts";
import { client } from "../support/peers.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

/** A record of exactly so many bytes. */
function sized(bytes, ts) {
  const head = `{"k":1,"ts":${ts},"pad":"`;
  return `${head}${"x".repeat(bytes - head.length - 2)}"}`;
}

const WAYS_IN = { "a file": "in.ndjson", "a pipe": "<(cat in.ndjson)", "gzip": "<(gzip -1 < in.ndjson)" };

for (const [way, input] of Object.entries(WAYS_IN)) {
  testWeir(`from ${way}, a record past --max-record is bad, and the next is read`, async ({ run, write }) => {
    write(
      "in.ndjson",
      sized(1025, 1),
      sized(1024, 2),
      sized(3_000_000, 3),
      `${sized(1024, 4)}\r`,
      sized(30, 5),
    );
    const { code, out, err } = await run(`weir union ${input} --names in -t ts --max-record 1KB`);
    assert.deepEqual([code, out], [3, ndjson(sized(1024, 2), sized(1024, 4), sized(30, 5))]);
    assertMentions(err, /^in:1: .*--max-record/m, /^in:3: .*--max-record/m);
  });
}

testWeir("a 15 MB line is joined intact, and one past 16 MB is refused", async ({ run, write, read }) => {
  const [large, small] = [sized(15_000_000, 1), sized(30, 3)];
  write("a.ndjson", large, sized(16 * 2 ** 20 + 1, 2), small);
  const { code, err } = await run("weir asof-join a.ndjson - -k k -o out", sized(15_000_000, 0));
  const pair = (ts, left) => `{"key":1,"ts":${ts},"left":${left},"right":${sized(15_000_000, 0)}}`;
  assert.ok(read("out") === ndjson(pair(1, large), pair(3, small)));
  assert.equal(code, 3);
  assertMentions(err, /^a.ndjson:2: .*--max-record/m);
});

testWeir("--bad gets only the start of a line that is past the limit", async ({ results, values }) => {
  const script =
    "{ echo 1; head -c 50000000 /dev/zero | tr '\\0' 7; echo; echo 2; } | weir union --format ndjson --bad bad";
  assert.deepEqual(await results(script), [1, 2]);
  const [{ line, text }] = values("bad");
  assert.ok(line === 2 && /^7+$/.test(text) && text.length < 10_000);
});

testWeir("nesting of 512 is read, and deeper is bad by name", async ({ run }) => {
  const nested = (depth) => `{"k":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  const records = [nested(512), nested(513), "[".repeat(1_000_000), nested(512)];
  const { code, out, err } = await run("weir aggregate -k k --select it.count", ...records);
  assert.deepEqual([code, out], [3, "1\n2\n"]);
  assertMentions(err, /^-:2: .*512/m, /^-:3: .*512/m);
});

testWeir("a record may be in 100,000 windows, and more are refused at the start", async ({ run, output }) => {
  assert.equal(await output("weir aggregate -w 100s --slide 1ms | grep -c count", { ts: 0 }), "100000\n");
  assertFails(
    await run("weir aggregate -w 100001ms --slide 1ms", { ts: 0 }),
    2,
    /100,?000 windows/,
    "--slide",
  );
});

testWeir(
  "a long gap between two times costs nothing, however small the windows",
  async ({ results, write }) => {
    write("a", { k: 1, ts: -8e15 }, { k: 1, ts: 8e15 });
    for (const command of ["aggregate a", "cogroup a a"]) {
      const starts = await results(
        `weir ${command} -k k --time-unit ms -w 2ms --slide 1ms --select it.start`,
      );
      assert.deepEqual(starts, [-8e15 - 1, -8e15, 8e15 - 1, 8e15]);
    }
  },
);

testWeir(
  "a client past the limit of 1,024 is refused by name, and the others are still read",
  async (workspace) => {
    const weir = workspace.start(
      "weir union listen://:0 --names in --format ndjson",
    );
    const clients = [];
    while (clients.length < 1024) clients.push(await client(workspace, weir, "in"));
    await clients.at(-1).send(1);
    await weir.out.until("1\n");
    const { socket } = await client(workspace, weir, "in");
    await Promise.all([once(socket.resume(), "close"), weir.err.until(/limit of 1,?024/)]);
    await clients[0].send(2);
    await Promise.all(clients.map((it) => it.close()));
    assert.partialDeepStrictEqual(await weir.exited(), { code: 3, out: "1\n2\n" });
  },
);

testWeir("a side of more than 2,000,000 records stops cogroup by name", async ({ run }) => {
  const script =
    `yes '{"k":1,"ts":0}' | head -n 2000001 > many; weir cogroup many /dev/null -k k -w 1s --memory 4GB`;
  assertFails(await run(script), 1, "cogroup", "2000000", "shorter window");
});
