// Finds the sinks that a job names.

import type { Job, SinkAddress } from "../job.ts";

/** The files of `split --by` are not among them, as the input decides their names. */
export function sinksOf({ operation, output, late, bad }: Job): SinkAddress[] {
  const routes = operation.kind === "split"
    ? operation.routes
    : operation.kind === "process"
    ? operation.sides
    : [];
  return [output, late, bad, ...routes.map(({ to }) => to)].filter((sink) => sink !== undefined);
}
