// Nexmark's events: of every 50, one is a new person, three are auctions and the rest bids. One comes each millisecond.
// Half of the bids go to a few hot auctions and three quarters come from a few hot bidders, and most are on recent ones.

import { type Dataset, type Dice, dice } from "../generate.ts";

const ROUNDS = 40_000;
const [AUCTIONS_PER_ROUND, BIDS_PER_ROUND, EVENTS_PER_ROUND] = [3, 46, 50];
/** A quarter of an hour before midnight, so that the daily reports have two days. */
const FIRST_TIME = Date.UTC(2025, 2, 3, 23, 45);
const FIRST_ID = 1000;
const [OPEN_AUCTIONS, ACTIVE_PEOPLE, HOT_EVERY] = [100, 1000, 100];

const STATES = ["AZ", "CA", "ID", "OR", "WA", "WY"];
const CITIES = ["Phoenix", "Los Angeles", "Boise", "Portland", "Seattle", "Cheyenne"];
const CHANNELS = ["apple", "google", "facebook", "baidu"];

const [place, seller, auction, bidder] = [dice("place"), dice("seller"), dice("auction"), dice("bidder")];
const [price, channel, path] = [dice("price"), dice("channel"), dice("path")];
const [length, category, heat] = [dice("length"), dice("category"), dice("heat")];

const timeOf = (round: number, event: number): number => FIRST_TIME + round * EVENTS_PER_ROUND + event;
const word = (row: number): string => path.below(row, 36 ** 5).toString(36);

/** One of the latest of `count` things, or else the one of them that is hot. */
function recent(die: Dice, row: number, count: number, latest: number, isHot: boolean): number {
  const back = isHot ? (count - 1) % HOT_EVERY : die.below(row, Math.min(count, latest));
  return FIRST_ID + count - 1 - back;
}

/** Prices are spread evenly over six orders of magnitude. */
const priceOf = (row: number): number => Math.round(100 * 10 ** (price.below(row, 6e6) / 1e6));

export const PEOPLE: Dataset = {
  file: "people.ndjson",
  rows: ROUNDS,
  line: (row) =>
    JSON.stringify({
      id: FIRST_ID + row,
      name: `Person ${word(row)}`,
      email: `${word(row)}@example.com`,
      city: place.pick(row, CITIES),
      state: place.pick(row, STATES),
      ts: timeOf(row, 0),
    }),
};

export const AUCTIONS: Dataset = {
  file: "auctions.ndjson",
  rows: ROUNDS * AUCTIONS_PER_ROUND,
  line(row) {
    const round = Math.floor(row / AUCTIONS_PER_ROUND);
    const ts = timeOf(round, 1 + row % AUCTIONS_PER_ROUND);
    return JSON.stringify({
      id: FIRST_ID + row,
      item: `Item ${word(row)}`,
      reserve: priceOf(row),
      ts,
      expires: ts + EVENTS_PER_ROUND * (1 + length.below(row, 60)),
      seller: recent(seller, row, round + 1, ACTIVE_PEOPLE, heat.below(row, 4) > 0),
      category: 10 + category.below(row, 5),
    });
  },
};

export const BIDS: Dataset = {
  file: "bids.ndjson",
  rows: ROUNDS * BIDS_PER_ROUND,
  line(row) {
    const round = Math.floor(row / BIDS_PER_ROUND);
    const number = channel.below(row, 20_000);
    const isNamed = number % 2 === 0;
    const query = isNamed || number % 10 === 1 ? "" : `&channel_id=${number}`;
    return JSON.stringify({
      auction: recent(auction, row, (round + 1) * AUCTIONS_PER_ROUND, OPEN_AUCTIONS, heat.below(row, 2) > 0),
      bidder: recent(bidder, row, round + 1, ACTIVE_PEOPLE, length.below(row, 4) > 0),
      price: priceOf(row),
      channel: isNamed ? CHANNELS[number / 2 % CHANNELS.length] : `channel-${number}`,
      url: `https://example.com/${word(number)}/${word(number + 1)}/${
        word(number + 2)
      }/item.htm?query=1${query}`,
      ts: timeOf(round, 1 + AUCTIONS_PER_ROUND + row % BIDS_PER_ROUND),
      extra: word(row) + word(row + 1),
    });
  },
};

export const SIDE: Dataset = {
  file: "side.csv",
  rows: 10_000,
  header: "slot,value",
  line: (row) => `${(FIRST_ID + row) % 10_000},${word(row)}`,
};
