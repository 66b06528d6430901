// Sets up the scanning of a job's inputs, and gives the readers for each pass over one.

import { declaredFormat, refuseUnusedOptions } from "../../formats/declared_format.ts";
import type { Format, Job } from "../../job.ts";
import type { Entries } from "../../record/entries.ts";
import { LineReader } from "../../record/line_reader.ts";
import { looseKeyIds } from "../../record/loose_keys.ts";
import { Plan, type Sought } from "../../record/scan/plan.ts";
import { ScanPool } from "../../record/scan/pool.ts";
import { type Question, Unsettled } from "../../unsettled.ts";
import { BatchReader } from "./batch_reader.ts";
import { JsonFrames, type ReadPlace } from "./framer.ts";
import type { Pass } from "./pass.ts";
import type { Sources } from "./sources.ts";

const TAIL_BYTES = 16 << 10;
/** Those whose lines mostly mean the same whatever stands before them. */
const FORMATS_OF_LONE_LINES: readonly ReadPlace["format"][] = ["ndjson", "csv", "tsv"];

export class Scanning {
  private readonly pool: ScanPool;
  /** Those of the inputs, as far as they are known. */
  private readonly formats: (Format | undefined)[];

  constructor(
    private readonly job: Job,
    private readonly sources: Sources,
    private readonly entries: Entries,
    private readonly wake: () => void,
  ) {
    this.pool = new ScanPool(entries.arena, job.settings.threads);
    this.formats = job.inputs.map(declaredFormat);
  }

  /** `columns` are the fields that the operator reads. */
  forRecords(input: number, from: ReadPlace, columns: readonly string[] = []): Pass {
    const { job } = this;
    const { key = [], zone = job.zone, decimalMark } = job.inputs[input]!;
    const ask = this.sources.opened[input]!.kind === "stored" ? askRuntime : undefined;
    const loose = job.loose && key.length > 0
      ? { ids: looseKeyIds(key, { zone, decimalMark }, ask), zone }
      : undefined;
    const fieldsOnly = job.traits.readsFieldsOnly && (job.late ?? job.bad ?? job.settings.ui) === undefined;
    const packsRows = job.traits.pairsRecords || job.traits.passesRecords;
    return this.pass(input, from, { fieldsOnly, packsRows, key, loose, columns, time: this.timeOf(input) });
  }

  forTimes(input: number): Pass {
    return this.pass(input, { offset: 0 }, { time: this.timeOf(input), timesOnly: true });
  }

  /** For a guess only: it starts anywhere in a line, knowing of the file what was known at `place`. */
  forLastTimes(input: number, place: ReadPlace): Pass | undefined {
    const file = this.sources.opened[input]!;
    if (file.kind !== "stored" || file.plainTextStart === undefined) return undefined;
    const offset = file.size - file.plainTextStart - TAIL_BYTES;
    if (offset < place.offset || !FORMATS_OF_LONE_LINES.includes(place.format)) return undefined;
    return this.pass(input, { ...structuredClone(place), offset }, {
      time: this.timeOf(input),
      timesOnly: true,
    });
  }

  [Symbol.dispose](): void {
    this.pool.close();
  }

  /** The rows that --filter drops come second, as they may be of another kind than those that it keeps. */
  private *forText(input: number): Iterable<Pass> {
    yield this.pass(input, { offset: 0 }, {});
    const spec = this.job.inputs[input]!;
    if (!spec.prepare?.some(({ kind }) => kind === "filter")) return;
    yield this.pass(input, { offset: 0 }, {}, {
      ...spec,
      prepare: spec.prepare.filter(({ kind }) => kind === "set"),
    });
  }

  private pass(
    input: number,
    from: ReadPlace,
    sought: Partial<Sought>,
    spec = this.job.inputs[input]!,
  ): Pass {
    const { job, job: { maxRecord }, pool, entries, sources: { opened, hooks: { fastScanner = true } } } =
      this;
    const plan = new Plan(entries.arena, {
      input,
      key: [],
      columns: [],
      time: undefined,
      maxRecord,
      ...sought,
    });
    const timeIsOptional = job.order === "arrival" && job.traits.toleratesMissingTime;
    const frames = new JsonFrames(pool, plan, fastScanner);
    return {
      batches: new BatchReader(
        opened[input]!,
        spec,
        frames,
        from,
        this.wake,
        (format) => this.noteFormat(input, format),
      ),
      lines: new LineReader(plan, entries, timeIsOptional),
      again: opened[input]!.kind === "stored" ? () => this.forText(input) : undefined,
    };
  }

  private noteFormat(input: number, format: Format): void {
    this.formats[input] = format;
    refuseUnusedOptions(this.job.inputs, this.formats);
  }

  private timeOf(input: number): Sought["time"] {
    const { time: field, timeUnit: unit, timeFormat: format, zone = this.job.zone, year } = this.job
      .inputs[input]!;
    if (field === undefined || field === "@now") return undefined;
    const askAbout = this.sources.opened[input]!.kind === "stored" ? field : undefined;
    return { field, unit, format, zone, year, askAbout };
  }
}

function askRuntime(question: Question): never {
  throw new Unsettled(question);
}
