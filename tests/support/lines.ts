// NDJSON to and from values.

export const linesOf = (text) => text.split("\n").slice(0, -1);
export const valuesOf = (text) => linesOf(text).map((line) => JSON.parse(line));

/** A string is taken as a line that is already spelled. */
export const ndjson = (...records) =>
  records.map((record) => `${typeof record === "string" ? record : JSON.stringify(record)}\n`).join("");
