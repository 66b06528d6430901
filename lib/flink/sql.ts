// Pieces of Flink SQL. Whatever the user typed enters a statement through `literal` and in no other way.

/** An expression or a statement. */
export type Sql = string;

export function literal(text: string): Sql {
  const quoted = text.replaceAll("'", "''");
  if (/^[ -~]*$/.test(text)) return `'${quoted}'`;
  const escape = (unit: string) => `\\${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `U&'${quoted.replace(/[^ -~]|\\/g, escape)}'`;
}

export const NUL = literal("\0");

/** Whole milliseconds, typed so that arithmetic on them cannot overflow an INT. */
export function bigint(value: number): Sql {
  return `CAST(${value} AS BIGINT)`;
}

export function asText(value: Sql): Sql {
  return `CAST(${value} AS STRING)`;
}

/** Lazy, unlike Flink's IF and COALESCE. A branch is a condition and its value. */
export function cases(branches: [Sql, Sql][], otherwise?: Sql): Sql {
  const whens = branches.map(([condition, value]) => `WHEN ${condition} THEN ${value}`).join(" ");
  return `CASE ${whens}${otherwise === undefined ? "" : ` ELSE ${otherwise}`} END`;
}

/** Patterns are Java's. */
export function matches(text: Sql, pattern: string): Sql {
  return `REGEXP(${text}, ${literal(pattern)})`;
}

/** The first group of the first match, or NULL. REGEXP_EXTRACT would compile the pattern for every row. */
export function captured(text: Sql, pattern: string): Sql {
  return `REGEXP_EXTRACT_ALL(${text}, ${literal(pattern)}, 1)[1]`;
}

/**
 * Adds columns to the rows of `from`, step by step; a step may use the columns of earlier ones.
 * Flink merges nested SELECTs and then evaluates an expression again wherever its column is used.
 * A join with a one-row array is not merged, so each is evaluated once.
 */
export function withColumns(from: Sql, steps: Record<string, Sql>[]): Sql {
  return steps.filter((step) => Object.keys(step).length > 0).reduce((rows, step, index) => {
    const values = Object.values(step).join(",\n  ");
    // The constant keeps the element a row when it has only one other field.
    const names = [...Object.keys(step), `step_${index}`].join(", ");
    return `SELECT * FROM (${rows})\nCROSS JOIN UNNEST(ARRAY[ROW(\n  ${values}, 0\n)]) AS step (${names})`;
  }, from);
}

/** The text of a JSON object. Each value is JSON text, or NULL for `null`. */
export function jsonObject(fields: [name: string, value: Sql][]): Sql {
  const parts = fields.flatMap(([name, value], index) => [
    literal(`${index === 0 ? "{" : ","}${JSON.stringify(name)}:`),
    `COALESCE(${value}, 'null')`,
  ]);
  return `CONCAT(${parts.join(", ")}, '}')`;
}

/** A table of lines of text in files, read and written as they are. */
export function fileTable(name: string, columns: Sql, uri: string, partitionedBy?: Sql): Sql {
  return table(name, columns, { connector: "filesystem", format: "raw", path: uri }, partitionedBy);
}

export function table(
  name: string,
  columns: Sql,
  options: Record<string, string | undefined>,
  partitionedBy?: Sql,
): Sql {
  const partitions = partitionedBy ? ` PARTITIONED BY (${partitionedBy})` : "";
  const given = Object.entries(options).flatMap(([option, value]) =>
    value === undefined ? [] : [`${literal(option)} = ${literal(value)}`]
  );
  return `CREATE TEMPORARY TABLE ${name} (${columns})${partitions}\nWITH (${given.join(", ")})`;
}

/** Inserts that run as one job. */
export function statementSet(inserts: Sql[]): Sql {
  return inserts.length === 1 ? inserts[0]! : `EXECUTE STATEMENT SET BEGIN\n${inserts.join(";\n")};\nEND`;
}

export function view(name: string, query: Sql): Sql {
  return `CREATE TEMPORARY VIEW ${name} AS\n${query}`;
}
