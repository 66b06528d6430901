// inspect: reads one input to its end, or until a signal, and writes one object that describes it.

import { RunError } from "../errors.ts";
import type { Format, Job } from "../job.ts";
import { BAD, END, listFields, RECORD } from "../record/line_reader.ts";
import { formatDuration } from "../time/duration.ts";
import { OrderedSideOutput } from "../runtime/ordered_side_output.ts";
import { Pacer } from "../runtime/pacer.ts";
import { Scanning } from "../runtime/read/scanning.ts";
import { Sources } from "../runtime/read/sources.ts";
import type { InputReport, Observer, Outcome } from "../runtime/report.ts";
import { DeadLetters } from "../runtime/dead_letters.ts";
import { Outputs } from "../runtime/write/outputs.ts";
import { listSinks } from "../runtime/write/sink_list.ts";
import { Survey } from "./survey.ts";

export interface Description {
  format: Format | null;
  records: number;
  bad: number;
  /** For each field, how many records have it with each type. */
  fields: Record<string, Record<string, number>>;
  /** Present if there were too many fields to list. */
  more_fields?: true;
  time: TimeDescription | null;
  /** The flags with which other commands would read it live and lose nothing. */
  flags: string[];
}

export interface TimeDescription {
  field: string;
  /** `date` if the times are not numbers. */
  unit: string | null;
  min: number | null;
  max: number | null;
  max_disorder_ms: number;
  /** Records without a usable time, and why the first that had the field was one. */
  missing: number;
  error?: string;
  disorder: { out_of_orderness_ms: number; records: number; late: number }[];
}

export async function inspect(
  job: Job,
  observer: Observer,
  signal: AbortSignal,
): Promise<{ outcome: Outcome; description: Description }> {
  const sinks = await listSinks(job);
  // The survey reads times itself, because a record without one is not bad here.
  const untimed = { ...job, inputs: [{ ...job.inputs[0]!, time: undefined }] };
  using sources = new Sources(untimed, observer, signal, {});
  await sources.openAll();
  using pacer = new Pacer(signal);
  const outputs = await Outputs.open(job, sinks, {
    keep: undefined,
    warn: (text) => observer.warn(text),
    wake: pacer.wake,
  });
  using scanning = new Scanning(untimed, sources, { bytes: 0 }, pacer.wake);
  const { batches, lines } = scanning.forRecords(0, { offset: 0 });
  const deadLetters = new DeadLetters(
    job,
    observer,
    (sink) => new OrderedSideOutput(outputs.at(sink), undefined),
  );
  const counts = deadLetters.counts[0]!;
  const survey = new Survey(job);
  const report = () => {
    const input = inputReport(job, survey, counts.bad, batches.place.offset);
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
        }
        if (kind !== RECORD) continue;
        counts.seen++;
        counts.records++;
        survey.add(batch.block.bytes, lines.start);
      }
      batches.finish(batch);
      await outputs.flush();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    }
    deadLetters.refuseIfAllBad(0);
    deadLetters.reportWithheld();
    refuseUnusableTime(job, survey);
    const description = describe(survey, batches.place.format, counts.bad);
    outputs.at(job.output).putLine(JSON.stringify(description));
    outputs.results++;
    return { outcome: { ...report(), ending: signal.aborted ? "stopped" : "finished" }, description };
  } finally {
    await outputs.close();
  }
}

function refuseUnusableTime({ inputs: [spec] }: Job, { time, records, fields }: Survey): void {
  if (spec!.time === undefined || records === 0 || time!.disorder.count > 0) return;
  const cause = time!.fault ??
    `no record has it (${listFields([...fields.keys()])}); name the right one with --time`;
  throw new RunError(`${spec!.name}: time field ${JSON.stringify(spec!.time)}: ${cause}`);
}

function describe(survey: Survey, format: Format | undefined, bad: number): Description {
  const { records, time } = survey;
  const head = { format: format ?? null, records, bad, fields: Object.fromEntries(survey.fields) };
  const more = survey.hasMoreFields ? { more_fields: true as const } : {};
  if (time === undefined) return { ...head, ...more, time: null, flags: [] };
  const { count, min, max, largest } = time.disorder;
  const steps = time.disorder.steps();
  const enough = steps.at(-1)?.outOfOrderness ?? 0;
  return {
    ...head,
    ...more,
    time: {
      field: time.path,
      unit: count > 0 ? time.times.unit ?? "date" : null,
      min: count > 0 ? min : null,
      max: count > 0 ? max : null,
      max_disorder_ms: largest,
      missing: records - count,
      error: time.fault,
      disorder: steps.map(({ outOfOrderness, records, late }) => ({
        out_of_orderness_ms: outOfOrderness,
        records,
        late,
      })),
    },
    flags: ["--time", time.path, ...enough > 0 ? ["--out-of-orderness", formatDuration(enough)] : []],
  };
}

function inputReport(
  { inputs }: Job,
  { records, time }: Survey,
  bad: number,
  bytesRead: number,
): InputReport {
  const { min = Infinity, max = -Infinity, largest = 0 } = time?.disorder ?? {};
  return {
    ...{ name: inputs[0]!.name, records, late: 0, bad, keyless: 0, bytesRead, state: "active" },
    ...{ maxDisorder: largest, minTime: min, maxTime: max, watermark: -Infinity, hasOwnWatermarks: false },
  };
}
