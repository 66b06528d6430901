// Sets up the scanning of a job's inputs, and gives the readers for each pass over one.

import { declaredFormat, ownTimeField, refuseUnusedOptions } from "../../formats/declared_format.ts";
import type { Format, Job } from "../../job.ts";
import type { Entries } from "../../record/entries.ts";
import { LineReader } from "../../record/line_reader.ts";
import { looseKeyIds } from "../../record/loose_keys.ts";
import { Plan, type Sought } from "../../record/scan/plan.ts";
import { ScanPool } from "../../record/scan/pool.ts";
import { type Question, Unsettled } from "../../unsettled.ts";
import { BatchReader } from "./batch_reader.ts";
import { JsonFrames, type ReadPlace } from "./framer.ts";
import type { OpenPart } from "./open_part.ts";
import type { Pass } from "./pass.ts";
import type { InputHooks } from "./sources.ts";

const TAIL_BYTES = 16 << 10;
/** Those whose lines mostly mean the same whatever stands before them. */
const FORMATS_OF_LONE_LINES: readonly ReadPlace["format"][] = ["ndjson", "csv", "tsv"];

export class Scanning {
  private readonly pool: ScanPool;
  /** Those of the inputs, as far as they are known. */
  private readonly formats: (Format | undefined)[];

  constructor(
    private readonly job: Job,
    private readonly hooks: Pick<InputHooks, "fastScanner">,
    private readonly entries: Entries,
    private readonly wake: () => void,
  ) {
    this.pool = new ScanPool(entries.arena, job.settings.threads);
    this.formats = job.inputs.map(declaredFormat);
  }

  /** `columns` are what the operator and the expressions read. A part that is opened again passes the `plan` that it had. */
  forRecords(part: OpenPart, from: ReadPlace, columns: Sought["columns"] = [], plan?: Plan): Pass {
    const { job } = this;
    const { key = [], zone = job.zone, decimalMark } = part.spec;
    const ask = part.opened.kind === "stored" ? askRuntime : undefined;
    const loose = job.loose && key.length > 0
      ? { ids: looseKeyIds(key, { zone, decimalMark }, ask), zone }
      : undefined;
    const packsRows = job.traits.pairsRecords || job.traits.passesRecords || job.traits.readsFieldsOnly;
    const sought = { packsRows, key, loose, columns, time: this.timeOf(part) };
    return this.pass(part, from, plan ?? this.planFor(part, sought));
  }

  forTimes(part: OpenPart, from: ReadPlace = { offset: 0 }): Pass {
    return this.pass(part, from, this.planFor(part, { time: this.timeOf(part), timesOnly: true }));
  }

  /** For a guess only: it starts anywhere in a line, knowing of the file what was known at `place`. */
  forLastTimes(part: OpenPart, place: ReadPlace): Pass | undefined {
    const file = part.opened;
    if (file.kind !== "stored" || file.plainTextStart === undefined) return undefined;
    const offset = file.size - file.plainTextStart - TAIL_BYTES;
    if (offset < place.offset || !FORMATS_OF_LONE_LINES.includes(place.format)) return undefined;
    return this.forTimes(part, { ...structuredClone(place), offset });
  }

  [Symbol.dispose](): void {
    this.pool.close();
  }

  /** The rows that --filter drops come second, as they may be of another kind than those that it keeps. */
  private *forText(part: OpenPart): Iterable<Pass> {
    const { spec } = part;
    yield this.pass(part, { offset: 0 }, this.planFor(part, {}));
    if (!spec.prepare?.some(({ kind }) => kind === "filter")) return;
    const unfiltered = { ...spec, prepare: spec.prepare.filter(({ kind }) => kind === "set") };
    yield this.pass({ ...part, spec: unfiltered }, { offset: 0 }, this.planFor(part, {}));
  }

  private planFor({ input }: OpenPart, sought: Partial<Sought>): Plan {
    const { maxRecord } = this.job;
    return new Plan(this.entries.arena, {
      input,
      key: [],
      columns: [],
      time: undefined,
      maxRecord,
      ...sought,
    });
  }

  private pass(part: OpenPart, from: ReadPlace, plan: Plan): Pass {
    const { job, pool, entries, hooks: { fastScanner = true } } = this;
    const { opened, spec, messages } = part;
    const timeIsOptional = job.order === "arrival" && job.traits.toleratesMissingTime === true;
    const frames = new JsonFrames(pool, plan, fastScanner);
    plan.useTimeField(ownTimeField(spec, from.format));
    return {
      batches: new BatchReader(opened, spec, frames, from, this.wake, (format) => {
        plan.useTimeField(ownTimeField(spec, format));
        this.noteFormat(part, format);
      }),
      lines: messages?.linesFor(plan, entries, timeIsOptional) ??
        new LineReader(plan, entries, timeIsOptional),
      plan,
      messages,
      again: opened.kind === "stored" ? () => this.forText(part) : undefined,
    };
  }

  /** An option that does nothing for one of several parts may be meant for another. */
  private noteFormat({ input, isWhole }: OpenPart, format: Format): void {
    if (!isWhole) return;
    this.formats[input] = format;
    refuseUnusedOptions(this.job.inputs, this.formats);
  }

  private timeOf({ spec, opened }: OpenPart): Sought["time"] {
    const { time: field, timeUnit: unit, timeFormat: format, zone = this.job.zone, year } = spec;
    if (field === undefined || field === "@now") return undefined;
    return { field, unit, format, zone, year, askAbout: opened.kind === "stored" ? field : undefined };
  }
}

function askRuntime(question: Question): never {
  throw new Unsettled(question);
}
