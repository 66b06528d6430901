// A job's status in Prometheus's text format. Times are in seconds, and a figure that is unknown has no series.

import type { InputStatus, Status } from "./status.ts";

type Labels = Record<string, string | number>;
type Series = [labels: Labels, value: number | null | undefined];

const INPUT_STATES = ["active", "idle", "ended"] as const;

export function metricsOf(status: Status): string {
  const { inputs, held, checkpoints, sinks, tally = {} } = status;
  // Two inputs may have the same name, and two series must not have the same labels.
  const labelsOf = (index: number): Labels => ({ input: inputs[index]!.name, index });
  const perInput = (valueOf: (input: InputStatus) => number | null): Series[] =>
    inputs.map((input, index) => [labelsOf(index), valueOf(input)]);
  const single = (value: number | null | undefined): Series[] => [[{}, value]];
  const states = inputs.flatMap((input, index) =>
    INPUT_STATES.map((state): Series => [{ ...labelsOf(index), state }, Number(input.state === state)])
  );
  const [slowest] = inputs.filter(({ name, state }) => name === status.held_back_by && state === "active")
    .sort((a, b) => (a.watermark ?? -Infinity) - (b.watermark ?? -Infinity));

  // deno-fmt-ignore
  const families: [name: string, help: string, series: Series[]][] = [
    ["start_time_seconds", "When this run started.", single(seconds(status.started_at))],
    ["watermark_seconds", "The operator's watermark.", single(seconds(status.watermark))],
    ["input_state", "1 for the state that the input is in.", states],
    ["input_records_total", "Records read, late ones included.", perInput((it) => it.records)],
    ["input_late_records_total", "Records that were late.", perInput((it) => it.late)],
    ["input_bad_records_total", "Records that were bad.", perInput((it) => it.bad)],
    ["input_keyless_records_total", "Records without a key.", perInput((it) => it.keyless)],
    ["input_filtered_records_total", "Records that --filter dropped.", perInput((it) => it.filtered)],
    ["input_skipped_lines_total", "Lines that the format's rules passed over.", perInput((it) => it.skipped)],
    ["input_watermark_seconds", "The input's watermark.", perInput((it) => seconds(it.watermark))],
    ["input_max_time_seconds", "The largest time of any record.", perInput((it) => seconds(it.max_time))],
    ["input_connections", "Open connections of a socket.", perInput((it) => it.connections)],
    ["input_holding_back", "1 for the input that holds the watermark back.",
      perInput((it) => Number(it === slowest))],
    ["results_total", "Results written.", single(status.results)],
    ["reconciled_total", "Results of reconcile, by status.",
      Object.entries<number>(tally).map(([status, count]) => [{ status }, count])],
    ["held_records", "Records that wait in memory or on disk.", single(held.records)],
    ["held_bytes", "Memory that waiting records take.", single(held.bytes)],
    ["spilled_bytes", "Disk space that waiting records take.", single(held.spilled_bytes)],
    ["checkpoints_total", "Checkpoints that this run has saved.", single(checkpoints?.count)],
    ["last_checkpoint_time_seconds", "When the last one was saved.", single(seconds(checkpoints?.last_at))],
    ["sink_bytes_total", "Bytes that went to the sink, as NDJSON.",
      sinks.map(({ name, bytes }, index) => [{ sink: name, index }, bytes])],
    ["sink_blocked", "1 while the job waits for the sink.",
      sinks.map(({ name, blocked }, index) => [{ sink: name, index }, Number(blocked)])],
  ];
  return families.map(([name, help, series]) => family(`weir_${name}`, help, series)).join("");
}

function family(name: string, help: string, series: Series[]): string {
  const lines = series.flatMap(([labels, value]) =>
    typeof value === "number" ? `${name}${spelled(labels)} ${value}\n` : []
  );
  const type = name.endsWith("_total") ? "counter" : "gauge";
  return lines.length === 0 ? "" : `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join("")}`;
}

function spelled(labels: Labels): string {
  const pairs = Object.entries(labels).map(([name, value]) =>
    `${name}="${String(value).replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`
  );
  return pairs.length === 0 ? "" : `{${pairs}}`;
}

function seconds(time: number | null | undefined): number | null {
  return typeof time === "number" ? time / 1000 : null;
}
