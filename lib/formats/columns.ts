// From the cells of a row to a JSON object. The text is built directly, because a JavaScript object would
// reorder names that are integers and swallow `__proto__`.

export class Columns {
  /** The cells that a row must have. The columns after them have no name, as after a trailing delimiter. */
  readonly required: number;
  /** The members' names. */
  readonly names: string[];
  /** For each column, the JSON text before its value. */
  readonly #prefixes: string[];

  constructor(readonly header: string[]) {
    this.required = widthOf(header);
    this.names = distinctNames(header);
    this.#prefixes = this.names.map((name, at) => `${at === 0 ? "" : ","}${JSON.stringify(name)}:`);
  }

  fits(cells: string[]): boolean {
    for (let at = this.header.length; at < cells.length; at++) if (!isBlank(cells[at]!)) return false;
    return cells.length >= this.required;
  }

  /** Takes cells that fit. Those of trailing columns without a name are left out when empty. */
  toJson(cells: string[]): string {
    let json = "{";
    for (let at = 0; at < cells.length && at < this.#prefixes.length; at++) {
      if (at < this.required || cells[at] !== "") json += this.#prefixes[at] + JSON.stringify(cells[at]);
    }
    return `${json}}`;
  }
}

export function isBlank(cell: string): boolean {
  return cell.trim() === "";
}

export function countFilled(cells: string[]): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** The cells up to the last one that is not blank. */
export function widthOf(cells: string[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** An empty name becomes `column3`, by its place, and a second `id` becomes `id_2`. */
function distinctNames(header: string[]): string[] {
  const taken = new Set(header);
  const uses = new Map<string, number>();
  return header.map((given, at) => {
    const stem = isBlank(given) ? `column${at + 1}` : given;
    let use = (uses.get(stem) ?? 0) + 1;
    let name = use === 1 ? stem : `${stem}_${use}`;
    if (name !== given) {
      while (taken.has(name)) name = `${stem}_${++use}`;
      taken.add(name);
    }
    // A made-up name must not use up the first turn of a column that really has it.
    if (stem === given) uses.set(stem, use);
    return name;
  });
}
