// The figures of a report agree with its inputs, and with each other.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { Random } from "../fuzz/random.ts";
import { assertMentions } from "../support/workspace.ts";
import { open, rowsOf, sum, unitsOf } from "./page.ts";

const STATUSES = ["left_only", "right_only", "mismatched"];
const RULES = [
  "--compare Amount=AMOUNT --tolerance 0.01",
  "--compare amount",
  "--compare-all --match best",
  "--compare-all",
  "--compare amount --currency ccy",
  "--compare amount --many left",
  "--compare amount --match best --unique --then -k id --many right",
];

/** An input in some spelling, and the sums of its amounts by currency. */
function randomInput(random, currencies) {
  const header = (name) =>
    random.pick([name, name.toUpperCase(), ` ${name[0].toUpperCase()}${name.slice(1)} `]);
  const isTable = random.chance(0.5);
  const sums = new Map();
  const rows = random.list(60, 90, () => {
    const plain = `${random.pick(["", "-", "90071992547409"])}${random.integer(1, 3)}.${
      random.pick(["10", "11", "000001"])
    }`;
    const [id, currency, isRead] = [random.integer(1, 40), random.pick(currencies), random.chance(0.9)];
    if (isRead) sums.set(currency, (sums.get(currency) ?? 0n) + unitsOf(plain));
    const amount = isRead ? (isTable ? plain.replace(".", ",") : plain) : random.pick(["n/a", "", "-"]);
    return isTable
      ? `${id};${amount};${currency}`
      : JSON.stringify({ [header("id")]: id, [header("amount")]: amount, ccy: currency });
  });
  return {
    text: [...isTable ? [`${header("id")};${header("amount")};ccy`] : [], ...rows, ""].join("\n"),
    sums,
  };
}

/** The lines of each bridge and the figures of the Difference column, each with its status and currency. */
const figuresOf = (page) =>
  page.evaluate(() => {
    dispatchEvent(new Event("beforeprint"));
    const each = (selector, of) => Array.from(document.querySelectorAll(selector), of);
    return {
      lines: each(".bridge data", (data) => ({
        value: data.value,
        kind: data.closest("tr").className.replace("step ", ""),
        currency: / in (\w+)$/.exec(data.closest("article").querySelector("h3").textContent)?.[1],
      })),
      changes: each("#differences .change data", (data) => ({
        value: data.value,
        kind: data.closest("tbody").classList[0],
        currency: data.nextElementSibling?.textContent,
      })),
    };
  });

testInBrowser(
  "the Difference column adds up to the bridge, whatever the spelling",
  async (workspace, page) => {
    const random = new Random(7);
    for (const [round, rules] of RULES.entries()) {
      const currencies = round % 3 === 0 ? ["EUR"] : ["EUR", "JPY", "USD"];
      const [l, r] = [randomInput(random, currencies), randomInput(random, currencies)];
      const flags = `-k id ${rules}`;
      await open(workspace, page, { l: l.text, r: r.text }, flags);
      const { lines, changes } = await figuresOf(page);
      for (const currency of currencies) {
        const total = (figures, ...kinds) =>
          sum(
            figures.filter((it) => kinds.includes(it.kind) && (it.currency ?? "EUR") === currency)
              .map(({ value }) => unitsOf(value)),
          );
        assert.deepEqual(
          [total(lines, "opening"), total(lines, "closing"), total(lines, "opening", "matched", ...STATUSES)],
          [l.sums.get(currency), r.sums.get(currency), r.sums.get(currency)],
          flags,
        );
        for (const status of STATUSES) {
          assert.equal(
            total(changes, status),
            total(lines, status),
            `${flags}: ${status}`,
          );
        }
      }
    }
  },
);

testInBrowser(
  "each currency has its own bridge, and a pair of two has a difference in each",
  async (workspace, page) => {
    const files = { l: "id,amount\n1,€10.00\n2,$5.00\n", r: "id,amount\n1,$10.00\n3,€7.00\n" };
    await open(workspace, page, files, "-k id --compare amount");
    assert.deepEqual(await page.locator(".totals h3").allTextContents(), ["amount in $", "amount in EUR"]);
    assert.deepEqual(await page.locator(".bridge .closing data").allTextContents(), ["10.00", "7.00"]);
    assert.deepEqual(await page.locator(".mismatched .change div").allTextContents(), [
      "−10.00 EUR",
      "+10.00 $",
    ]);
  },
);

testInBrowser("whole amounts keep the cents that they were written with", async (workspace, page) => {
  await open(
    workspace,
    page,
    { l: "id,amount\n1,5.00\n", r: "id,amount\n1,5.00\n2,7.00\n" },
    "-k id --compare amount",
  );
  assert.deepEqual(await page.locator(".change").allTextContents(), ["+7.00"]);
  assert.equal((await rowsOf(page, ".bridge")).at(-1), "Total of r | 12.00");
});

testInBrowser("--compare-all makes no bridge of postcodes", async (workspace, page) => {
  const files = { l: "id,zip,price\n1,10115,9.50\n", r: "id,zip,price\n1,80331,9.90\n" };
  await open(workspace, page, files, "-k id --compare-all");
  assert.deepEqual(await page.locator(".totals h3").allTextContents(), ["price"]);
  assert.deepEqual(await page.locator(".change").allTextContents(), ["+0.40"]);
  assertMentions(await page.textContent("#totals > p"), "zip", "--compare");
});
