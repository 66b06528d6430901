// One whole row of CSV to its cells. A library for this would add a third to the start-up of every run on a table.

/** Undefined if the quotes are not as RFC 4180 wants them. Blanks after a closing quote are dropped. */
export function parseCells(row: string, delimiter: string): string[] | undefined {
  if (!row.includes('"')) return row.split(delimiter);
  const cells: string[] = [];
  for (let start = 0; start <= row.length;) {
    const isQuoted = row[start] === '"';
    const unquoted = isQuoted ? afterClosingQuote(row, start) : start;
    if (unquoted < 0) return undefined;
    const next = row.indexOf(delimiter, unquoted);
    const rest = row.slice(unquoted, next < 0 ? row.length : next);
    if (rest.includes("\n") || (isQuoted && rest.trim() !== "")) return undefined;
    cells.push(isQuoted ? row.slice(start + 1, unquoted - 1).replaceAll('""', '"') : rest);
    start = unquoted + rest.length + delimiter.length;
  }
  return cells;
}

/** -1 if the quote is never closed. */
function afterClosingQuote(row: string, opening: number): number {
  let quote = row.indexOf('"', opening + 1);
  while (quote >= 0 && row[quote + 1] === '"') quote = row.indexOf('"', quote + 2);
  return quote < 0 ? -1 : quote + 1;
}
