// Goes over the XML of a sheet before the library does, to measure it and to even out what the library misreads.

export interface Grid {
  xml: string;
  /** The rectangle from A1 to the last value, all of which the library holds. */
  cells: number;
  /** The first cell with a formula that was saved without its value. */
  unsaved?: string;
}

const TAG = /<((?:[^\s<>/]+:)?(row|c))(?=[\s/>])((?:[^<>"']|"[^<"]*"|'[^<']*')*)>/g;
const PLACE = /\sr\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
/** The library drops an error such as `#N/A`, and reads an ISO date in the machine's zone. Both are text already. */
const TEXT_TYPES = /\st\s*=\s*["'][ed]["']/;
const FORMULA_ALONE =
  /\s*<(?:\w+:)?f\b[^<>]*(?:\/>|>[^<]*<\/[^<>]*>)\s*(?:<(?:\w+:)?v\s*(?:\/>|><\/[^<>]*>)\s*)?<\//y;
const MAX_ROW = 2 ** 20;
const MAX_COLUMN = 2 ** 14;

/** Gives each row and cell its place, which a writer may leave out and the library needs. */
export function surveyGrid(source: string): Grid {
  const last = { row: 0, column: 0 };
  let [row, column] = [0, 0];
  let unsaved: string | undefined;

  const xml = source.replace(
    TAG,
    (tag: string, name: string, kind: string, attributes: string, at: number) => {
      let stated = "";
      const others = attributes.replace(PLACE, (_, double, single) => (stated = double ?? single, ""));
      const [, letters, digits] = /^([A-Z]*)(\d*)$/.exec(stated) ?? [];
      if (kind === "row") [row, column] = [digits ? Number(digits) : row + 1, 0];
      else [row, column] = [digits ? Number(digits) : row, letters ? columnNumber(letters) : column + 1];
      if (row > MAX_ROW || column > MAX_COLUMN) throw new Error("a cell lies outside its sheet");
      if (kind === "row") return `<${name} r="${row}"${others}>`;

      const place = `${columnLetters(column)}${row}`;
      if (!others.endsWith("/")) {
        last.row = Math.max(last.row, row);
        last.column = Math.max(last.column, column);
        FORMULA_ALONE.lastIndex = at + tag.length;
        // A formula whose value is an empty text has the type "str".
        if (FORMULA_ALONE.test(source) && !others.includes("str")) unsaved ??= place;
      }
      return `<${name} r="${place}"${others.replace(TEXT_TYPES, ' t="str"')}>`;
    },
  );
  return { xml, cells: last.row * last.column, unsaved };
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}

function columnLetters(number: number): string {
  return number === 0
    ? ""
    : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + (number - 1) % 26);
}
