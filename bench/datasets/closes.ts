// A shop's month, in the shape of docs/month-end.md, with the true partners known: a record that has any shares its
// `truth` with them.
//
// Half of the items are card sales and refunds, which the processor pays out day by day. The others are orders that
// are paid by transfer within ten days.

import { Days } from "../../lib/time/days.ts";
import { zoneNamed } from "../../lib/time/zone.ts";
import { dice } from "../generate.ts";
import { garbled, nameOf } from "./payees.ts";
import { germanAmount, germanTime, isoTime, plainAmount } from "./spelling.ts";

const DAY = 86_400_000;
const FIRST_DATE = Date.UTC(2025, 3, 1) / DAY;
const DATES = 30;
const HOLIDAYS = ["2025-04-18", "2025-04-21", "2025-05-01"];
const CUSTOMERS = 4000;
const LIST_PRICES = [990, 1490, 1990, 2490, 2990, 3990, 4990, 5990, 7990, 9900, 12_900, 19_900];

/** In thousandths of the items to which each can happen. */
const CHANCES = {
  card: 500,
  refund: 30,
  listPrice: 600,
  neverPaid: 20,
  /** A receipt that belongs to no order, with a price from the list. */
  stray: 10,
  quotesOrder: 650,
  /** Of those that quote it: two digits are swapped, so it may be another order's. */
  mistyped: 10,
  instalments: 20,
  /** Somebody else pays, under their own name. */
  otherPayer: 20,
};

/** The text of its files, by name. */
export function closeOf(seed: number, items: number): Record<string, string> {
  const roll = (name: string, row: number, bound: number): number =>
    dice(`${name} ${seed}`).below(row, bound);
  const happens = (name: keyof typeof CHANCES, row: number): boolean => roll(name, row, 1000) < CHANCES[name];
  const days = new Days(zoneNamed(undefined), HOLIDAYS.map((date) => Date.parse(date) / DAY));
  const signed = (spell: (cents: number) => string, cents: number) =>
    (cents < 0 ? "-" : "") + spell(Math.abs(cents));
  const expected = ["date,order,name,via,amount,truth"];
  const bank = ["date;name;text;amount;truth"];
  const expect = (date: number, order: string, name: string, via: string, cents: number, truth: string) =>
    expected.push(
      [isoTime(date * DAY).slice(0, 10), order, name, via, signed(plainAmount, cents), truth].join(),
    );
  const receive = (date: number, name: string, text: string, cents: number, truth: string) =>
    bank.push(
      [germanTime(date * DAY).slice(0, 10), name, text, signed(germanAmount, cents), truth].join(";"),
    );
  const payouts = new Map<number, number>();
  const lostPayout = FIRST_DATE + roll("lost payout", 0, DATES);

  for (let row = 0; row < items; row++) {
    const date = FIRST_DATE + Math.floor(row / items * DATES);
    const order = `S-${10_000 + row}`;
    const name = nameOf(seed * CUSTOMERS + roll("customer", row, CUSTOMERS));
    const listed = LIST_PRICES[roll("list", row, LIST_PRICES.length)]!;
    const cents = happens("listPrice", row) ? listed : 500 + roll("price", row, 40_000);
    if (happens("card", row)) {
      const net = happens("refund", row) ? -cents : cents - 25 - Math.round(cents * 0.015);
      expect(date, "", "Paygate", "card", net, date === lostPayout ? "" : `payout ${date}`);
      payouts.set(date, (payouts.get(date) ?? 0) + net);
      continue;
    }
    const paid = days.add(date + roll("delay", row, 6), 1, "bd");
    const stranger = garbled(nameOf(~row), row);
    expect(date, order, name, "", cents, happens("neverPaid", row) ? "" : order);
    if (happens("stray", row)) receive(paid, stranger, "Thank you", listed, "");
    if (happens("neverPaid", row)) continue;
    const payer = happens("otherPayer", row) ? stranger : garbled(name, row);
    const quoted = happens("mistyped", row) ? order.replace(/(\d)(\d)$/, "$2$1") : order;
    const text = happens("quotesOrder", row) ? `Order ${quoted.toLowerCase()}` : "Your shop";
    const first = happens("instalments", row) ? Math.floor(cents / 2) : cents;
    receive(paid, payer, text, first, order);
    if (first < cents) receive(days.add(paid, 1, "bd"), payer, text, cents - first, order);
  }
  payouts.delete(lostPayout);
  for (const [date, cents] of payouts) {
    receive(days.add(date, 2, "bd"), "PAYGATE", "Payout", cents, `payout ${date}`);
  }
  const files = { "expected.csv": expected, "bank.csv": bank, "holidays.txt": HOLIDAYS };
  return Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, `${lines.join("\n")}\n`]));
}
