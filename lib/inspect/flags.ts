// The flags with which other commands read an input as inspect has.

import type { InputSpec } from "../job.ts";

/** Those that the user gave to say how the text becomes records. */
export function readingFlags(spec: InputSpec): string[] {
  return [
    ...flagWords({
      "--format": spec.format,
      "--encoding": spec.encoding,
      "--sheet": spec.sheet,
      "--delimiter": spec.delimiter,
      "--header-line": spec.headerLine,
      "--columns": spec.columns?.join(","),
      "--skip-footer": spec.skipFooter,
      "--decimal-mark": spec.decimalMark,
      "--records": spec.records,
      "--pattern": spec.pattern,
    }),
    ...spec.multiline ? ["--multiline"] : [],
    ...spec.unwrap ? ["--unwrap"] : [],
    ...(spec.prepare ?? []).flatMap((step) =>
      step.kind === "set" ? ["--set", `${step.name}=${step.expression}`] : ["--filter", step.expression]
    ),
  ];
}

/** Each flag that has a value, followed by it. */
export function flagWords(values: Record<string, string | number | undefined>): string[] {
  return Object.entries(values).flatMap(([flag, value]) => {
    if (value === undefined) return [];
    // Standing alone, a value that starts with a dash could pass for a flag.
    return String(value).startsWith("-") ? [`${flag}=${value}`] : [flag, String(value)];
  });
}
