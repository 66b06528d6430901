import { deepStrictEqual as same } from "node:assert/strict";
import { currenciesConflict } from "../../lib/money/currency.ts";
import { isAmount, parseAmount } from "../../lib/record/amounts.ts";
import { formatDecimal } from "../../lib/record/decimal.ts";

function read(text: string): string | undefined {
  const amount = parseAmount(text);
  return amount && `${formatDecimal(amount)} ${amount.currency ?? ""}`.trim();
}

Deno.test("a currency may stand on either side of the digits and of the sign", () => {
  const amounts = {
    "$-7.00": "-7 $",
    "$ (7.00)": "-7 $",
    "$5.00 USD": "5 USD",
    "EUR-,50": "-0.5 EUR",
    "kr.50": "50 kr",
    "Fr. 1'200.–": "1200 Fr",
    "￥1,200": "1200 ¥",
    "\u200f-3.10\u00a0₪": "-3.1 ₪",
    "1'234.567": "1234.567",
    '="-12.50"': "-12.5",
    "'-12,50": "-12.5",
    "\\4,600": "4600 ¥",
    "12.-": "12",
  };
  for (const [text, expected] of Object.entries(amounts)) same(read(text), expected, text);
});

Deno.test("references, quantities and contradictions are no amounts", () => {
  const texts = [
    "INV-1",
    "ABC7",
    "12 PCS",
    "5%",
    "$",
    "-",
    "--5",
    "(-5)",
    "(5",
    "-5 CR",
    "€5 USD",
    "1,2,3",
    "1,200 €",
  ];
  for (const text of texts) same(read(text), undefined, text);
});

Deno.test("a formula that holds an amount does not pass for one", () => {
  same(["-1,234", '="12.50"'].map(isAmount), [true, false]);
});

Deno.test("currencies conflict unless one may stand for the other", () => {
  for (const [a, b] of [["$", "€"], ["USD", "CAD"], ["$", "EUR"], ["$", "R$"], ["A$", "C$"], ["¢", "$"]]) {
    same([currenciesConflict(a, b), currenciesConflict(b, a)], [true, true], `${a} ${b}`);
  }
  for (const [a, b] of [["$", "USD"], ["$", "US$"], ["€", "EUR"], ["kr", "SEK"], ["€", undefined]]) {
    same([currenciesConflict(a, b), currenciesConflict(b, a)], [false, false], `${a} ${b}`);
  }
});
