// What a measure is: cells in each group's row, and how records change them.

import type { FieldReader } from "../../lib/record/field_reader.ts";
import type { Row, Span } from "./table.ts";

/** The cells of a new row are zeros, which must stand for no records. `Saved` is plain data, and part of checkpoints. */
export interface Accumulator<T, Saved = unknown> {
  /** The members that it gives each result. */
  readonly names: readonly string[];
  /** The memory that it holds outside the rows. */
  readonly bytes?: number;
  add(row: Row, record: T): void;
  /** Adds the records of `other`, which stays as it is. */
  merge(row: Row, other: Row): void;
  /**
   * Undoes a `merge`. An accumulator that grows with its records should have this: a sliding window then keeps one of
   * it for each key, and does not copy it for each window.
   */
  subtract?(row: Row, other: Row): void;
  /** How many results the row gives, where that is not one. */
  resultCount?(row: Row): number;
  /** Writes a value for each of `names`. `nth` counts the row's results from 0. */
  result(row: Row, writer: ValueWriter, nth: number): void;
  /** Makes its cells zeros again, and frees what they lead to. */
  clear(row: Row): void;
  save(row: Row): Saved;
  /** Into a new row. */
  load(row: Row, saved: Saved): void;
}

/** Each call writes the next member of a result. */
export interface ValueWriter {
  /** `units` × 10^−`scale`, for a safe integer and a scale of at most 15. */
  decimal(units: number, scale: number): void;
  json(json: string): void;
  /** Takes what `RecordAccess.keep` has given. */
  record(kept: unknown): void;
}

/** What a table of groups needs of a backend's records. A span is good until the same method is called again. */
export interface RecordAccess<T> {
  /** The id of the record's key, which is empty for none. */
  keyOf(record: T): Span;
  /** What its results need in order to spell that key. */
  labelOf(record: T): Span;
  lineOf(record: T): number;
  /** The id of a field's value, or `undefined` if that is missing or blank. */
  valueOf(field: FieldReader<T>, record: T): Span | undefined;
  /** These two give the spans of saved texts. */
  idFrom(text: string): Span;
  labelFrom(text: string): Span;
  /** The whole record as plain data that outlasts the step, and the memory that this takes. */
  keep(record: T): unknown;
  sizeOf(kept: unknown): number;
}

const BOX_BYTES = 16;

/** Objects that rows refer to by a number, which is never 0. */
export class Boxes<Value> {
  private readonly values: (Value | undefined)[] = [undefined];
  private readonly free: number[] = [];

  /** `valueBytes` is about what a value takes, with all its parts of fixed size. */
  constructor(private readonly valueBytes: number) {}

  get bytes(): number {
    return (this.values.length - 1 - this.free.length) * (BOX_BYTES + this.valueBytes);
  }

  /** `undefined` for 0. */
  get(box: number): Value | undefined {
    return this.values[box];
  }

  /** Replaces what is in the box, or takes a new one for 0. With no value it frees the box. Gives what the row is to hold. */
  set(box: number, value: Value | undefined): number {
    if (value === undefined) {
      if (box !== 0) this.values[this.free[this.free.length] = box] = undefined;
      return 0;
    }
    box ||= this.free.pop() ?? this.values.length;
    this.values[box] = value;
    return box;
  }
}
