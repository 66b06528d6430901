// Reads one part of the input for inspect, and describes it.

import { isLive, type Part } from "../io/parts.ts";
import type { InputSpec } from "../job.ts";
import { BAD, END, RECORD } from "../record/line_reader.ts";
import type { DeadLetters } from "../runtime/dead_letters.ts";
import type { Pacer } from "../runtime/pacer.ts";
import type { OpenPart } from "../runtime/read/open_part.ts";
import type { Pass } from "../runtime/read/pass.ts";
import type { Scanning } from "../runtime/read/scanning.ts";
import type { InputReport } from "../runtime/report.ts";
import type { Outputs } from "../runtime/write/outputs.ts";
import { describe, type Description } from "./description.ts";
import { FooterWatch } from "./footer.ts";
import { Survey } from "./survey.ts";

type Counted = "records" | "bad" | "skipped" | "filtered" | "bytesRead";
export type Figures = Required<Pick<InputReport, Counted | "maxDisorder" | "minTime" | "maxTime">>;

export class PartSurvey {
  /** These two are there once it has been read. */
  description!: Description;
  doubt: string | undefined = undefined;
  private bad = 0;
  /** Once it has been read, only its figures stay, as there may be thousands of parts. */
  private state: { survey: Survey; pass: Pass } | Figures;

  constructor(
    readonly spec: InputSpec,
    jobZone: string | undefined,
    part: OpenPart,
    scanning: Scanning,
    private readonly warn: (message: string) => void,
  ) {
    const survey = new Survey(spec, jobZone, part.opened.kind === "stored");
    this.state = { survey, pass: scanning.forRecords(part, { offset: 0 }) };
  }

  get figures(): Figures {
    if (!("survey" in this.state)) return this.state;
    const { survey, pass: { batches: { summary: { header, skipped, filtered }, place } } } = this.state;
    const { largest = 0, min = Infinity, max = -Infinity } =
      survey.time(header !== undefined)?.verdict.reading.disorder ?? {};
    const counts = { records: survey.records, bad: this.bad, skipped, filtered, bytesRead: place.offset };
    return { ...counts, maxDisorder: largest, minTime: min, maxTime: max };
  }

  /** To its end or a signal. One of several that are followed is read as far as it goes now. Lines count from `base`. */
  async read(
    part: Part,
    base: number,
    { deadLetters, outputs, pacer }: { deadLetters: DeadLetters; outputs: Outputs; pacer: Pacer },
  ): Promise<void> {
    if (!("survey" in this.state)) return;
    const { survey, pass: { batches, lines, lines: { entries }, messages } } = this.state;
    const footer = new FooterWatch(this.spec.skipFooter);
    batches.onWarning = (text) => {
      footer.noteWarning(text);
      this.warn(text);
    };
    while (!batches.ended) {
      if (pacer.signal.aborted) batches.pause();
      if ("isCaughtUp" in part && isLive(part) && part.isCaughtUp && batches.starved) batches.stop();
      const batch = batches.take();
      if (batch === undefined) {
        if (pacer.signal.aborted) break;
        if (!batches.ended) await pacer.wait();
        continue;
      }
      lines.open(batch);
      for (let kind = lines.next(); kind !== END; kind = lines.next()) {
        if (kind === BAD) {
          const ordinal = base + survey.records + ++this.bad;
          deadLetters.badLine({ input: 0, line: base + lines.line, ordinal }, lines.fault);
          footer.noteBad(lines.fault.error);
        }
        if (kind !== RECORD) continue;
        footer.noteRecord();
        deadLetters.counts[0]!.records++;
        survey.add(entries.arena.bytes, entries.textStart(lines.entry));
      }
      batches.finish();
      messages?.passTo(batches.place.offset);
      entries.arena.sweep();
      await outputs.flush();
      if (pacer.isOverdue) await pacer.yieldToEventLoop();
    }
    const { place: { format, offset }, summary } = batches;
    const skipped = summary.skipped + (messages?.passTo(offset).skipped ?? 0);
    const findings = { format, summary: { ...summary, skipped }, bad: this.bad, footer };
    this.description = describe(this.spec, survey, findings);
    this.doubt = doubtAboutTime(survey, this.description);
    this.state = this.figures;
  }
}

function doubtAboutTime(survey: Survey, { time, header_line }: Description): string | undefined {
  // The flags leave such a time out, as either pattern could be a wrong guess.
  if (time?.formats) return `time field ${JSON.stringify(time.field)}: ${time.error}`;
  return survey.time(header_line !== undefined)?.verdict.reading.times.takeWarning(1);
}
