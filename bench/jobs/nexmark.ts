// Nexmark's queries. weir's commands are those of the manual's page, and here is DuckDB's query for each.

import { DAY } from "../../lib/time/calendar.ts";
import type { Comparison } from "../compare.ts";
import { AUCTIONS, BIDS, PEOPLE, SIDE } from "../datasets/nexmark.ts";
import { BENCH, PYTHON, WEIR } from "../machine.ts";
import { RESULTS_FILE } from "../measure.ts";
import { array, fields, lines, object, quoted, startOf, table, text, windowAt } from "../sql.ts";

const TYPES: Record<string, string> = Object.fromEntries([
  ..."id auction bidder price ts expires seller category".split(" ").map((name) => [name, "BIGINT"]),
  ..."name state channel url extra".split(" ").map((name) => [name, "VARCHAR"]),
]);
const typed = (names: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name, TYPES[name]!]));
const bids = (names: string): string => fields(BIDS, typed(names));
const bidLines = (names: string): string => lines(BIDS, typed(names));
const auctions = (names: string): string => fields(AUCTIONS, typed(names));
const people = (names: string): string => fields(PEOPLE, typed(names));

/** The object of these columns, and of further members. */
const row = (columns: string, more: Record<string, string> = {}): string =>
  object({ ...Object.fromEntries(columns.split(" ").map((name) => [name, name])), ...more });

const RANGE = "CASE WHEN price < 1e4 THEN 'low' WHEN price < 1e6 THEN 'mid' ELSE 'high' END";
const DAILY = windowAt("day", DAY);
const byDay = (names: string): string =>
  `(SELECT *, ${RANGE} AS range, ${startOf("ts", DAY)} AS day FROM ${bids(`${names} price ts`)})`;
const DISTINCT = { distinct_bidder: "count(DISTINCT bidder)", distinct_auction: "count(DISTINCT auction)" };
const WINNERS = `(SELECT id, max(price) AS price, seller, category, expires AS ts, min(b.ts) AS first_bid
  FROM ${bids("auction price ts")} b JOIN ${
  auctions("id expires seller category")
} ON auction = id AND b.ts <= expires
  GROUP BY id, seller, category, expires)`;

const QUERIES: Record<string, string> = {
  q0: `SELECT line FROM ${text(BIDS)}`,
  q1: `SELECT ${
    row("auction bidder", { price: "rtrim(rtrim((price * 0.908)::VARCHAR, '0'), '.')", ts: "ts" })
  }
    FROM ${bids("auction bidder price ts")}`,
  q2: `SELECT ${row("auction price")} FROM ${bids("auction price")} WHERE auction % 123 = 0`,
  q3: `SELECT ${object({ name: quoted("name"), auction: "a.id" })} FROM ${auctions("id seller category")} a
    JOIN ${people("id name state")} p ON seller = p.id WHERE category = 10 AND state IN ('OR', 'ID', 'CA')`,
  q4: `SELECT ${row("category", { mean: "round(avg(price))::BIGINT" })} FROM ${WINNERS} GROUP BY category`,
  q5: `SELECT ${object({ key: "auction", ...windowAt("start", 10_000), count: "n" })} FROM (
    SELECT auction, start, sum(part) AS n, min(earliest) AS earliest FROM (
      SELECT auction, unnest(range(pane - 8000, pane + 1, 2000)) AS start, part, earliest FROM (
        SELECT auction, ${startOf("ts", 2000)} AS pane, count(*) AS part, min(ts) AS earliest
        FROM ${bids("auction ts")} GROUP BY ALL)) GROUP BY ALL)
    QUALIFY row_number() OVER (PARTITION BY start ORDER BY n DESC, earliest) = 1`,
  q6: `SELECT ${
    row("seller", {
      mean: "round(avg(price) OVER (PARTITION BY seller ORDER BY ts, first_bid ROWS 9 PRECEDING))::BIGINT",
    })
  } FROM ${WINNERS}`,
  q7: `SELECT arg_max(line, (price, -ts)) FROM ${bidLines("price ts")} GROUP BY ts // 10000`,
  q8: `SELECT ${row("id", { name: quoted("name"), start: startOf("ts", 10_000) })} FROM ${
    people("id name ts")
  } p
    WHERE EXISTS (FROM ${auctions("seller ts")} a WHERE seller = p.id AND a.ts // 10000 = p.ts // 10000)`,
  q9: `SELECT ${row("id price seller category ts")} FROM ${WINNERS}`,
  q10: `SELECT concat(line[:-2], ',"minute":', ts // 60000, '}'), ts // 60000 AS part FROM ${bidLines("ts")}`,
  q11: `SELECT ${
    object({
      key: "bidder",
      ts: "max(ts) + 9999",
      start: "min(ts)",
      end: "max(ts) + 10000",
      count: "count(*)",
    })
  } FROM (SELECT *, sum(opens) OVER (PARTITION BY bidder ORDER BY ts) AS session FROM (
    SELECT *, coalesce(ts - lag(ts) OVER (PARTITION BY bidder ORDER BY ts) > 10000, true)::INT AS opens
    FROM ${bids("bidder ts")})) GROUP BY bidder, session`,
  q12: `SELECT ${object({ key: "bidder", sum_count: "count(*)" })} FROM ${bids("bidder")} GROUP BY bidder`,
  q13: `SELECT ${row("auction price", { value: quoted("value") })} FROM ${bids("auction price")}
    JOIN ${table(SIDE, { slot: "BIGINT" })} ON slot = auction % 10000`,
  q14: `SELECT ${
    row("auction", { day: "ts // 3600000 % 24 >= 8", cs: "length(extra) - length(replace(extra, 'c', ''))" })
  }
    FROM ${bids("auction price ts extra")} WHERE price * 0.908 > 1e6 AND price * 0.908 < 5e7`,
  q15: `SELECT ${object({ key: quoted("range"), ...DAILY, count: "count(*)", ...DISTINCT })}
    FROM ${byDay("bidder auction")} GROUP BY range, day`,
  q16: `SELECT ${
    object({
      key: array(quoted("channel"), quoted("range")),
      ...DAILY,
      count: "count(*)",
      max_ts: "max(ts)",
      ...DISTINCT,
    })
  } FROM ${byDay("channel bidder auction")} GROUP BY channel, range, day`,
  q17: `SELECT ${
    object({
      key: "auction",
      ...DAILY,
      count: "count(*)",
      sum_low: "count_if(price < 1e4)",
      sum_high: "count_if(price >= 1e6)",
      sum_price: "sum(price)",
      min_price: "min(price)",
      max_price: "max(price)",
    })
  } FROM ${byDay("auction")} GROUP BY auction, day`,
  q18: `SELECT arg_max(line, ts) FROM ${bidLines("bidder auction ts")} GROUP BY bidder, auction`,
  q19: `SELECT ${object({ key: "auction", rank: "rank", record: "line" })} FROM (
    SELECT *, row_number() OVER (PARTITION BY auction ORDER BY price DESC, ts) AS rank FROM ${
    bidLines("auction price ts")
  }
    QUALIFY rank <= 10)`,
  q20: `SELECT ${object({ key: "auction", ts: "'null'", left: "b.line", right: "a.line" })} FROM ${
    bidLines("auction")
  } b
    JOIN ${lines(AUCTIONS, typed("id category"))} a ON auction = id WHERE category = 10`,
  q21: `SELECT ${
    row("auction price", { id: quoted("id") })
  } FROM (SELECT *, CASE channel WHEN 'apple' THEN '0'
    WHEN 'google' THEN '1' ELSE regexp_extract(url, 'channel_id=(\\d+)', 1) END AS id
    FROM ${bids("auction price channel url")}) WHERE id <> ''`,
  q22: `SELECT ${
    row("auction price", { folders: array(...[4, 5, 6].map((at) => quoted(`split_part(url, '/', ${at})`))) })
  }
    FROM ${bids("auction price url")}`,
};

/** The one query whose results go to many files, and the folder in which it leaves them. */
const [PARTITIONED, PARTITIONS] = ["q10", "minutes"];
const INPUTS = [PEOPLE, AUCTIONS, BIDS, SIDE];

/** Each query of the page is a comment with its name and title, and the command below it. */
function nexmarkCommands(): { name: string; title: string; script: string }[] {
  const page = Deno.readTextFileSync(`${BENCH}/../docs/nexmark.md`);
  const functions = page.match(/^\w+\(\) \{$.*?^\}$/gms)!.join("\n");
  return Array.from(page.matchAll(/^# (q\d+): (.*)\n((?:.*\\\n)*.*)/gm), ([, name, title, command]) => ({
    name: name!,
    title: title!,
    script: `${functions}\n${command!.replace("last_ten.js", `'${BENCH}/../examples/$&'`)}`,
  })).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

export const NEXMARK: Comparison[] = nexmarkCommands().map(({ name, title, script }) => {
  const sql = QUERIES[name]!;
  const inputs = INPUTS.filter(({ file }) => sql.includes(file));
  const weir = `weir() { ${WEIR.map((word) => `'${word}'`).join(" ")} "$@"; }`;
  const isPartitioned = name === PARTITIONED;
  const ending = isPartitioned ? `&& mv ${PARTITIONS} ${RESULTS_FILE}` : `> ${RESULTS_FILE}`;
  return {
    title: `Nexmark ${name}: ${title}`,
    base: { words: ["bash", "-o", "pipefail", "-c", `${weir}\n${script} ${ending}`], inputs },
    other: {
      words: [PYTHON, `${BENCH}/run_duckdb.py`, sql, RESULTS_FILE, ...isPartitioned ? ["--parts"] : []],
      inputs,
    },
    same: "lines",
  };
});
