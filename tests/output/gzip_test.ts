import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { feedAndStop } from "../checkpoint/stopped_run.ts";
import { ndjson } from "../support/lines.ts";
import { testWeir } from "../support/workspace.ts";

const unzipped = ({ path }, name) => gunzipSync(Deno.readFileSync(path(name))).toString();

testWeir("a sink named .gz is gzip, in the format that stands before that", async (workspace) => {
  await workspace.output("weir split - --when it.a==1 --to one.csv.gz -o rest.GZ", { a: 1 }, { a: 2 });
  assert.equal(unzipped(workspace, "one.csv.gz"), "a\n1\n");
  assert.equal(unzipped(workspace, "rest.GZ"), '{"a":2}\n');
  await workspace.output("weir split - --by a --to 'by-{}.tsv.gz'", { a: 1 }, { a: 2 }, { a: 1 });
  assert.equal(unzipped(workspace, "by-1.tsv.gz"), "a\n1\n1\n");
});

testWeir("a run without results replaces an old file by an empty gzip file", async (workspace) => {
  workspace.write("out.gz", "old");
  assert.equal(await workspace.output("weir union /dev/null -o out.gz && gzip -dc out.gz"), "");
});

testWeir("a large result comes back whole from gzip", async ({ output }) => {
  const lines = `seq 400000 | sed 's/.*/{"n":&}/'`;
  await output(`${lines} > in && weir union in -o out.gz && gzip -dc out.gz | cmp - in`);
  assert.equal(
    await output("weir union in -o out.csv.gz && gzip -dc out.csv.gz | sed -n '1p;$p'"),
    "n\n400000\n",
  );
});

for (const signal of ["SIGTERM", "SIGKILL"]) {
  testWeir(`a gzip sink has each result once after ${signal} and a resume`, async (workspace) => {
    const command = "weir split - --when it.n==2 --to two.gz -o out.gz --checkpoint state";
    await feedAndStop(workspace.start(command), "SIGTERM", { n: 1 }, { n: 2 });
    await feedAndStop(workspace.start(command), signal, { n: 3 });
    await workspace.run(command, { n: 4 });
    assert.equal(unzipped(workspace, "out.gz"), ndjson({ n: 1 }, { n: 3 }, { n: 4 }));
    assert.equal(unzipped(workspace, "two.gz"), ndjson({ n: 2 }));
  });
}
