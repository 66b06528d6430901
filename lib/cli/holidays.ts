// The file of `--holidays`: a date on each line, which a name may follow. Lines that start with # are comments.

import { UsageError } from "../errors.ts";
import { causeOf } from "../io/failure.ts";
import { readDate } from "../time/holidays.ts";

const NAMED_DATE = /^"?([\d./-]+)"?(?:[\s,;]+[^\d\s,;].*|[\s,;]*)$/;

export function readHolidays(path: string): number[] {
  const dates = linesOf(path).flatMap((line, index) => {
    if (/^(#|[\s,;]*$)/.test(line)) return [];
    const date = readDate(line) ?? readDate(NAMED_DATE.exec(line)?.[1] ?? "");
    if (date !== undefined) return date;
    throw new UsageError(
      `--holidays: ${path}:${index + 1}: ${JSON.stringify(line.slice(0, 60))} is not a date; ` +
        "write one on each line, as in 2025-12-25, and start any other line with #",
    );
  });
  return [...new Set(dates)].sort((a, b) => a - b);
}

function linesOf(path: string): string[] {
  try {
    return Deno.readTextFileSync(path).split(/\r\n?|\n/).map((line) => line.trim());
  } catch (error) {
    throw new UsageError(`--holidays: cannot read ${path}: ${causeOf(error)}`);
  }
}
