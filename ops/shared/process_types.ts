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
  /** Gives a result. `undefined` is none. */
  emit(value: Result): void;
  /** Gives a value to the side output of that name. */
  side(name: string, value: unknown): void;
  /** There is one timer per key and time, however often it is set. */
  setTimer(ts: number): void;
  /** Cancels this key's timer at that time, if it has one. */
  clearTimer(ts: number): void;
}

/** Flink's `ProcessFunction`, for one input. The functions are synchronous. */
export interface ProcessFunction<Value = unknown, State = unknown, Result = unknown> {
  /** Called for each record. */
  record?(record: Value, ctx: ProcessContext<State, Result>): void;
  /** Called when the watermark reaches a timer's time. */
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
  /** Called for each left record. */
  left?(record: Left, ctx: ProcessContext<State, Result, Rule>): void;
  /** Called for each right record. */
  right?(record: Right, ctx: ProcessContext<State, Result, Rule>): void;
  /** Called when the watermark reaches a timer's time. */
  timer?(ts: number, ctx: ProcessContext<State, Result, Rule>): void;
}
