// What has no counterpart on Flink. Each refusal names the thing and the way round it.

import { UsageError } from "../errors.ts";
import type { InputSpec, Job, Operation } from "../job.ts";
import { MAX_DIGITS } from "./numbers.ts";

const RUN_LOCALLY = "run this command without --flink";
const CONVERT = "convert the input to NDJSON with weir union first";

export function refusal(what: string, why: string, remedy: string): UsageError {
  return new UsageError(`${what} cannot run on Flink, ${why}; ${remedy}`);
}

export function refusalOfOperation({ kind }: Operation): UsageError {
  const noJavaScript = "which has no JavaScript";
  switch (kind) {
    case "split":
      return refusal("split --when", noJavaScript, `use split --by FIELD, or ${RUN_LOCALLY}`);
    case "process":
      return refusal("connect --process", noJavaScript, RUN_LOCALLY);
    case "connect":
      return refusal("connect", "where results have no order", `use union --tag FIELD, or ${RUN_LOCALLY}`);
    case "reconcile":
      return refusal(
        "reconcile with --between or --within",
        "as SQL cannot make each pair depend on the pairs before it",
        `drop the bounds, use interval-join --how full, or ${RUN_LOCALLY}`,
      );
    default:
      return refusal(kind, "being a local tool", RUN_LOCALLY);
  }
}

export function refuseOptions(job: Job): void {
  const { operation, settings } = job;
  const onResults = (flag: string) =>
    `drop it, then run cat DIR/part-* | weir union ${flag} … on the results`;
  const finished = "which reads finished files";
  const options: [given: unknown, flag: string, why: string, remedy: string][] = [
    [job.where, "--where", "which has no JavaScript", onResults("--where")],
    [job.select, "--select", "which has no JavaScript", onResults("--select")],
    [
      job.zone,
      "--tz",
      "where times and windows are in UTC",
      `shift windows with --offset, or ${RUN_LOCALLY}`,
    ],
    [job.maxJump, "--max-jump", "where no record moves a watermark", "drop it"],
    [job.idle, "--idle", finished, "drop it"],
    [job.emitWatermarks, "--emit-watermarks", "where results have no order", "drop it"],
    [settings.follow, "--follow", finished, `drop it, or ${RUN_LOCALLY}`],
    [settings.reconnect, "--reconnect", finished, "drop it"],
    [settings.drain, "--drain", "where a signal cancels the job", "drop it"],
    [settings.checkpoint, "--checkpoint", "which restarts failed tasks by itself", "drop it"],
  ];
  for (const [given, flag, why, remedy] of options) {
    if (given !== undefined && given !== false) throw refusal(flag, why, remedy);
  }
  job.inputs.forEach(refuseInputOptions);
  if (
    operation.kind === "reconcile" && operation.tolerance.split(".").some(({ length }) => length > MAX_DIGITS)
  ) {
    const why = `where numbers have at most ${MAX_DIGITS} digits on either side of the point`;
    throw refusal(`--tolerance ${operation.tolerance}`, why, "round it");
  }
}

function refuseInputOptions(input: InputSpec): void {
  const extension = input.source.kind === "path"
    ? /\.(csv|tsv)(\.gz)?$/i.exec(input.source.path)?.[1]
    : undefined;
  const format = input.format ?? extension?.toLowerCase() ?? (input.columns ? "text" : "ndjson");
  if (format !== "ndjson") throw refusal(`${input.name}, as ${format},`, "where inputs are NDJSON", CONVERT);
  if (input.delimiter !== undefined) throw refusal("--delimiter", "where inputs are NDJSON", CONVERT);
  if (input.encoding !== undefined && new TextDecoder(input.encoding).encoding !== "utf-8") {
    throw refusal(`--encoding ${input.encoding}`, "where inputs are UTF-8", CONVERT);
  }
  if (input.time === "@now") throw refusal("--time @now", "which reads finished files", "name a time field");
  if (input.timeFormat !== undefined) {
    throw refusal("--time-format", "where times are numbers or ISO 8601", RUN_LOCALLY);
  }
}
