// Turns results, one to a line, into a table in some format. The bytes that a table gives are only lent, until the
// next call.

import type { Path } from "./columns.ts";
import type { TableOptions } from "./encoder.ts";
import { HeldTable } from "./held_table.ts";
import { StreamedTable, type TableState } from "./streamed_table.ts";

export interface Table {
  /**
   * Takes whole lines, which are only lent, and gives the bytes that are ready. `expected` has the columns that the
   * inputs' headers promise. After a failure it can still be ended, and then has the rows that came before.
   */
  push(lines: Uint8Array, expected: Path[]): Uint8Array;
  state?(): TableState | undefined;
  /** Before `end`, for a table that writes ahead: see `HeldTable`. */
  outdated?(): number[];
  takeBack?(bytes: Uint8Array): void;
  /** The rest of the bytes. */
  end(): Generator<Uint8Array>;
}

/** Loads the format's encoder. What it gives makes a table, or takes one up where it was. */
export async function loadTable(
  format: TableOptions["format"],
): Promise<(options: TableOptions, saved?: TableState) => Table> {
  const Encoder = format === "xlsx"
    ? (await import("../xlsx/encoder.ts")).XlsxEncoder
    : (await import("../table/encoder.ts")).CsvEncoder;
  return (options, saved) =>
    options.holdsRows ? new HeldTable(options, Encoder) : new StreamedTable(options, Encoder, saved);
}
