/**
 * Apache Flink's multi-stream operators, for arrays, iterables and `ReadableStream`s.
 *
 * Each operator gives a `ReadableStream` that reads its inputs only as far as its own reader asks, and
 * cancels them when it is cancelled or fails. The operators are the command line's own: results have the same
 * shape and order, hold the records as they were given, and do not depend on which input was faster.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { intervalJoin } from "./mod.ts";
 *
 * const orders = [{ id: "a", ts: 1000 }, { id: "b", ts: 2000 }];
 * const payments = [{ id: "a", ts: 3000 }];
 *
 * const unpaid = intervalJoin(orders, payments, { key: "id", between: "0..5s", how: "left-only" });
 * assert.deepEqual(await Array.fromAsync(unpaid), [{ key: "b", ts: 7000, left: orders[1], right: null }]);
 * ```
 *
 * @module
 */

export { aggregate, type AggregateOptions } from "./lib/library/aggregate.ts";
export { asofJoin, type AsofJoinOptions } from "./lib/library/asof_join.ts";
export { cogroup, type CogroupOptions } from "./lib/library/cogroup.ts";
export { connect, type ConnectOptions, type ProcessOptions } from "./lib/library/connect.ts";
export { dec } from "./lib/library/dec.ts";
export { intervalJoin, type IntervalJoinOptions } from "./lib/library/interval_join.ts";
export { join, type JoinOptions } from "./lib/library/join.ts";
export type { Duration, Field, Input, Key, Late } from "./lib/library/options/types.ts";
export type { Pair, WindowPair } from "./lib/library/pairs.ts";
export { process, type ProcessFunctionOptions } from "./lib/library/process.ts";
export { reconcile, type Reconciled, type ReconcileOptions } from "./lib/library/reconcile.ts";
export { type SocketOptions, socketTextStream } from "./lib/library/socket_text_stream.ts";
export { type Route, split, type SplitOptions } from "./lib/library/split.ts";
export { top, type TopOptions } from "./lib/library/top.ts";
export { union, type UnionOptions } from "./lib/library/union.ts";
export type { ProcessContext, ProcessFunction, ProcessModule } from "./ops/shared/process_types.ts";
