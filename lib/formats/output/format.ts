// Which format each sink of a job has.

import type { Job, OutputFormat, SinkAddress } from "../../job.ts";

const BY_EXTENSION = /\.(csv|tsv|xlsx)$/i;

/** Only these have a choice of format. The files of `split --by` stand here as their template. */
export function resultSinksOf({ operation, output }: Job): SinkAddress[] {
  if (operation.kind === "split") return [output, ...operation.routes.map(({ to }) => to)];
  return operation.kind === "split-by" ? [output, { kind: "path", path: operation.template }] : [output];
}

export function formatOf({ outputFormat }: Job, sink: SinkAddress): OutputFormat {
  const extension = sink.kind === "path" ? BY_EXTENSION.exec(sink.path)?.[1] : undefined;
  return outputFormat ?? extension?.toLowerCase() as OutputFormat | undefined ?? "ndjson";
}

export function writesTables(job: Job): boolean {
  return job.outputDelimiter !== undefined ||
    resultSinksOf(job).some((sink) => formatOf(job, sink) !== "ndjson");
}
