// What a process module is given, and what it exports.

/** The call in progress. It is good only until the function returns. */
export interface ProcessContext<State = unknown, Result = unknown, Rule = unknown> {
  /** `null` where there is no key. */
  readonly key: unknown;
  /** The time of the record or timer. It is `NaN` for a record that has none. */
  readonly ts: number;
  /**
   * No record at or before this time is still to come. It is `Infinity` for the timers that lie past
   * everything the inputs held, which is the sign to stop setting new ones.
   */
  readonly watermark: number;
  /** This key's value. Assigning `undefined` frees it. */
  state: State | undefined;
  /** Shared by all keys. With `--broadcast`, only `right` may change it. */
  readonly broadcast: Map<unknown, Rule>;
  emit(value: Result): void;
  side(name: string, value: unknown): void;
  /** There is one timer per key and time, however often it is set. */
  setTimer(ts: number): void;
  clearTimer(ts: number): void;
}

/** Flink's `ProcessFunction`, for one input. The functions are synchronous. */
export interface ProcessFunction<Value = unknown, State = unknown, Result = unknown> {
  record?(record: Value, ctx: ProcessContext<State, Result>): void;
  timer?(ts: number, ctx: ProcessContext<State, Result>): void;
}

/** Flink's `CoProcessFunction`. The functions are synchronous. */
export interface ProcessModule<
  Left = unknown,
  Right = unknown,
  State = unknown,
  Result = unknown,
  Rule = unknown,
> {
  left?(record: Left, ctx: ProcessContext<State, Result, Rule>): void;
  right?(record: Right, ctx: ProcessContext<State, Result, Rule>): void;
  timer?(ts: number, ctx: ProcessContext<State, Result, Rule>): void;
}
