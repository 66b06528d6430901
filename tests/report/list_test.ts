// What the page's list of differences holds, and how it sorts and marks them.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { ndjson } from "../support/lines.ts";
import { assertMentions } from "../support/workspace.ts";
import { keysShown, open, rowsOf, sortBy, sum, unitsOf } from "./page.ts";

const lines = (count, lineOf) => Array.from({ length: count }, (_, n) => `${lineOf(n)}\n`).join("");

testInBrowser("fields are found whatever the case of their headers", async (workspace, page) => {
  const files = { l: "id,amount\n1,19.99\n", r: "ID,Amount\n1,19.90\n2,7.00\n" };
  await open(workspace, page, files, "-k id --compare amount");
  assert.deepEqual(await rowsOf(page, ".list"), [
    "1 | Mismatched | l:2 | 1 | 19.99 | −0.09",
    "r:2 | 1 | 19.90",
    "2 | No partner | r:3 | 2 | 7.00 | +7.00",
  ]);
  assertMentions(await page.textContent(".list thead"), "id ID", "amount Amount");
});

testInBrowser(
  "a flood of small mismatches crowds out no missing row, and what is left out is said",
  async (workspace, page) => {
    const l = `id,amount\n${lines(14_002, (n) => `k${n}.,${1000 + n}.00`)}`;
    const r = `id,amount\n${lines(10_916, (n) => `k${n}.,${n === 10_915 ? 5 : 1000 + n}.01`)}`;
    await open(workspace, page, { l, r }, "-k id --compare amount");
    assert.deepEqual(await page.locator(".filters small").allTextContents(), ["10,000", "6,914", "3,086"]);
    assertMentions(
      await page.innerText("#differences div.caution"),
      "Mismatched: the largest 6,914 of 10,916 are listed. The other 4,002 make a difference of +40.02.",
      "--report FILE.xlsx",
    );
    const inDocument = () => page.locator(".list tbody").count();
    assert.deepEqual((await sortBy(page, "Difference")).slice(0, 2), ["k14001.", "k14000."]);
    assert.equal(await inDocument(), 100);
    await page.click(".paging button");
    assert.equal(await inDocument(), 600);
    await page.fill("[type=search]", "k10915.");
    assert.deepEqual(await keysShown(page), ["k10915."]);
  },
);

testInBrowser("without scripts the whole list shows", async (workspace, page) => {
  await open(workspace, page, { l: lines(150, (id) => `{"id":${id}}`), r: "" }, "-k id");
  const plain = await page.context().browser().newPage({ javaScriptEnabled: false });
  await plain.goto(page.url());
  assert.equal(await plain.locator(".list tbody:visible").count(), 150);
});

testInBrowser("an n/a spoils neither sort nor search, and dates sort as dates", async (workspace, page) => {
  const l = "id;amount;fee;due;paid\n" +
    "a;1.200,50;1.000,00;31/01/2025;01/31/2025\nb;n/a;9,50;01/02/2025;12/01/2024\n" +
    "c;-3,00;n/a;15/12/2024;\nd;99,00;-20,00;open;02/01/2025\n";
  await open(workspace, page, { l, r: "" }, "-k id --compare amount");
  assert.deepEqual(await sortBy(page, "amount"), ["c", "d", "a", "b"]);
  assert.deepEqual(await sortBy(page, "fee"), ["d", "b", "a", "c"]);
  assert.deepEqual(await sortBy(page, "due"), ["c", "a", "b", "d"]);
  assert.deepEqual(await sortBy(page, "paid"), ["b", "a", "d", "c"]);
  for (const words of ["1200.50", "1000.00"]) {
    await page.fill("[type=search]", words);
    assert.deepEqual(await keysShown(page), ["a"]);
  }
});

testInBrowser("texts that differ never look alike", async (workspace, page) => {
  const pairs = [
    ["Ann Lee", "Ann\u00a0Lee", "Ann⟨U+00A0⟩Lee"],
    ["Ann", "A\u200bnn", "A⟨U+200B⟩nn"],
    ["a b", "a  b", "a␣␣b"],
    ["a b", "a\tb", "a␉b"],
    ["Bob", "B\u043eb", "B⟨U+043E⟩b"],
    ["Борис", "Иван", "Иван"],
    ["Caf\u00e9", "Cafe\u0301", "Cafe⟨U+0301⟩"],
  ];
  const [l, r] = [0, 1].map((side) => ndjson(...pairs.map((pair, id) => ({ id, name: pair[side] }))));
  await open(workspace, page, { l, r: r + ndjson({ id: "\ufeffx" }) }, "-k id --compare name");
  assert.deepEqual(
    await page.locator(".record + .record mark").allTextContents(),
    pairs.map((pair) => pair[2]),
  );
  assert.equal((await keysShown(page)).at(-1), "⟨U+FEFF⟩x");
});

testInBrowser("a bad record is shown with its text", async (workspace, page) => {
  await open(workspace, page, { l: "id,amount\n1,5.00\n2,6.00,<extra>\n3,7.00\n", r: "" }, "-k id");
  assertMentions((await rowsOf(page, ".unused"))[0], /^l \| 3 \| Bad \| .+ \| 2,6\.00,<extra>$/);
});

testInBrowser("a run's warnings are on its page, which then is not green", async (workspace, page) => {
  const files = { l: "id,amount\n1,10\n", r: "id,amount\n1,11\n" };
  const warning =
    (await open(workspace, page, files, "-k id --compare amout")).match(/^weir: (.*amout.*)$/m)[1];
  await open(workspace, page, files, "-k id --compare amout --quiet");
  assertMentions(await page.textContent("#warnings"), warning);
  assertMentions(
    await page.textContent(".verdict.open h2"),
    "Every record has a partner, but see the warning",
  );
  await open(workspace, page, files, "-k amount");
  assertMentions(await page.textContent("#warnings"), "nothing matched: l and r share no key");
});

testInBrowser("with wide keys, the amount still has its difference", async (workspace, page) => {
  const keys = Array.from({ length: 8 }, (_, n) => `a_rather_long_key_${n}`);
  await open(workspace, page, { l: `${keys},amount\n${keys},5.25\n`, r: "" }, `-k ${keys} --compare amount`);
  const changes = await page.locator(".change data").evaluateAll((all) => all.map(({ value }) => value));
  assert.equal(sum(changes.map(unitsOf)), unitsOf("-5.25"));
});
