// What the top of a table settles for all its rows, and the warnings where it leaves a doubt.

import type { InputSpec } from "../job.ts";
import type { Layout } from "./csv_layout.ts";
import { declaredFormat } from "./declared_format.ts";
import { counted } from "./faults.ts";
import { type Alignment, alignmentDespite, alignmentOf } from "./table_alignment.ts";
import { resemblesRecord } from "./table_header.ts";
import { isDated, isTransaction, type Shape, usualLength } from "./table_shape.ts";

export interface TableOptions {
  spec: InputSpec;
  /** The delimiter that the format's name suggests. */
  usual: "," | "\t";
  maxRecord: number;
  stored: boolean;
  /** The text is a sheet of a workbook, whose rows are numbered in the place of lines. */
  isSheet?: boolean;
}

/** Plain data, which checkpoints keep. Those of version 1 have only the first three fields. */
export type TableHead = {
  delimiter: string;
  /** The names as they are written or given. Empty names stand for columns that go by their place. */
  header: string[];
  /** The rows above the header. */
  preamble: string[];
  /** 0 if there is no header. */
  headerLine?: number;
  /** Set if rows of another length may be records too. */
  alignment?: Alignment;
  /** The header that `--columns` replaces. */
  replaced?: string[];
  /** The likeliest encoding, once some bytes were not UTF-8. */
  encoding?: string;
};

const EXAMPLE_LENGTH = 60;

/** The start of a row, for a message. */
export function example(text: string): string {
  const short = text.replace(/\s+/g, " ").trim();
  return JSON.stringify(
    short.length > EXAMPLE_LENGTH ? `${short.slice(0, EXAMPLE_LENGTH).toWellFormed()}…` : short,
  );
}

export function positionalNames(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `column${at + 1}`);
}

export function alignmentFor({ rows, at, hasHeader }: Layout): Alignment | undefined {
  return hasHeader ? alignmentDespite(rows[at]!, rows.slice(at + 1)) : alignmentOf(rows.slice(at));
}

/** Each goes after the input's name. `lines` has the line of each row of the layout. */
export function doubtsAbout(layout: Layout, lines: number[], spec: InputSpec): string[] {
  const { rows, at, hasHeader, width, delimiter } = layout;
  const place = (index: number) => `line ${lines[index]} (${example(rows[index]!.text)})`;
  // Without a format, --columns splits lines at blanks.
  const isDeclared = declaredFormat(spec) !== undefined;
  const naming = isDeclared ? "--columns a,b,…" : "--format csv --columns a,b,…";
  const doubts: string[] = [];
  if (hasHeader && alignmentFor(layout)) {
    const usual = counted(usualLength(rows.slice(at + 1).filter(isDated)), "cell");
    doubts.push(
      `the header on line ${lines[at]} has ${rows[at]!.width} names and its rows have ${usual}, which are ` +
        `named from the left; if that is wrong, give --header-line ${lines[at]} with ${naming}`,
    );
  }
  if (
    spec.delimiter === undefined && rows.length > at + 1 && rows.slice(at, at + 2).every(hasBlankAfterEach)
  ) {
    doubts.push(
      `${
        place(at)
      } has a blank after each delimiter, which stays in the cell; to drop it, give --delimiter '${delimiter} '`,
    );
  }
  if (spec.headerLine !== undefined) return doubts;

  if (!hasHeader) {
    const names = width === 1 ? "the column is column1" : `the columns are column1 to column${width}`;
    doubts.push(
      `${
        place(at)
      } is no header but a record, so ${names}; name them with ${naming}, or give --header-line 0${
        isDeclared ? "" : "; for whole lines, give --format text"
      }`,
    );
  } else if (resemblesRecord(rows[at]!, rows.slice(at + 1))) {
    doubts.push(`${place(at)} is taken for the header; if it is a record, give --header-line 0 or ${naming}`);
  }
  const lost = rows.slice(0, at).filter((row) => isTransaction(row) && row.filled > 2);
  if (lost.length > 1 || lost.some(({ cells }) => cells.length === width && width > 2)) {
    const title = place(rows.indexOf(lost[0]!));
    doubts.push(
      `${title} is skipped as a title above line ${lines[at]}; if it is a record, give --header-line`,
    );
  }
  return doubts;
}

function hasBlankAfterEach({ cells: [first, ...others] }: Shape): boolean {
  // Cells that are padded to one width have more blanks, or blanks on both sides.
  return others.length > 0 && !first!.endsWith(" ") && others.every((cell) => /^ (?:\S|$)/.test(cell));
}
