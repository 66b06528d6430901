// Which format each sink of a job has.

import type { Job, OutputFormat, SinkAddress } from "../../job.ts";

const BY_EXTENSION = /\.(csv|tsv|xlsx)(?:\.gz)?$/i;
const NOT_WRITTEN = /\.(xls|ods|parquet|(?:csv|tsv|ndjson|jsonl?)\.(?:zip|zst))$/i;

export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** Only these have a choice of format. The files of `split --by` stand here as their template. */
export function resultSinksOf({ operation, output }: Job): SinkAddress[] {
  if ("routes" in operation) return [output, ...operation.routes.map(({ to }) => to)];
  return "template" in operation ? [output, { kind: "path", path: operation.template }] : [output];
}

export function formatOf({ outputFormat }: Job, sink: SinkAddress): OutputFormat {
  const extension = sink.kind === "path" ? BY_EXTENSION.exec(sink.path)?.[1] : undefined;
  return outputFormat ?? extension?.toLowerCase() as OutputFormat | undefined ?? "ndjson";
}

export function writesTables(job: Job): boolean {
  return job.outputDelimiter !== undefined ||
    resultSinksOf(job).some((sink) => formatOf(job, sink) !== "ndjson");
}

/** Warnings for the sinks whose names promise a format that they will not have. */
export function misleadingNames(job: Job): string[] {
  if (job.outputFormat !== undefined) return [];
  return resultSinksOf(job).flatMap((sink) => {
    const match = sink.kind === "path" ? NOT_WRITTEN.exec(sink.path) : null;
    if (match === null) return [];
    return `${match.input}: it will hold plain NDJSON, as weir does not write ${match[0]}; ` +
      "name it .csv, .tsv or .xlsx, or confirm with --output-format ndjson";
  });
}
