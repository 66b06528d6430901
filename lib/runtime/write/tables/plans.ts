// What a job says about its tables: their options, the columns to expect, and what cannot be done.

import { UsageError } from "../../../errors.ts";
import type { Path } from "../../../formats/output/columns.ts";
import type { TableOptions } from "../../../formats/output/encoder.ts";
import { formatOf, resultSinksOf } from "../../../formats/output/format.ts";
import { sinkName } from "../../../io/sink_name.ts";
import { addressesOf, type Job, type SinkAddress, sinksOf } from "../../../job.ts";
import type { SinkList } from "../sink_list.ts";

const SIDES = ["left", "right"] as const;

/** Rows cannot wait for inputs that may never end, nor in a file that a checkpoint does not keep. */
export function holdsRows({ inputs, settings }: Job): boolean {
  const hasSockets = inputs.flatMap(addressesOf).some(({ source }) =>
    source.kind === "tcp" || source.kind === "listen"
  );
  return !hasSockets && !settings.follow && settings.checkpoint === undefined;
}

/** `undefined` if the sink takes NDJSON. */
export function optionsFor(job: Job, sink: SinkAddress): TableOptions | undefined {
  const format = formatOf(job, sink);
  if (format === "ndjson" || (sink.kind === "path" && sink.path === "/dev/null")) return undefined;
  const { inputs, settings } = job;
  return {
    name: sinkName(sink),
    format,
    holdsRows: holdsRows(job),
    delimiter: job.outputDelimiter,
    hasTimes: !job.traits.passesRecords && !("module" in job.operation) && job.select === undefined,
    zone: job.zone,
    hasDecimalCommas: inputs.some(({ decimalMark }) => decimalMark === ","),
    spillDir: settings.spillDir,
  };
}

export function refuseUnfitTables(job: Job, { indexOf }: SinkList): void {
  const results = resultSinksOf(job);
  const { outputDelimiter: delimiter } = job;
  if (delimiter !== undefined && !results.some((sink) => formatOf(job, sink) === "csv")) {
    throw new UsageError("--output-delimiter is for CSV; add --output-format csv, or name a .csv file");
  }
  if (delimiter !== undefined && !/^[^"']+$/.test(delimiter)) {
    throw new UsageError("--output-delimiter: it cannot be empty or hold a quote; try ';', '|' or tab");
  }
  for (const sink of results) {
    const { format, name } = optionsFor(job, sink) ?? {};
    if (format === undefined) continue;
    if (sink.kind === "kafka") {
      throw new UsageError(
        `--output-format ${format}: ${name} takes a JSON message for each result; drop it`,
      );
    }
    if (job.emitWatermarks && sink === job.output) {
      throw new UsageError(
        `--emit-watermarks: ${format} has no place for them; drop it, or add --output-format ndjson`,
      );
    }
    const isStandard = sink.kind === "stdout" || sink.kind === "stderr";
    if (format === "xlsx" && isStandard && Deno[sink.kind].isTerminal()) {
      throw new UsageError(`--output-format xlsx: ${name} is a terminal; name a file, as in -o results.xlsx`);
    }
    const sharers = sinksOf(job).filter((other) => indexOf.get(other) === indexOf.get(sink));
    if (sharers.some((other) => !results.includes(other) || formatOf(job, other) !== format)) {
      throw new UsageError(
        `${name} would hold both ${format} and another format, as late, bad and side records are always NDJSON; ` +
          "give each its own sink",
      );
    }
  }
}

/** Where the columns of each input's header stand in the results that go to `sink`. */
export function expectedPaths(job: Job, sink: SinkAddress, headers: (string[] | undefined)[]): Path[] {
  return job.inputs.flatMap(({ prepare = [] }, input) => {
    const place = placeOf(job, sink, input);
    const header = headers[input];
    if (place === undefined || header === undefined) return [];
    const added = prepare.flatMap((step) => step.kind === "set" ? step.name : []);
    return [...header, ...added].map((name) => [...place, name]);
  });
}

/** `undefined` if the input's records do not stand in those results as they are. */
function placeOf(job: Job, sink: SinkAddress, input: number): Path | undefined {
  const { operation, select, output } = job;
  const { pairsRecords, passesRecords } = job.traits;
  if (sink === output && select !== undefined) return undefined;
  if (pairsRecords) return [SIDES[input]!];
  if (operation.kind === "connect") return operation[SIDES[input]!] ? undefined : [SIDES[input]!];
  const isReshaped = "routes" in operation &&
    operation.routes.find(({ to }) => to === sink)?.as !== undefined;
  return passesRecords && !isReshaped ? [] : undefined;
}
