// inspect: reads one input to its end, or until a signal, and writes one object that describes it.

import { RunError } from "../errors.ts";
import type { InputSpec, Job, SinkAddress } from "../job.ts";
import { Arena } from "../record/arena.ts";
import { Entries } from "../record/entries.ts";
import { listFields } from "../record/line_reader.ts";
import { Origins } from "../record/origins.ts";
import { DeadLetters } from "../runtime/dead_letters.ts";
import { OrderedSideOutput } from "../runtime/ordered_side_output.ts";
import { Pacer } from "../runtime/pacer.ts";
import { openPart } from "../runtime/read/open_part.ts";
import { PartWarnings } from "../runtime/read/part_warnings.ts";
import { Scanning } from "../runtime/read/scanning.ts";
import { Sources } from "../runtime/read/sources.ts";
import type { InputReport, Observer, Outcome } from "../runtime/report.ts";
import { Outputs } from "../runtime/write/outputs.ts";
import { listSinks } from "../runtime/write/sink_list.ts";
import type { Description } from "./description.ts";
import { describeParts } from "./many_parts.ts";
import { type Figures, PartSurvey } from "./part_survey.ts";

export async function inspect(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
): Promise<{ outcome: Outcome; description: Description }> {
  const sinks = await listSinks(job);
  // The survey reads times itself, because a record without one is not bad here.
  const spec = job.inputs[0]!;
  const untimed = { ...job, inputs: [{ ...spec, time: undefined }] };
  using pacer = new Pacer(signal);
  using sources = new Sources(untimed, observer, pacer, {});
  await sources.openAll();
  const source = sources.all[0]!;
  const entries = new Entries(new Arena(), new Origins(sources.all));
  const outputs = await Outputs.open(job, sinks, {
    entries,
    keep: undefined,
    warn: (text) => observer.warn(text),
    wake: pacer.wake,
  });
  using scanning = new Scanning(untimed, {}, entries, pacer.wake);
  const sideOutputOf = (sink: SinkAddress) => new OrderedSideOutput(outputs.at(sink), undefined);
  const deadLetters = new DeadLetters(job, observer, entries.origins, sideOutputOf);
  const warnings = new PartWarnings((text) => observer.warn(text));
  const surveys: PartSurvey[] = [];
  const report = () => {
    const input = inputReport(spec, surveys);
    return { phase: "running" as const, inputs: [input], results: outputs.results, held: 0 };
  };
  observer.started(report);

  try {
    const isWhole = source.mostParts === 1;
    let { time } = spec;
    for (const [index, part] of source.parts.entries()) {
      using opened = await openPart({ input: 0, isWhole }, part);
      const warn = (text: string): void => warnings.add(part.spec.name, text);
      const survey = new PartSurvey({ ...part.spec, time }, job.zone, opened, scanning, warn);
      surveys.push(survey);
      await survey.read(part, index * entries.origins.rangeOf(0), { deadLetters, outputs, pacer });
      // Other commands take one field for all parts.
      if (!isWhole && survey.description.time?.unit) time ??= survey.description.time.field;
      if (signal.aborted) break;
    }
    deadLetters.refuseIfAllBad(0);
    deadLetters.reportWithheld();
    const description = isWhole
      ? surveys[0]!.description
      : describeParts(spec, surveys.map(({ spec, description }) => [spec.name, description]));
    refuseUnusableTime(spec, description);
    for (const { spec: { name }, doubt } of surveys) if (doubt) warnings.add(name, `${name}: ${doubt}`);
    outputs.at(job.output).putLine(JSON.stringify(description));
    outputs.results++;
    await outputs.end();
    return { outcome: { ...report(), ending: signal.aborted ? "stopped" : "finished" }, description };
  } finally {
    await outputs.close();
  }
}

function refuseUnusableTime({ name, time: field }: InputSpec, { time, records, fields }: Description): void {
  if (field === undefined || records === 0 || time?.unit) return;
  const cause = time?.error ??
    `no record has it (${listFields(Object.keys(fields))}); name the right one with --time`;
  throw new RunError(`${name}: time field ${JSON.stringify(field)}: ${cause}`);
}

function inputReport({ name }: InputSpec, surveys: readonly PartSurvey[]): InputReport {
  const figures = surveys.map((survey) => survey.figures);
  const sum = (name: keyof Figures): number => figures.reduce((sum, each) => sum + each[name], 0);
  const most = (name: keyof Figures, least: number): number =>
    figures.reduce((most, each) => Math.max(most, each[name]), least);
  return {
    name,
    records: sum("records"),
    late: 0,
    bad: sum("bad"),
    keyless: 0,
    skipped: sum("skipped"),
    filtered: sum("filtered"),
    maxDisorder: most("maxDisorder", 0),
    minTime: figures.reduce((least, { minTime }) => Math.min(least, minTime), Infinity),
    maxTime: most("maxTime", -Infinity),
    watermark: -Infinity,
    hasOwnWatermarks: false,
    state: "active",
    bytesRead: sum("bytesRead"),
  };
}
