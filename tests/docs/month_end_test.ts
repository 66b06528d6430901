import assert from "node:assert/strict";
import { scoreOf } from "../../bench/close.ts";
import { readPage } from "./pages.ts";
import { lacks, Shell } from "./shell.ts";

Deno.test("the tutorial's script finds 97% of a generated close, and under 0.1% falsely", {
  ignore: lacks("sh"),
}, () => {
  const score = scoreOf(11);
  assert.ok(score.found >= 0.97 * score.truths, JSON.stringify(score));
  assert.ok(score.false < 0.001 * score.found, JSON.stringify(score));
});

Deno.test("the tutorial's report has the totals that the page names", { ignore: lacks("bash") }, async () => {
  using shell = Shell.withWeir();
  const page = readPage("docs/month-end.md");
  const [connect] = /weir connect (?:.*\\\n)*.*/.exec(page);
  await shell.run(`${connect} && sh close.sh expected.csv april/bank.csv --report april.html`);
  const report = Deno.readTextFileSync(`${shell.cwd}/april.html`);
  const totals = /books' ([\d,.]+) to the bank's ([\d,.]+),/.exec(page.replaceAll("\n", " ")).slice(1);
  for (const text of [...totals, "found by its sum"]) assert.ok(report.includes(text), text);
});
