// Tables whose rows cannot wait: those of sockets, `--follow` and `--checkpoint`.

import assert from "node:assert/strict";
import { parseJob } from "../support/jobs.ts";
import { listSinks } from "../../lib/runtime/write/sink_list.ts";
import { Tables } from "../../lib/runtime/write/tables/tables.ts";
import { withKills } from "../checkpoint/killing.ts";
import { feedAndStop } from "../checkpoint/stopped_run.ts";
import { Random } from "../fuzz/random.ts";
import { server, startOnSockets } from "../support/peers.ts";
import { testWeir } from "../support/workspace.ts";
import { readWorkbook, testReadingBack } from "./readers.ts";

testWeir("on a socket each row leaves at once, and `more` holds what has no column", async (workspace) => {
  const source = await server(workspace);
  const weir = workspace.start(`weir union ${source.url} --output-format csv`);
  const peer = await source.accept();
  await peer.send({ id: 1, to: { city: "Oslo" }, note: null, more: "own" });
  await weir.out.until("id,to.city,note,more_2,more\n1,Oslo,,own,\n");
  await peer.send('{"note":"x","to":{"zip":1.50,"city":"Rome"},"new":null}', { id: { a: 1 }, to: 5 }, {
    to: null,
  });
  await peer.close();
  assert.deepEqual((await weir.exited()).out.split("\n").slice(2), [
    ',Rome,x,,"{""to"":{""zip"":1.50},""new"":null}"',
    ',,,,"{""id"":{""a"":1},""to"":5}"',
    ",,,,",
    "",
  ]);
});

testWeir("the inputs' headers give columns that the first result lacks", async (workspace) => {
  const command = "interval-join -k k -t t --within 1s --how full --format csv --output-format csv";
  const { weir, left, right } = await startOnSockets(workspace, command);
  await left.write("k,t,a\nx,2024-03-04,1\ny,2024-03-09,2\n");
  await right.write("k,t,b\ny,2024-03-09,3\n");
  await Promise.all([left.close(), right.close()]);
  assert.deepEqual((await weir.exited()).out.split("\n"), [
    "key,ts,left.k,left.t,left.a,right.k,right.t,right.b,more",
    "x,2024-03-04T00:00:01.000Z,x,2024-03-04,1,,,,",
    "y,2024-03-09T00:00:00.000Z,y,2024-03-09,2,y,2024-03-09,3,",
    "",
  ]);
});

testWeir("the header of a file counts before the file is read", async ({ output, path }) => {
  Deno.writeTextFileSync(path("a.csv"), `id,a\n${"1,x\n".repeat(200_000)}`);
  Deno.writeTextFileSync(path("b.csv"), "id,b\n2,y\n");
  const command =
    "weir union a.csv b.csv --set c=1 -o x.csv --checkpoint state; head -1 x.csv; grep ^2 x.csv";
  assert.equal(await output(command), "id,a,c,b,more\n2,,1,y,\n");
});

testReadingBack(
  "a stopped run leaves a workbook, which the next run goes on with",
  async ({ start, run, path }) => {
    const command = "weir split - --by k --to '{}.xlsx' -o rest.xlsx --checkpoint state";
    await feedAndStop(start(command), "SIGTERM", { k: "a", n: 1 }, { k: "b", n: 2 }, { n: 3 });
    const rowsOf = (name) => readWorkbook(path(`${name}.xlsx`)).values.slice(1);
    assert.deepEqual(rowsOf("a"), [["a", 1, null]]);
    await run(command, { k: "a", n: 4, late: true });
    assert.deepEqual(["a", "b", "rest"].map(rowsOf), [
      [["a", 1, null], ["a", 4, '{"late":true}']],
      [["b", 2, null]],
      [[3, null]],
    ]);
  },
);

for (const format of ["csv", "xlsx"]) {
  testWeir(`a run that is killed and resumed writes the ${format} of an unbroken one`, async (workspace) => {
    const pad = "p".repeat(150);
    workspace.write(
      "in",
      ...Array.from({ length: 40_000 }, (_, n) => ({ n, pad, ...n % 7 === 3 && { odd: n } })),
    );
    const commandIn = (folder) => `weir union in -o ${folder}/x.${format} --threads 2`;
    await workspace.output(`${commandIn(".")} --checkpoint unbroken`);
    await withKills(workspace, new Random(1), async (runToEnd) => {
      const folder = Deno.makeTempDirSync({ dir: workspace.folder });
      await runToEnd(commandIn(folder), folder);
      await workspace.output(`cmp x.${format} ${folder}/x.${format}`);
    });
  });
}

Deno.test("a checkpoint from before there were tables goes on in NDJSON, also after the next", async () => {
  const job = parseJob([
    "split",
    "in",
    "--by",
    "k",
    "--to",
    "{}.csv",
    "-o",
    "rest.csv",
    "--checkpoint",
    "state",
  ]);
  const [sink, fan] = [{}, {}];
  for (let saved = {}, resumes = 0; resumes < 2; resumes++) {
    const tables = new Tables(job, await listSinks(job));
    assert.equal(tables.around(sink, 0, saved), undefined);
    assert.equal(await tables.aroundFan(fan, saved), fan);
    saved = await tables.state();
  }
});
