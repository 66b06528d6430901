import assert from "node:assert/strict";
import { ndjson } from "../support/lines.ts";
import { assertFails, eventually, testWeir } from "../support/workspace.ts";

/** A shell command that writes so many numbered records, each of about 100 bytes. */
const numbered = (count) => `seq ${count} | sed 's/.*/{"k":&,"ts":&,"pad":"${"x".repeat(70)}"}/'`;

testWeir("a closed pipe ends an endless run quietly", async ({ run }) => {
  const script = "weir union --format ndjson <(yes 1 2> /dev/null) | head -2";
  assert.deepEqual(await run(script), { code: 0, out: "1\n1\n", err: "" });
});

testWeir("a slow reader holds the producer back, and loses nothing", async ({ start }) => {
  const megabyte = ndjson({ pad: "x".repeat(1000) }).repeat(1000);
  // The shell reads a pipe one byte at a time.
  const weir = start(`weir union | { for _ in {1..1000}; do read -r line; echo "$line"; done; cat; }`);
  let written = 0;
  const producing = (async () => {
    for (; written < 48; written++) await weir.write(megabyte);
  })();
  await weir.out.untilLength(megabyte.length);
  assert.ok(written < 32, `${written} MB went in while one came out`);
  await Promise.all([weir.out.untilLength(48 * megabyte.length), producing]);
  const { code, out } = await weir.finish();
  assert.ok(code === 0 && out === megabyte.repeat(48));
});

testWeir("a full disk is a failure that names the sink", async ({ run }) => {
  assertFails(await run("weir union > /dev/full", { n: 1 }), 1, "no space left");
  const limited = (command) => run(`${numbered(50_000)} > in; trap '' XFSZ; ulimit -f 2000; ${command}`);
  assertFails(await limited("weir union in -o results"), 1, "results", "cannot write");
  assertFails(await limited("weir split in --by pad --to 'by/{}'"), 1, "by/x", "cannot write");
});

for (const command of ["interval-join --within 0", "reconcile"]) {
  testWeir(
    `${command} reads one FIFO to its end while its producer has yet to open the other`,
    async ({ output }) => {
      const script = `mkfifo a b; { ${numbered(60_000)} > b; ${numbered(60_000)} > a; } &
      weir ${command} a b -k k -q | grep -c '"left":{.*"right":{'`;
      assert.equal(await output(script), "60000\n");
    },
  );
}

testWeir("weir split feeds both inputs of a join through FIFOs", async ({ output }) => {
  const script = `mkfifo a b; ${numbered(60_000)} | weir split --when 'it.k % 30000 == 0' --to a -o b &
    weir asof-join a b -q --select it.right.ts`;
  assert.equal(await output(script), "29999\n59999\n");
});

testWeir("results reach file sinks while the input is still open", async ({ start, write, read }) => {
  for (const name of ["route", "bad", "rest"]) write(name);
  const weir = start("weir split --when it.n --to route --bad bad -o rest");
  await weir.send({ n: 1 }, { n: 0 }, "{");
  await eventually(() => ["route", "bad", "rest"].every((name) => read(name).endsWith("\n")));
  assert.deepEqual([read("route"), read("rest")], [ndjson({ n: 1 }), ndjson({ n: 0 })]);
});
