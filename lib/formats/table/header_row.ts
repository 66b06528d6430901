// What the header of a table looks like. Detection needs this without loading the CSV decoder.

/** In the order of preference where several fit. A comma is last because it is the commonest inside cells. */
export const DELIMITERS = ["\t", ";", "|", ","];

/** The most rows that may stand above a header. */
export const MAX_TITLES = 30;

/** A number, an amount, a date or a time of day. */
const DATA = /^\s*[-+(]?[$€£]?\d[\d\s.,:/+TZ%)€-]*$/;
const YEAR = /^\s*(?:19|20)\d\d\s*$/;

/** Names hold no data, except that years may follow a first name. */
export function looksLikeNames(cells: string[]): boolean {
  return cells.every((cell, at) => !DATA.test(cell) || (at > 0 && YEAR.test(cell)));
}

/** The delimiter in Excel's `sep=;` line. */
export function declaredDelimiter(row: string): string | undefined {
  return /^"?sep=([^"])"?[,;\t]*$/i.exec(row)?.[1];
}
