// inspect: reads one input to its end, or until a signal, and writes one object that describes it.

import { RunError } from "../errors.ts";
import type { InputSpec, Job } from "../job.ts";
import { Arena } from "../record/arena.ts";
import { Entries } from "../record/entries.ts";
import { BAD, END, listFields, RECORD } from "../record/line_reader.ts";
import { DeadLetters } from "../runtime/dead_letters.ts";
import { OrderedSideOutput } from "../runtime/ordered_side_output.ts";
import { Pacer } from "../runtime/pacer.ts";
import type { BatchReader } from "../runtime/read/batch_reader.ts";
import { Scanning } from "../runtime/read/scanning.ts";
import { Sources } from "../runtime/read/sources.ts";
import type { InputReport, Observer, Outcome } from "../runtime/report.ts";
import { Outputs } from "../runtime/write/outputs.ts";
import { listSinks } from "../runtime/write/sink_list.ts";
import { describe, type Description } from "./description.ts";
import { FooterWatch } from "./footer.ts";
import { Survey } from "./survey.ts";

export async function inspect(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
): Promise<{ outcome: Outcome; description: Description }> {
  const sinks = await listSinks(job);
  // The survey reads times itself, because a record without one is not bad here.
  const spec = job.inputs[0]!;
  const untimed = { ...job, inputs: [{ ...spec, time: undefined }] };
  using sources = new Sources(untimed, observer, signal, {});
  await sources.openAll();
  using pacer = new Pacer(signal);
  const entries = new Entries(new Arena());
  const outputs = await Outputs.open(job, sinks, {
    entries,
    keep: undefined,
    warn: (text) => observer.warn(text),
    wake: pacer.wake,
  });
  using scanning = new Scanning(untimed, sources, entries, pacer.wake);
  const { batches, lines } = scanning.forRecords(0, { offset: 0 });
  const footer = new FooterWatch(spec.skipFooter);
  batches.onWarning = (text) => {
    footer.noteWarning(text);
    observer.warn(text);
  };
  const deadLetters = new DeadLetters(
    job,
    observer,
    (sink) => new OrderedSideOutput(outputs.at(sink), undefined),
  );
  const counts = deadLetters.counts[0]!;
  const survey = new Survey(job, sources.opened[0]!.kind === "stored");
  const report = () => {
    const input = inputReport(spec, survey, counts.bad, batches);
    return { phase: "running" as const, inputs: [input], results: outputs.results, held: 0 };
  };
  observer.started(report);

  try {
    while (!batches.ended) {
      if (signal.aborted) batches.pause();
      const batch = batches.take();
      if (batch === undefined) {
        if (signal.aborted) break;
        if (!batches.ended) await pacer.wait();
        continue;
      }
      lines.open(batch);
      for (let kind = lines.next(); kind !== END; kind = lines.next()) {
        if (kind === BAD) {
          deadLetters.badLine({ input: 0, line: lines.line, ordinal: ++counts.seen }, lines.fault);
          footer.noteBad(lines.fault.error);
        }
        if (kind !== RECORD) continue;
        footer.noteRecord();
        counts.seen++;
        counts.records++;
        survey.add(entries.arena.bytes, entries.textStart(lines.entry));
      }
      batches.finish();
      entries.arena.sweep();
      await outputs.flush();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    }
    deadLetters.refuseIfAllBad(0);
    deadLetters.reportWithheld();
    const { place: { format }, summary } = batches;
    const description = describe(spec, survey, { format, summary, bad: counts.bad, footer });
    refuseUnusableTime(spec, description);
    const doubt = doubtAboutTime(survey, description);
    if (doubt !== undefined) observer.warn(`${spec.name}: ${doubt}`);
    outputs.at(job.output).putLine(JSON.stringify(description));
    outputs.results++;
    await outputs.end();
    return { outcome: { ...report(), ending: signal.aborted ? "stopped" : "finished" }, description };
  } finally {
    await outputs.close();
  }
}

function refuseUnusableTime({ name, time: field }: InputSpec, { time, records, fields }: Description): void {
  if (field === undefined || records === 0 || time!.unit !== null) return;
  const cause = time!.error ??
    `no record has it (${listFields(Object.keys(fields))}); name the right one with --time`;
  throw new RunError(`${name}: time field ${JSON.stringify(field)}: ${cause}`);
}

function doubtAboutTime(survey: Survey, { time, header_line }: Description): string | undefined {
  // The flags leave such a time out, as either pattern could be a wrong guess.
  if (time?.formats) return `time field ${JSON.stringify(time.field)}: ${time.error}`;
  return survey.time(header_line !== undefined)?.verdict.reading.times.takeWarning(1);
}

function inputReport({ name }: InputSpec, survey: Survey, bad: number, batches: BatchReader): InputReport {
  const { header, skipped, filtered } = batches.summary;
  const disorder = survey.time(header !== undefined)?.verdict.reading.disorder;
  return {
    name,
    records: survey.records,
    late: 0,
    bad,
    keyless: 0,
    skipped,
    filtered,
    maxDisorder: disorder?.largest ?? 0,
    minTime: disorder?.min ?? Infinity,
    maxTime: disorder?.max ?? -Infinity,
    watermark: -Infinity,
    hasOwnWatermarks: false,
    state: "active",
    bytesRead: batches.place.offset,
  };
}
