// What a faster reader must know to read a table's ordinary rows in the place of its decoder.

/**
 * A row is ordinary if all of this holds, and a reader may leave any row to the decoder:
 *
 * - It is one line of valid UTF-8 within the record limit, ends in LF or CRLF, and holds no other CR.
 * - It has at least `required` cells, and any past `names` are empty and unquoted. Each is either wholly in quotes,
 *   with `""` for a quote inside, or does not start with a quote. An unquoted first cell has no quote at all.
 * - Its first byte is not the start of a byte-order mark, and its first byte above a blank is not `{`.
 * - Some cell has an ASCII character above a blank, so the row is not empty.
 * - Its first cell, without its quotes, is none of `unusualFirstCells`.
 * - No cell, after its blanks, starts with eight letters of one of `UNMISTAKABLE_TOTALS`, in either case.
 * - The cell at `digitColumn`, without its quotes, starts with an ASCII digit.
 * - At least `LAST_ROWS` more such rows follow it somewhere in the input.
 *
 * Its record is `{"name":"cell",…}` with no blanks, each string as `JSON.stringify` writes it. A cell from
 * index `required` on is left out, with its name, if it is empty.
 */
export interface PlainTable {
  /** One ASCII character. */
  delimiter: string;
  /** Distinct, in the order of the cells. */
  names: string[];
  /** At least 1. */
  required: number;
  /** How the header, and each line above it, begins. They come again where files were joined. */
  unusualFirstCells: string[];
  /** A column of dates or ids, which a row of totals lacks. -1 if there is none. */
  digitColumn: number;
}

/** So many rows at the end of a table may be totals. */
export const LAST_ROWS = 8;
