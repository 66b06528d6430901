// The commands as streaming queries. They use Flink's own windows and interval join, which free their state by the
// watermark. Each gives the column `line`.

import type { AggregateSpec } from "../../../ops/aggregate.ts";
import type { Bounds } from "../../../ops/shared/bounds.ts";
import { type How, WANTED } from "../../../ops/shared/how.ts";
import type { WindowSpec } from "../../../ops/shared/windows.ts";
import { aggregate, measuredFields, ONLY } from "../aggregate.ts";
import { joinType, LEFT, pairResult, RIGHT } from "../joins.ts";
import { MAX_DIGITS } from "../numbers.ts";
import { refusal, RUN_LOCALLY } from "../refusals.ts";
import { bigint, cases, jsonObject, literal, type Sql } from "../sql.ts";
import { refusalOfWindow, windowFields } from "../windows.ts";
import { USABLE } from "./arrivals.ts";
import { interval, millisOf } from "./event_time.ts";

export function streamingIntervalJoin({ lower, upper }: Bounds, how: How): Sql {
  const ts = cases([
    ["r.record IS NULL", `l.ts + ${bigint(Math.max(upper, 0))}`],
    ["l.record IS NULL", `r.ts + ${bigint(Math.max(-lower, 0))}`],
  ], "GREATEST(l.ts, r.ts)");
  return `SELECT ${pairResult("COALESCE(l.key_text, r.key_text)", ts, "l.record", "r.record")} AS line
FROM ${LEFT} AS l ${joinType(how)} JOIN ${RIGHT} AS r
ON l.key_id = r.key_id AND r.rowtime BETWEEN l.rowtime + ${interval(lower)} AND l.rowtime + ${
    interval(upper)
  }${WANTED[how].pairs ? "" : "\nWHERE l.record IS NULL OR r.record IS NULL"}`;
}

/** Gathers both sides of a window, as Flink's own window join has no sessions that span two inputs. */
export function streamingWindowJoin(window: WindowSpec | undefined, how: How): Sql {
  const gathered = (side: number) => `ARRAY_AGG(ROW(key_text, record)) FILTER (WHERE side = ${side})`;
  const groups = inWindows(
    `SELECT * FROM ${USABLE}`,
    window,
    `MIN(key_id) AS some_key, ${gathered(0)} AS lefts, ${gathered(1)} AS rights`,
  );
  const isPaired = "(some_key IS NOT NULL AND lefts IS NOT NULL AND rights IS NOT NULL)";
  const each = (side: string) => `CROSS JOIN UNNEST(${side}s) AS ${side}_side (${side}_key, ${side}_record)`;
  const results = (condition: Sql, sides: string[]) => {
    const line = jsonObject([
      ["key", `${sides[0]}_key`],
      ...windowFields("window_start", "window_end"),
      ...["left", "right"].map((
        side,
      ): [string, Sql] => [side, sides.includes(side) ? `${side}_record` : "'null'"]),
    ]);
    return `SELECT ${line} AS line FROM (SELECT * FROM (${groups}) WHERE ${condition})\n${
      sides.map(each).join("\n")
    }`;
  };
  const { pairs, left, right } = WANTED[how];
  return [
    ...pairs ? [results(isPaired, ["left", "right"])] : [],
    ...left ? [results(`NOT ${isPaired}`, ["left"])] : [],
    ...right ? [results(`NOT ${isPaired}`, ["right"])] : [],
  ].join("\nUNION ALL\n");
}

export function streamingAggregate(spec: AggregateSpec): Sql {
  // Flink's SUM starts again from nothing when it overflows. The cast fails the job instead, with its text.
  const guards = measuredFields(spec.measures).flatMap(({ field, summed }, at) => {
    const size = `SUM(ABS(CAST(number_${at} AS DOUBLE)))`;
    const message = literal(`the values of ${field} add up past what Flink sums exactly, to `);
    const failure = `CAST(CONCAT(${message}, CAST(${size} AS STRING)) AS BOOLEAN)`;
    return summed ? [cases([[`${size} >= 1e${MAX_DIGITS}`, failure]], "TRUE")] : [];
  });
  if (spec.window === undefined) {
    throw refusal(
      "aggregate of a topic without --window",
      "where only windows end",
      `add one, or ${RUN_LOCALLY}`,
    );
  }
  return aggregate(
    spec,
    true,
    (window, totals) => inWindows(`SELECT * FROM ${ONLY}`, window, totals, ["TRUE", ...guards].join(" AND ")),
  );
}

/** Gives `window_start`, `window_end` and the `totals` for each key and window of `rows`. */
function inWindows(rows: Sql, window: WindowSpec | undefined, totals: Sql, having: Sql = "TRUE"): Sql {
  const [start, end] = ["window_start", "window_end"].map(millisOf);
  return `WITH windowed_rows AS (${rows})
SELECT ${start} AS window_start, ${end} AS window_end, ${totals}
FROM TABLE(${windowFunction("TABLE windowed_rows", window)})
GROUP BY key_id, window_start, window_end HAVING ${having}`;
}

function windowFunction(rows: Sql, window: WindowSpec | undefined): Sql {
  if (window?.kind === "session") {
    return `SESSION(${rows} PARTITION BY key_id, DESCRIPTOR(rowtime), ${interval(window.gap)})`;
  }
  if (window?.kind !== "fixed") throw refusalOfWindow(window);
  const { size, slide, offset } = window;
  if (size === slide) {
    return `TUMBLE(${rows}, DESCRIPTOR(rowtime), ${interval(size)}, ${interval(offset % size)})`;
  }
  if (size % slide !== 0) {
    throw refusal(
      "this --slide",
      "where a stream's --window must be a multiple of it",
      `change one, or ${RUN_LOCALLY}`,
    );
  }
  return `HOP(${rows}, DESCRIPTOR(rowtime), ${interval(slide)}, ${interval(size)}, ${
    interval(offset % slide)
  })`;
}
