// Parts of DuckDB's queries. Records are read and spliced as text, which is about twice as fast as typed columns
// that are written as JSON. Every reader is told its columns, so that it need not sample the file.

import type { Dataset } from "./generate.ts";

/** Names and their SQL types. */
type Columns = Record<string, string>;

export const MONEY = "DECIMAL(18,2)";

/** NDJSON with each `line` as it was written, beside the fields asked for. */
export function lines(dataset: Dataset, fields: Columns): string {
  return `(SELECT line, unnest(json_transform(line, '${JSON.stringify(fields)}')) FROM ${text(dataset)})`;
}

/** Any file, as its `line`s. */
export function text({ file }: Dataset): string {
  return `read_csv('${file}', columns = {line: 'VARCHAR'}, delim = e'\\x01', quote = '', escape = '',
    header = false, auto_detect = false)`;
}

/** Only some fields of NDJSON. */
export function fields({ file }: Dataset, columns: Columns): string {
  return `read_ndjson('${file}', columns = ${struct(columns)})`;
}

/** CSV, whose columns are text unless they are in `types`. */
export function table({ file, header }: Dataset, types: Columns = {}): string {
  const delimiter = header!.includes(";") ? ";" : ",";
  const columns = Object.fromEntries(
    header!.split(delimiter).map((name) => [name, types[name] ?? "VARCHAR"]),
  );
  const german = ", decimal_separator = ',', thousands = '.', timestampformat = '%d.%m.%Y %H:%M:%S'";
  return `read_csv('${file}', columns = ${struct(columns)}, delim = '${delimiter}', quote = '"', escape = '"',
    header = true, auto_detect = false${delimiter === ";" ? german : ""})`;
}

function struct(columns: Columns): string {
  return `{${Object.entries(columns).map(([name, type]) => `"${name}": '${type}'`).join(", ")}}`;
}

/** A JSON object. Each value is the arguments of a `concat` that gives its JSON text. */
export function object(members: Record<string, string>): string {
  const parts = Object.entries(members).map(([name, value], index) =>
    `'${index === 0 ? "{" : ","}"${name}":', ${value}`
  );
  return `concat(${parts.join(", ")}, '}')`;
}

/** Text that needs no escapes, as a JSON string. */
export const quoted = (text: string): string => `'"', ${text}, '"'`;
export const array = (...items: string[]): string => `'[', ${items.join(", ',', ")}, ']'`;
export const orNull = (value: string): string => `coalesce((${value})::VARCHAR, 'null')`;

/** A sum of `MONEY` without trailing zeros, as weir spells it. */
export const sumOf = (amount: string): string => `rtrim(rtrim(sum(${amount})::VARCHAR, '0'), '.')`;

/** The start of the tumbling window that holds a time. */
export const startOf = (time: string, length: number): string => `${time} // ${length} * ${length}`;

/** The members that weir gives a window's result. */
export function windowAt(start: string, length: number): Record<string, string> {
  return { ts: `${start} + ${length - 1}`, start, end: `${start} + ${length}` };
}
