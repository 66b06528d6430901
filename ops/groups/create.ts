// Makes the operator of a command that groups its records.

import type { Context, OperatorInstance } from "../shared/definition.ts";
import type { RecordCheck } from "../shared/fields.ts";
import type { Operator } from "../shared/operator.ts";
import { windowsOf, type WindowSpec } from "../shared/windows.ts";
import type { RecordAccess } from "./accumulator.ts";
import { KeyGrouping } from "./by_key.ts";
import { SessionGrouping } from "./by_session.ts";
import { WindowGrouping } from "./by_window.ts";
import type { Grouping, GroupSink } from "./grouping.ts";
import type { SavedGroup, Totals } from "./totals.ts";

/** What the command line and the library each do in their own way. */
export interface GroupHost<T> {
  readonly access: RecordAccess<T>;
  /** The most memory that the groups are expected to take, where that is limited. */
  readonly memory?: number;
  sink(totals: Totals<T>): GroupSink<T>;
  /** Makes it an operator that spills and is saved. `upgrade` reads the state of an older checkpoint. */
  durable?(grouping: Grouping<T>, upgrade?: (state: object) => Iterable<SavedGroup>): Operator<T>;
}

export interface GroupSinks<T> {
  groupHost(): GroupHost<T>;
}

export interface GroupPlan {
  window?: WindowSpec;
  /** Without a window: whether results wait for the end, and whether records go by their times. */
  final: boolean;
  timed: boolean;
  upgrade?(state: object): Iterable<SavedGroup>;
}

/** `totals` must have all its accumulators. */
export function groupOperator<T>(
  plan: GroupPlan,
  totals: Totals<T>,
  host: GroupHost<T>,
): OperatorInstance<T, RecordCheck<T>> {
  const grouping = groupingOf(plan, totals.context, totals, host.sink(totals));
  return {
    operator: host.durable?.(grouping, plan.upgrade) ?? grouping,
    check: totals.columns.length > 0 ? totals : undefined,
  };
}

function groupingOf<T>(
  { window, final, timed }: GroupPlan,
  { zone }: Context<T>,
  totals: Totals<T>,
  sink: GroupSink<T>,
): Grouping<T> {
  if (window === undefined) return new KeyGrouping(timed, final, totals, sink);
  const windows = windowsOf(window, zone);
  if ("gap" in windows) return new SessionGrouping(windows.gap, totals, sink);
  return new WindowGrouping(windows, window.kind === "fixed" && window.slide < window.size, totals, sink);
}
