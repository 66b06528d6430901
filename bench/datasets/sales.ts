// One shop's sales, as events and as the exports of its ledger and its bank. An order comes every 25 ms.
// 95% are paid within 6 s, and 1% of those with another amount.

import { type Dataset, dice, scramble } from "../generate.ts";
import { FIRST_TIME, germanAmount, germanTime, padded, plainAmount, plainTime } from "./spelling.ts";

const ROWS = 1_500_000;
const SPACING = 25;
const LONGEST_DELAY = 6000;
const DISORDER = 1000;
const USERS = 50_000;

const REGIONS = ["ams", "ber", "dub", "fra"];
const METHODS = ["card", "sepa", "wallet", "invoice"];
const TOWNS = ["Köln", "München", "Zürich", "Besançon", "Łódź", "Gießen"];
const NAMES = ["Jürgen Weiß", "Zoé Lefèvre", "Søren Ågård", "Anna Berg", "Müller & Söhne", '"Núñez; Peña"'];

const price = dice("price");
const user = dice("user");
const region = dice("region");
const item = dice("item");
const method = dice("method");
const paying = dice("paying");
const delay = dice("delay");
const slip = dice("slip");
const disorder = dice("disorder");
const name = dice("name");
const [ledgerPlace, bankPlace] = [dice("ledger place"), dice("bank place")];

/** Distinct, and in an order that says nothing about time. */
const idOf = (row: number): string => `o-${scramble(row).toString(16).padStart(8, "0")}`;
const userOf = (row: number): string => `u${user.below(row, USERS)}`;
const orderedAt = (row: number): number => FIRST_TIME + row * SPACING;
const paidAt = (row: number): number => orderedAt(row) + delay.below(row, LONGEST_DELAY);
const centsOrdered = (row: number): number => 100 + price.below(row, 200_000);
const centsPaid = (row: number): number => centsOrdered(row) - (slip.below(row, 100) === 0 ? 50 : 0);
const accountOf = (row: number): string => `NL${padded(user.below(row, USERS), 16)}`;

function ifPaid(line: (row: number) => string): Dataset["line"] {
  return (row) => paying.below(row, 100) < 95 ? line(row) : undefined;
}

export const ORDERS: Dataset = {
  file: "orders.ndjson",
  rows: ROWS,
  place: (row) => orderedAt(row) + disorder.below(row, DISORDER),
  line: (row) =>
    `{"id":"${idOf(row)}","ts":${orderedAt(row)},"user":"${userOf(row)}",` +
    `"region":"${region.pick(row, REGIONS)}","amount":${plainAmount(centsOrdered(row))},` +
    `"items":[{"sku":"s${item.below(row, 900)}","qty":${1 + row % 3}}]}`,
};

export const PAYMENTS: Dataset = {
  file: "payments.ndjson",
  rows: ROWS,
  place: (row) => paidAt(row) + disorder.below(row, DISORDER),
  line: ifPaid((row) =>
    `{"payment":"p-${padded(row, 8)}","id":"${idOf(row)}","ts":${paidAt(row)},"user":"${userOf(row)}",` +
    `"region":"${region.pick(row, REGIONS)}","amount":${plainAmount(centsPaid(row))},` +
    `"method":"${method.pick(row, METHODS)}"}`
  ),
};

export const FEW_ORDERS: Dataset = { ...ORDERS, file: "few-orders.ndjson", rows: 10 };
export const FEW_PAYMENTS: Dataset = { ...PAYMENTS, file: "few-payments.ndjson", rows: 10 };

function ledgerLine(row: number, cents: number): string {
  return `${idOf(row)},${plainTime(orderedAt(row))},${plainAmount(cents)},` +
    `${region.pick(row, REGIONS)},"Invoice ${row}, due at once"`;
}

export const LEDGER: Dataset = {
  file: "ledger.csv",
  rows: ROWS,
  header: "id,time,amount,region,note",
  line: (row) => ledgerLine(row, centsOrdered(row)),
};

export const BANK: Dataset = {
  file: "bank.csv",
  rows: ROWS,
  header: "id,time,amount,iban",
  place: (row) => bankPlace.below(row, 2 ** 30),
  line: ifPaid((row) =>
    `${idOf(row)},${plainTime(paidAt(row))},${plainAmount(centsPaid(row))},${accountOf(row)}`
  ),
};

export const MILLION_LEDGER: Dataset = { ...LEDGER, file: "ledger-1m.csv", rows: 1_000_000 };

/** One payment in ten lacks its id. */
export const SPARSE_BANK: Dataset = {
  ...BANK,
  file: "bank-sparse.csv",
  rows: MILLION_LEDGER.rows,
  line: (row, rows) => BANK.line(row, rows)?.replace(/^[^,]*/, (id) => row % 10 === 0 ? "" : id),
};

export const GERMAN_LEDGER: Dataset = {
  file: "ledger-de.csv",
  rows: ROWS,
  header: "Beleg;Datum;Betrag;Filiale;Empfänger",
  place: (row) => ledgerPlace.below(row, 2 ** 30),
  line: (row) =>
    `${idOf(row)};${germanTime(orderedAt(row))};${germanAmount(centsOrdered(row))};` +
    `${region.pick(row, TOWNS)};${name.pick(row, NAMES)}`,
};

export const GERMAN_BANK: Dataset = {
  file: "bank-de.csv",
  rows: ROWS,
  header: "Datum;Auftraggeber;IBAN;Beleg;Betrag;Währung",
  place: BANK.place,
  line: ifPaid((row) =>
    `${germanTime(paidAt(row))};${name.pick(row, NAMES)};${accountOf(row)};${idOf(row)};` +
    `${germanAmount(centsPaid(row))};EUR`
  ),
};

/** The id is somewhere in the text, and money in and out have a column each. */
export const RECEIPTS: Dataset = {
  file: "receipts.csv",
  rows: ROWS,
  header: "time,text,out,in",
  place: BANK.place,
  line: ifPaid((row) =>
    `${plainTime(paidAt(row))},"From ${userOf(row)}, for ${idOf(row)}",0.00,${plainAmount(centsPaid(row))}`
  ),
};

/** The ledger a day later: some rows are gone, and some amounts have changed. */
export const LATER_LEDGER: Dataset = {
  ...LEDGER,
  file: "ledger-later.csv",
  place: BANK.place,
  line: ifPaid((row) => ledgerLine(row, centsPaid(row))),
};
