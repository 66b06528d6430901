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

/**
 * For a row of one line whose writer has not doubled the quotes inside its quoted cells, as in `"Shop "Mill" Ltd"`.
 * Gives the cells if exactly one reading `fits`.
 */
export function parseUndoubled(
  row: string,
  delimiter: string,
  fits: (cells: string[]) => boolean,
): string[] | undefined {
  const readings = [false, true].map((inPairs) => splitAtOuterQuotes(row, delimiter, inPairs))
    // An odd quote in the first cell is rather where a row was cut off, and the next one written over its end.
    .filter((cells) => cells !== undefined && hasPairedQuotes(cells[0]!) && fits(cells));
  return new Set(readings.map((cells) => JSON.stringify(cells))).size === 1 ? readings[0] : undefined;
}

/** A quoted cell ends at a quote before a delimiter or the row's end; with `inPairs`, once those inside it pair up. */
function splitAtOuterQuotes(row: string, delimiter: string, inPairs: boolean): string[] | undefined {
  const pieces = row.split(delimiter);
  const cells: string[] = [];
  for (let at = 0; at < pieces.length;) {
    const first = at++;
    if (pieces[first]![0] !== '"') {
      if (pieces[first]!.includes('"')) return undefined;
      cells.push(pieces[first]!);
      continue;
    }
    let isPaired = hasPairedQuotes(pieces[first]!);
    const isClosed = (): boolean =>
      pieces[at - 1]!.endsWith('"') && (at - 1 > first || pieces[first]!.length > 1);
    while (!isClosed() || (inPairs && !isPaired)) {
      if (at === pieces.length) return undefined;
      isPaired = isPaired === hasPairedQuotes(pieces[at++]!);
    }
    cells.push(pieces.slice(first, at).join(delimiter).slice(1, -1));
  }
  return cells;
}

function hasPairedQuotes(text: string): boolean {
  return text.split('"').length % 2 === 1;
}
