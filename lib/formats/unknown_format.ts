// What to tell someone whose text is of no known format.

import type { InputSpec } from "../job.ts";
import { example } from "./faults.ts";
import { hasContainerPrefix } from "./logs/container_line.ts";
import { DELIMITERS } from "./table/header_row.ts";

export const OTHER_WAYS = "read whole lines with --format text, or part them with --columns or --pattern";

const NAMES = "abcdefgh";

export function unknownFormat({ name }: InputSpec, firstLine: string): string {
  return `${name}: ${example(firstLine)} is not JSON, the header of a table or a line of a known log; ` +
    (hasContainerPrefix(firstLine) ? "if it is a container's log add --unwrap, and " : "") +
    `name its fields with ${columnsFlags(firstLine)} or with --pattern REGEX, ` +
    "or read whole lines with --format text";
}

/** Flags that would read this line. */
function columnsFlags(line: string): string {
  const words = line.trim().split(/\s+/).length;
  const delimiter = DELIMITERS.find((it) => line.includes(it) && line.split(it).length >= words);
  const count = Math.min(delimiter === undefined ? words : line.split(delimiter).length, NAMES.length);
  const columns = `--columns ${[...NAMES.slice(0, count)]}`;
  return delimiter === undefined || delimiter === "\t" ? columns : `${columns} --delimiter '${delimiter}'`;
}
