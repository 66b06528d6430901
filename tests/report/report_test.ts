// What the report says of all kinds of run. page_test.ts has how a browser shows it.

import assert from "node:assert/strict";
import { feedAndStop } from "../checkpoint/stopped_run.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const COMMAND = "weir reconcile l r -k id --compare v -o out --report report.html";
const textOf = (page) =>
  page.replace(/<(style|script)>.*?<\/\1>/gs, "").replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

testWeir(
  "--where, --select and a reader that leaves change nothing in the report",
  async ({ write, output, read }) => {
    write("l", ...Array.from({ length: 30_000 }, (_, id) => ({ id, v: 1 })));
    write("r", { id: 0, v: 2 });
    await output(`${COMMAND.replace("-o out", "")} --where 'it.key > 5' --select it.key | head -1`);
    assertMentions(textOf(read("report.html")), "30,000 differences", "1 Mismatched l :1 0 1 +1 r :1 0 2");
  },
);

testWeir("a clean run says so, and one that set records aside does not", async ({ write, run, read }) => {
  const timed = `${COMMAND} --within 1s -d 0 --time-unit ms`;
  write("l", { id: 1, v: 5, ts: 5000 });
  write("r", { id: 1, v: 5, ts: 5000 });
  await run(timed);
  assertMentions(textOf(read("report.html")), "No differences Every record has a partner that agrees");
  write("r", { id: 1, v: 5, ts: 5000 }, { id: 2, v: 5, ts: 1 }, "{");
  await run(timed);
  assertMentions(
    textOf(read("report.html")),
    "not every record",
    "1 late record and 1 bad record",
    /r 2 Late .* r 3 Bad/,
  );
});

testWeir("a pipe has the checksum of its text", async ({ write, output, read }) => {
  write("l", { id: 1 });
  write("r", { id: 1 });
  const sum = await output(
    `cat r | ${COMMAND.replace(" r ", " - ")} --where false -q; sha256sum < r | cut -c1-64`,
  );
  assertMentions(textOf(read("report.html")), `read from a stream SHA-256 ${sum.trim()}`);
});

testWeir("a failed run replaces an earlier report with one that says so", async ({ write, run, read }) => {
  write("l", { id: 1, v: 1 });
  write("r", { id: 1, v: 1 }, "{");
  assert.equal((await run(`echo old > report.html; ${COMMAND} --strict`)).code, 1);
  assertMentions(textOf(read("report.html")), "Incomplete The run failed: r:2");
});

testWeir(
  "a resumed run lists the differences from before its checkpoint",
  async ({ write, start, run, read }) => {
    const command = `${COMMAND.replace(" r ", " - ")} --checkpoint state`;
    write("l", { id: "early", v: 1 }, { id: 0 }, { id: "later", v: 1 });
    await feedAndStop(start(command), "SIGTERM", { id: "early", v: 2 }, { id: 0 });
    assertMentions(textOf(read("report.html")), "Incomplete The run was stopped", "early");
    await run(command, { id: "later", v: 3 });
    const page = read("report.html");
    assertMentions(textOf(page), "2 differences", /early .* later/, "stdin 3 Bad", "SHA-256 None");
    await run(`rm report.html; ${command}`);
    assert.equal(read("report.html"), page);
  },
);

testWeir("a checkpoint that was taken without --report cannot give one", async ({ write, start, run }) => {
  const command = "weir reconcile l - -k id -o out --checkpoint state";
  write("l", { id: 1 });
  await feedAndStop(start(command), "SIGTERM", { id: 2 });
  assertFails(await run(`${command} --report report.html`), 1, "--report", "taken without it");
});

testWeir("a report that cannot be written is refused before the run", async ({ write, run, read }) => {
  write("l", { id: 1 });
  write("r", { id: 1 });
  const attempt = (flags) => run(`echo old > out; weir reconcile l r -k id -o out --report ${flags}`);
  assertFails(await attempt("l"), 2, "--report l", "the input l");
  assertFails(await attempt("out"), 2, "--report out", "the sink out");
  assertFails(await attempt("s --stats s"), 2, "--stats s", "--report s");
  assertFails(await attempt("-"), 2, "not a file", "report.html");
  assertFails(await attempt("no/report.html"), 1, "no/report.html", "no such file");
  assert.deepEqual([read("l"), read("out")], ['{"id":1}\n', "old\n"]);
});

testWeir("a bad record is listed under its own input, also if both have one name", async (workspace) => {
  workspace.write("l", { id: 1, v: 1 });
  workspace.write("r", { id: 1, v: 1 }, "{");
  await workspace.output(`${COMMAND} --names same,same --bad bad -q`);
  assertMentions(textOf(workspace.read("report.html")), "Text Right 2 Bad");
});

testWeir("skipped lines are shown, and so is why a field has no totals", async ({ write, output, read }) => {
  write("l", "Statement for March", "", "id,v", "1,five", "2,six");
  write("r", { id: "1", v: "five" });
  await output(`${COMMAND} -q`);
  assertMentions(textOf(read("report.html")), /l 1 Skipped .*Statement for March/, "no totals of v");
});

testWeir(
  "records that are no objects, and sums of any length, have their place",
  async ({ write, run, read }) => {
    write("l", '{"id":1,"v":1e999}', '{"id":2,"v":1e-999}', "5", "null", "[1]", "{}");
    write("r", { id: 3, v: { a: 1 } });
    assert.equal((await run(`${COMMAND} --format ndjson`)).code, 0);
    assertMentions(
      read("report.html"),
      "7 differences",
      `<data value="1${"0".repeat(999)}.${"0".repeat(998)}1">`,
    );
  },
);

testWeir("a dash for no amount counts as nothing in the list, as in the totals", async (workspace) => {
  workspace.write("l", { id: 1, v: "10.00" }, { id: 2, v: "-" });
  workspace.write("r", { id: 1, v: "11.00" }, { id: 2, v: "7.00" });
  await workspace.output(`${COMMAND} -q`);
  const page = workspace.read("report.html");
  const sortedBy = (kind) =>
    Array.from(page.matchAll(new RegExp(`class="${kind}"[^>]*data-sort="(.*?)"`, "g")), (match) => match[1]);
  assert.deepEqual(sortedBy("change number"), ["1", "7"]);
  assert.deepEqual(sortedBy("number"), ["10", "11", "7"]);
});

testWeir(
  "a statement, a Parquet file and a workbook are listed, with their files' checksums",
  async (workspace) => {
    const { write, output, read, path } = workspace;
    write(
      "bank.sta",
      ":20:1",
      ":25:1234",
      ":60F:C240301EUR0,00",
      ":61:2403040304D19,90NTRFINV-1",
      ":62F:D240304EUR19,90",
    );
    Deno.copyFileSync(`${import.meta.dirname}/../parquet/rows_zstd.parquet`, path("rows.parquet"));
    await output("weir union -o books.xlsx", { reference: "INV-1", amount: -19.99 });
    const reported = async (left, right, flags) => {
      await output(`weir reconcile ${left} ${right} ${flags} -o out --report report.html -q`);
      const page = textOf(read("report.html"));
      assertMentions(page, ...(await output(`sha256sum ${left} ${right}`)).match(/\w{64}/g));
      return page;
    };
    assertMentions(
      await reported("books.xlsx", "bank.sta", "-k reference --compare amount"),
      "Mismatched books.xlsx :2 INV-1 -19.99 +0.09",
      "bank.sta :4 INV-1 -19.90",
    );
    assertMentions(
      await reported("rows.parquet", "books.xlsx", "--left-key id --right-key reference"),
      "No partner rows.parquet :1 ",
    );
  },
);
