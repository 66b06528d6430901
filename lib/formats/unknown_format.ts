// What to tell someone whose text is of no known format.

import type { InputSpec } from "../job.ts";
import { DELIMITERS } from "./header_row.ts";

export const OTHER_WAYS = "read whole lines with --format text, or part them with --columns or --pattern";

const EXAMPLE_LENGTH = 60;
const NAMES = "abcdefgh";
/** By how the bytes start, as `roughText` shows them. */
const OTHER_FILES: [start: RegExp, advice: string][] = [
  [/^BZh\d1AY/, "it is compressed with bzip2; unpack it through a pipe, as in <(bzcat FILE)"],
  [/^\uFFFD7zXZ/, "it is compressed with xz; unpack it through a pipe, as in <(xzcat FILE)"],
  [/^\(\uFFFD\/\uFFFD/, "it is compressed with zstd; unpack it through a pipe, as in <(zstdcat FILE)"],
  [/^%PDF-/, "it is a PDF; export the data as CSV or xlsx"],
  [/^\uFFFD\uFFFD\cQ/, "it is a workbook in Excel's old xls format; save it as xlsx or CSV"],
  [/^(?:[^\0]\0){4}/, "it seems to be UTF-16 without a byte-order mark; give --encoding utf-16le"],
  [/^(?:\0[^\0]){4}/, "it seems to be UTF-16 without a byte-order mark; give --encoding utf-16be"],
];

export function unknownFormat({ name }: InputSpec, firstLine: string): string {
  const other = OTHER_FILES.find(([start]) => start.test(firstLine));
  if (other) return `${name}: ${other[1]}`;
  const start = firstLine.slice(0, EXAMPLE_LENGTH).toWellFormed();
  const example = JSON.stringify(start.length < firstLine.length ? `${start}…` : start);
  return `${name}: ${example} is not JSON, the header of a table or a line of a known log; name its fields ` +
    `with ${columnsFlags(firstLine)} or with --pattern REGEX, or read whole lines with --format text`;
}

/** Flags that would read this line. */
function columnsFlags(line: string): string {
  const words = line.trim().split(/\s+/).length;
  const delimiter = DELIMITERS.find((it) => line.includes(it) && line.split(it).length >= words);
  const count = Math.min(delimiter === undefined ? words : line.split(delimiter).length, NAMES.length);
  const columns = `--columns ${[...NAMES.slice(0, count)]}`;
  return delimiter === undefined || delimiter === "\t" ? columns : `${columns} --delimiter '${delimiter}'`;
}
