import assert from "node:assert/strict";
import { testWeir } from "../support/workspace.ts";

const LAUNCHER = '"${CLI%cli.ts}bin/weir"';

testWeir("a limit on data that leaves no room for the records is named", async ({ run }) => {
  const { code, err } = await run("ulimit -d 2000000; weir union", 1);
  assert.match(err, /^weir: .*`ulimit -d`.*\n$/);
  assert.equal(code, 1);
});

testWeir("a limit on data that leaves no room for more threads is run within", async ({ output }) => {
  const script =
    "seq 2000000 > in; ulimit -d 3000000; weir aggregate in --final --threads 4 --select it.count";
  assert.equal(await output(script), "2000000\n");
});

testWeir("a limit on the size of files is named", async ({ run }) => {
  for (const sink of ["-o out", "> out", "-o out.csv"]) {
    const { code, err } = await run(`seq 2000000 > in; ulimit -f 1000; weir union in ${sink}`);
    assert.match(err, /^weir: .*`ulimit -f`.*\n$/);
    assert.equal(code, 1);
  }
});

testWeir("the installed command names a limit under which Deno cannot start", async ({ run }) => {
  for (const limit of ["-v 2000000", "-d 500000", "-n 16"]) {
    const { code, err } = await run(`ulimit ${limit}; ${LAUNCHER} --version`);
    assert.match(err, new RegExp(`^weir: \`ulimit ${limit.slice(0, 2)}\` is ${limit.slice(3)}, .*\n$`));
    assert.equal(code, 1);
  }
});
