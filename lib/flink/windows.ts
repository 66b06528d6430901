// Windows as arithmetic on whole milliseconds. Flink's window functions need timestamps, which end at the
// year 9999, and its sessions cannot span two inputs.

import type { WindowSpec } from "../../ops/shared/windows.ts";
import type { FixedWindowSpec } from "../time/windows.ts";
import { refusal, RUN_LOCALLY } from "./refusals.ts";
import { asText, bigint, cases, type Sql } from "./sql.ts";

/** Each row of `rows`, which have `key_id` and `ts`, once per window, with `window_start` and `window_end`. */
export function windowed(rows: Sql, window: WindowSpec | undefined): Sql {
  if (window?.kind === "fixed") return inFixedWindows(rows, window);
  if (window?.kind === "session") return inSessions(rows, window.gap);
  throw refusalOfWindow(window);
}

export function refusalOfWindow(window: WindowSpec | undefined): Error {
  const what = window ? "--window in months or years" : "join or cogroup without --window";
  return refusal(what, "where windows have a fixed length", `give --window DUR, or ${RUN_LOCALLY}`);
}

/** The greatest multiple of `step` that is not above `value`. SQL's MOD keeps the sign of times before 1970. */
export function roundedDown(value: Sql, step: number): Sql {
  return `(${value} - MOD(MOD(${value}, ${bigint(step)}) + ${bigint(step)}, ${bigint(step)}))`;
}

function inFixedWindows(rows: Sql, { size, slide, offset }: FixedWindowSpec): Sql {
  const latestStart = `${roundedDown(`(ts - ${bigint(offset)})`, slide)} + ${bigint(offset)}`;
  const perRecord = Math.ceil(size / slide);
  const started = perRecord === 1
    ? `SELECT *, ${latestStart} AS window_start FROM (${rows})`
    : `SELECT *, ${latestStart} - (nth - 1) * ${bigint(slide)} AS window_start FROM (${rows})
CROSS JOIN UNNEST(SPLIT(REPEAT('x', ${perRecord}), '')) WITH ORDINALITY AS slides (filler, nth)`;
  return `SELECT *, window_start + ${bigint(size)} AS window_end FROM (${started})
WHERE ts < window_start + ${bigint(size)}`;
}

function inSessions(rows: Sql, gap: number): Sql {
  const inTime = "OVER (PARTITION BY key_id ORDER BY ts)";
  const opening = cases([[`ts <= LAG(ts) ${inTime} + ${bigint(gap)}`, "CAST(NULL AS BIGINT)"]], "ts");
  const opened = `SELECT *, ${opening} AS opening FROM (${rows})`;
  const started = `SELECT *, MAX(opening) ${inTime} AS window_start FROM (${opened})`;
  return `SELECT *, MAX(ts) OVER (PARTITION BY key_id, window_start) + ${bigint(gap)} AS window_end
FROM (${started})`;
}

/** The fields that a window adds to a result. */
export function windowFields(start: Sql, end: Sql): [string, Sql][] {
  return [["ts", asText(`${end} - 1`)], ["start", asText(start)], ["end", asText(end)]];
}
