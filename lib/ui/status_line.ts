// The one line that a run on live inputs keeps at the foot of a terminal.

import type { Job } from "../job.ts";
import type { InputReport, RunReport } from "../runtime/report.ts";
import { inputLabel } from "./text.ts";
import { TimeLabels } from "./time_labels.ts";
import { preloadingInput, slowestInput, usesTime, watermarkOf } from "./watermarks.ts";
import { rounded, tailOf, widest } from "./fitting.ts";

const SEPARATOR = " | ";

/** The watermarks are the last to go as `width` shrinks, and the least of them the very last. */
export function statusLine(job: Job, report: RunReport, recordRate: number, width: number): string {
  const { inputs, watermark = -Infinity } = report;
  const total = (name: "records" | "late" | "bad") => inputs.reduce((sum, input) => sum + input[name], 0);
  const losses = (["late", "bad"] as const).flatMap((kind) =>
    total(kind) ? `${rounded(total(kind))} ${kind}` : []
  );
  const [read, held, written] = [
    `${rounded(total("records"))} read`,
    `${rounded(report.held)} held`,
    `${rounded(report.results)} written`,
  ];
  const rate = recordRate >= 10 ? [`${rounded(recordRate)}/s`] : [];
  const counts = [[read, ...rate, held, written, ...losses], [held, written, ...losses], losses]
    .map((parts) => parts.join(", "));

  const preloading = preloadingInput(job, report);
  if (preloading) {
    return widest(width, [[`preloading ${briefName(preloading.name, 32)} until it ends`, read]], SEPARATOR);
  }

  const labels = new TimeLabels([watermark, ...inputs.map(watermarkOf)], job.zone);
  const timeOf = (time: number): string => time === -Infinity ? "none" : labels.of(time);
  const stateOf = (input: InputReport): string => {
    if (input.state === "ended") return "ended";
    const position = job.inputs[inputs.indexOf(input)]!.time === undefined
      ? `${rounded(input.records)} read`
      : timeOf(input.watermark);
    return input.state === "idle" ? `${position} idle` : position;
  };
  const states = (shown: InputReport[], nameWidth: number): string =>
    shown.map((input) => `${briefName(input.name, nameWidth)} ${stateOf(input)}`).join(", ");

  const isAlone = inputs.length === 1;
  const least = usesTime(job) &&
    (isAlone ? `watermark ${stateOf(inputs[0]!)}` : `least watermark ${timeOf(watermark)}`);
  const [long, short] = [32, 12].map((nameWidth) => !isAlone && states(inputs, nameWidth));
  const slowest = inputs[slowestInput(job, report) ?? -1];
  return widest(width, [
    ...[long, short].flatMap((each) => counts.slice(0, 2).map((count) => [least, each, count])),
    [least, short, counts[2]],
    [least, short],
    [least, slowest && `slowest ${states([slowest], 12)}`, counts[2]],
    [least || counts[1]],
  ], SEPARATOR);
}

/** Of a socket's address, the port is what tells it from the others. */
function briefName(name: string, width: number): string {
  return name.length > width && /^(listen|tcp):\/\/.*:\d+$/.test(name)
    ? name.slice(name.lastIndexOf(":"))
    : tailOf(inputLabel(name), width);
}
