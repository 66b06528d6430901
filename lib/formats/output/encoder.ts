// What each output format implements, and what it is given.

import { RunError } from "../../errors.ts";
import type { OutputFormat } from "../../job.ts";
import type { LayoutNames } from "../../record/layouts.ts";

/** Plain data, so that a worker can be sent it. */
export interface TableOptions {
  /** What messages call the output. */
  name: string;
  format: Exclude<OutputFormat, "ndjson">;
  /** Whether rows wait until every column is known. */
  holdsRows: boolean;
  /** Whether the sink can give back what it was given, so that rows need not wait. */
  mayWriteAhead?: boolean;
  /** Whether thousands may be open at once, so that each must keep little in memory. */
  isOneOfMany?: boolean;
  /** For CSV, in place of the comma. */
  delimiter?: string;
  /** Whether the members `ts`, `start` and `end` are weir's own, and so are known to be times. */
  hasTimes: boolean;
  zone?: string;
  /** Whether an input is said to have decimal commas, so that `1.200` may be a thousand and more. */
  hasDecimalCommas: boolean;
  spillDir?: string;
  /** The names of packed results' members. The run adds to them. */
  layouts?: LayoutNames;
}

export interface Heading {
  name: string;
  isTime: boolean;
}

/** One result as cells. Each is the JSON text `bytes[starts[i], ends[i])`, or is empty if `ends[i]` is 0. */
export interface Row {
  bytes: Uint8Array;
  view: DataView;
  count: number;
  starts: Int32Array;
  ends: Int32Array;
  /** Whether the cells belong to the headings. Those of an array do not. */
  isHeaded: boolean;
}

export interface Encoder {
  /** Throws a `TooLarge` if there cannot be so many rows, the header included. */
  checkLength?(rows: number): void;
  /** Called once, first. No headings mean no header. `sample` has the first rows, which are put afterwards. */
  begin(headings: Heading[], sample: Iterable<Row>): void;
  /** In place of `begin`: goes on from what `state` gave. */
  resume(headings: Heading[], state: unknown): void;
  /** Throws a `TooLarge`, and puts nothing, if the format has no room for it. */
  put(row: Row): void;
  /** Moves the cells of rows that it wrote under other headings: column `i` gets their cell `sources[i]`, if any. */
  putRearranged?(rows: Uint8Array, sources: number[]): void;
  /** The bytes that are ready. They may be overwritten by the next call. */
  take(): Uint8Array;
  /** Plain data, to be asked for after `take`. */
  state(): unknown;
  /** The rest of the bytes. */
  end(): Uint8Array;
}

export type EncoderClass = new (options: TableOptions) => Encoder;

export class TooLarge extends RunError {}
