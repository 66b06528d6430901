// One whole row of CSV to its cells.

import Papa from "npm:papaparse@5.7.2";

/** The part of Papa Parse that is used. The package has no types of its own. */
interface Parser {
  parse(text: string, baseIndex: 0, ignoreLastRow: false): { data: string[][]; errors: unknown[] };
}

const parsers = new Map<string, Parser>();

/** Undefined if the quotes are not as RFC 4180 wants them. */
export function parseCells(row: string, delimiter: string): string[] | undefined {
  if (!row.includes('"')) return row.split(delimiter);
  let parser = parsers.get(delimiter);
  if (!parser) parsers.set(delimiter, parser = new Papa.Parser({ delimiter, newline: "\n" }) as Parser);
  const { data, errors } = parser.parse(`${row}\n`, 0, false);
  // The added line break leaves one empty row behind.
  if (errors.length === 0 && data.length === 2) return data[0];
  return undefined;
}
