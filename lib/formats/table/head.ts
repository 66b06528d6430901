// What the top of a table settles for all its rows.

import type { InputSpec } from "../../job.ts";
import type { Layout } from "./layout_guess.ts";
import { type Alignment, alignmentDespite, alignmentOf } from "./alignment.ts";
import type { ColumnKinds } from "./short_rows.ts";

export interface TableReadOptions {
  spec: InputSpec;
  /** The delimiter that the format's name suggests. */
  usual: "," | "\t";
  maxRecord: number;
  stored: boolean;
  isDeclared?: boolean;
  /** The text is a sheet of a workbook, whose rows are numbered in the place of lines. */
  isSheet?: boolean;
}

/** Plain data, which checkpoints keep. Those of version 1 have only the first three fields. */
export type TableHead = {
  delimiter: string;
  /** The names as they are written or given. Empty names stand for columns that go by their place. */
  header: string[];
  /** The rows above the header, and a rule or a title right below it. */
  preamble: string[];
  /** 0 if there is no header. */
  headerLine?: number;
  /** Set if rows of another length may be records too. */
  alignment?: Alignment;
  /** Set once rows have shown that they may leave out an empty last cell. */
  shortRows?: ColumnKinds;
  /** The header that `--columns` replaces. */
  replaced?: string[];
};

export function positionalNames(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `column${at + 1}`);
}

export function alignmentFor({ rows, at, hasHeader }: Layout): Alignment | undefined {
  return hasHeader ? alignmentDespite(rows[at]!, rows.slice(at + 1)) : alignmentOf(rows.slice(at));
}
