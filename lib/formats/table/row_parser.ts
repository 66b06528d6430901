// From the bytes of a row below the header to its cells, or to the reason why it has none.

import { exactText, roughText, withoutByteOrderMark } from "../bytes.ts";
import { excerpt, NOT_UTF8, tooLong } from "../faults.ts";
import type { Row } from "../row_framer.ts";
import { isWatermarkLine } from "../watermark_line.ts";
import { parseCells, parseUndoubled } from "./cells.ts";

/** A row that is not empty. One with neither `cells` nor `error` is a watermark line. */
export type ParsedRow = {
  text: string;
  line: number;
  cells?: string[];
  error?: string;
  /** Its error is not about what it holds, and an option makes it readable. */
  isUnread?: boolean;
  /** The input ends within its line. */
  isUnended?: boolean;
};

const OPEN_QUOTE = 'a quote is never closed; close it, and write a quote inside a cell as ""';
const STRAY_QUOTE = 'text follows a closing quote; write a quote inside a cell as "", or check --delimiter';
const LOST_LINES =
  "the over-long row above has a quote that is never closed, and took all lines up to this one; close the quote";

export interface RowRules {
  delimiter: string;
  maxRecord: number;
  fits(cells: string[]): boolean;
}

export function parseRow({ bytes, line, fault, isUnended }: Row, rules: RowRules): ParsedRow {
  if (fault === "long") {
    return { error: tooLong(rules.maxRecord), text: excerpt(bytes), line, isUnread: true };
  }
  if (fault === "lost lines") return { error: LOST_LINES, text: "", line };
  const exact = exactText(bytes);
  if (exact === undefined) return { error: NOT_UTF8, text: roughText(bytes), line, isUnread: true };
  const text = withoutByteOrderMark(exact);
  if (fault === "open quote") return { error: OPEN_QUOTE, text, line };
  if (isWatermarkLine(text)) return { text, line };
  const cells = fault ? cellsDespiteQuotes(text, rules) : parseCells(text, rules.delimiter);
  return cells ? { text, line, cells, isUnended } : { text, line, error: STRAY_QUOTE };
}

export function isWatermark({ cells, error }: ParsedRow): boolean {
  return !cells && !error;
}

function cellsDespiteQuotes(text: string, { delimiter, fits }: RowRules): string[] | undefined {
  if (/[\r\n]/.test(text)) return undefined;
  // Many programs write tab-separated text with no quoting at all, where a quote is an ordinary character.
  return delimiter === "\t" ? text.split("\t") : parseUndoubled(text, delimiter, fits);
}
