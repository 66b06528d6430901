// What must hold of the command, however it was installed. Each check runs in the user's folder.

import assert from "node:assert/strict";
import { join } from "node:path";
import { blocks, exchanges, readPage, ROOT } from "../docs/pages.ts";
import { linesOf, type } from "../docs/shell.ts";
import type { Installation } from "./installation.ts";

/** Deno fails on each of these if it reads them. */
const FOREIGN_FILES = {
  "deno.json": "{ not JSON",
  "deno.lock": "{ not JSON",
  "package.json": '{ "dependencies": { "fflate": "0.0.0-none" } }',
};

async function runsAsShown(machine: Installation, page: string, word: string): Promise<void> {
  const { command, stdout } = blocks(readPage(page), "console").flatMap(({ body }) => exchanges(body))
    .find(({ command }) => command.includes(word));
  assert.deepEqual(await machine.run(command), { code: 0, stdout, stderr: "" });
}

export const COMMAND_CHECKS: Record<string, (machine: Installation) => Promise<void>> = {
  "runs the main job": (machine) => runsAsShown(machine, "README.md", "interval-join"),

  "runs a process module": (machine) => runsAsShown(machine, "examples/README.md", "paid_in_time.ts"),

  async "reads quoted CSV"(machine) {
    assert.equal(await machine.succeed(`printf 'a,b\\n"1,5",2\\n' | weir union`), '{"a":"1,5","b":"2"}\n');
  },

  async "writes and reads a workbook, writes a report, and knows a zone"(machine) {
    const script = `echo '{"k":1,"ts":"2026-12-21 12:00"}' > a.ndjson; weir union a.ndjson -o a.xlsx
      weir reconcile a.ndjson a.xlsx -k k --report a.html --select it.status; grep -c '</html>' a.html
      weir aggregate a.ndjson -t ts --tz America/Vancouver --final --select it.ts; rm a.ndjson a.xlsx a.html`;
    assert.equal(await machine.succeed(script), `"matched"\n1\n${Date.parse("2026-12-21T19:00Z")}\n`);
  },

  async "has the libraries for expressions, patterns and Parquet"(machine) {
    const script = `echo '{"n":1}' > a.ndjson; echo '{"n":2}' > b.ndjson
      weir aggregate '{a,b}.nd*' --set m=it.n+1 --sum m --final --select it.sum_m; rm a.ndjson b.ndjson
      weir aggregate "${join(ROOT, "tests/parquet/rows_zstd.parquet")}" --final --select it.count`;
    assert.equal(await machine.succeed(script), "5\n300\n");
  },

  async "has the Kafka client"(machine) {
    using closed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const url = `kafka://127.0.0.1:${closed.addr.port}/orders`;
    closed.close();
    assert.match((await machine.run(`weir union ${url} --retry 0`)).stderr, /no broker can be reached/);
  },

  async "scans on a worker thread"(machine) {
    await using weir = machine.start("exec weir aggregate --threads 2 --final --sum n");
    const lines = `{"n":1,"padding":"${"x".repeat(100)}"}\n`.repeat(100_000);
    await type(weir, lines);
    // The main thread would do all the work of a worker that never came, so wait until one runs.
    let ended = false;
    weir.status.then(() => ended = true);
    const findWorker = `grep -l ^worker /proc/${weir.pid}/task/*/comm`;
    for (let tries = 0; !ended && (await machine.run(findWorker)).stdout === ""; tries++) {
      assert.ok(tries < 20_000, "no worker was started");
    }
    await type(weir, lines);
    await weir.stdin.close();
    const { code, stdout, stderr } = await weir.output();
    assert.equal(new TextDecoder().decode(stderr), "");
    assert.deepEqual([code, new TextDecoder().decode(stdout)], [0, '{"key":null,"sum_n":200000}\n']);
  },

  async "inflates gzip and writes a table on worker threads"(machine) {
    const script = `seq 1500000 | sed 's/.*/{"n":&}/' | gzip -1 > big.gz
      weir union big.gz --threads 2 --output-format csv | tail -1; rm big.gz`;
    assert.equal(await machine.succeed(script), "1500000\n");
  },

  async "refuses to overwrite a file that is its standard input"(machine) {
    const { code } = await machine.run("weir union -o orders.ndjson < orders.ndjson");
    assert.deepEqual([code, (await machine.run("weir union orders.ndjson >> orders.ndjson")).code], [2, 2]);
  },

  async "reads many <(cmd), some on worker threads"(machine) {
    const inputs = Array.from({ length: 40 }, () => "<(echo 1)").join(" ");
    const counted = await machine.succeed(`weir union ${inputs} | weir aggregate --final`);
    assert.equal(counted, '{"key":null,"count":40}\n');
  },

  async "passes on exit codes"(machine) {
    const script = "weir nonsense; echo $?; weir reconcile ledger.ndjson bank.csv -k id --check >&2; echo $?";
    assert.equal((await machine.run(script)).stdout, "2\n4\n");
  },

  async "passes on signals"(machine) {
    for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143]]) {
      await using weir = machine.start("exec weir aggregate --window 1s --drain --quiet --select it.start");
      const results = linesOf(weir.stdout);
      await type(weir, '{"ts":0}\n{"ts":1000}\n');
      assert.equal((await results.next()).value, "0");
      weir.kill(signal);
      assert.deepEqual(await Array.fromAsync(results), ["1000"]);
      assert.deepEqual({ ...await weir.status }, { success: false, code, signal: null });
    }
  },

  async "may read, write and use the network, and no more"(machine) {
    const names = JSON.stringify(["read", "write", "net", "env", "run", "sys", "ffi"]);
    const granted = `${names}.filter((name) => Deno.permissions.querySync({ name }).state === "granted")`;
    assert.equal(
      await machine.succeed(`echo 1 | weir union --select '${granted}'`),
      '["read","write","net"]\n',
    );
  },

  async "ignores the folder's own project files, and adds none"(machine) {
    const list = `find . "$npm_config_prefix" "${machine.clone}" | sort`;
    const paths = Object.keys(FOREIGN_FILES).map((name) => join(machine.cwd, name));
    Object.values(FOREIGN_FILES).forEach((text, index) => Deno.writeTextFileSync(paths[index], text));
    const before = await machine.succeed(list);
    await runsAsShown(machine, "examples/README.md", "apply_rules.js");
    await runsAsShown(machine, "docs/recipes.md", "bank.csv --key");
    assert.equal(await machine.succeed(list), before);
    for (const path of paths) Deno.removeSync(path);
  },
};
