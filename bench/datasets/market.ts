// Trades and quotes of many symbols, each in time order.

import { type Dataset, dice } from "../generate.ts";
import { FIRST_TIME, plainAmount } from "./spelling.ts";

const SYMBOLS = 5000;

const [traded, quoted, price, size] = [dice("traded"), dice("quoted"), dice("price"), dice("size")];

export const TRADES: Dataset = {
  file: "trades.ndjson",
  rows: 750_000,
  line: (row) =>
    `{"ts":${FIRST_TIME + row * 16},"symbol":"X${traded.below(row, SYMBOLS)}",` +
    `"price":${plainAmount(price.below(row, 50_000))},"shares":${1 + size.below(row, 500)}}`,
};

export const QUOTES: Dataset = {
  file: "quotes.ndjson",
  rows: 3_000_000,
  line(row) {
    const bid = price.below(row, 50_000);
    return `{"ts":${FIRST_TIME + row * 4},"symbol":"X${quoted.below(row, SYMBOLS)}",` +
      `"bid":${plainAmount(bid)},"ask":${plainAmount(bid + 5)}}`;
  },
};
