// Late and bad records: counts them, reports them, and writes them to their sinks.

import { RunError } from "../errors.ts";
import type { Job, SinkAddress } from "../job.ts";
import type { Fault } from "../record/batch.ts";
import type { Origin } from "../record/entries.ts";
import type { Origins } from "../record/origins.ts";
import type { OrderedSideOutput } from "./ordered_side_output.ts";
import type { Observer, SetAside } from "./report.ts";
import { UsualFault } from "./usual_fault.ts";
import type { ResultRecorder } from "./write/result_recorder.ts";

/** Plain data, which a checkpoint keeps. */
export interface InputCounts {
  records: number;
  late: number;
  bad: number;
  keyless: number;
  /** How many of the first lines were bad, and why the very first bad one was. */
  badAtStart: number;
  firstFault: string | undefined;
}

/** If this many lines at the start are all bad, the input is being read in the wrong way. */
export const HOPELESS_START = 100;
/** A short pipe ends within these. */
const MOST_TICKS_WITHHELD = 5;

export class DeadLetters {
  counts: InputCounts[];
  /** Whether each result stands for one record, which is written even if late, and is no record if the result is bad. */
  private readonly resultsAreRecords: boolean;
  private lastBadResult = "";
  /**
   * By input: the reports on one that has had only bad lines, and for how many ticks they have waited. If it
   * stays so, the failure says the same, once.
   */
  private readonly withheld: { reports: SetAside[]; ticks: number }[];
  private readonly usualFaults: UsualFault[];

  constructor(
    private readonly job: Job,
    private readonly observer: Observer,
    private readonly origins: Origins,
    private readonly sideOutputOf: (sink: SinkAddress) => OrderedSideOutput,
    private readonly recorder?: ResultRecorder,
  ) {
    const empty = { records: 0, late: 0, bad: 0, keyless: 0, badAtStart: 0, firstFault: undefined };
    this.counts = job.inputs.map(() => ({ ...empty }));
    this.withheld = job.inputs.map(() => ({ reports: [], ticks: 0 }));
    this.usualFaults = job.inputs.map(() => new UsualFault());
    this.resultsAreRecords = job.traits.passesRecords ?? false;
  }

  late(origin: Origin, ts: number, watermark: number, text: () => string): void {
    const { input } = origin;
    this.counts[input]!.late++;
    if (this.job.late !== undefined) {
      const { name, line } = this.origins.placeOf(origin);
      const head = JSON.stringify({ input: name, line, ts, watermark }).slice(0, -1);
      this.sideOutputOf(this.job.late).addFromInput(input, `${head},"record":${text()}}`);
    }
    const cause = `late: its time ${ts} is not after the watermark ${watermark}`;
    this.report(this.resultsAreRecords ? "reordered" : "late", origin, cause, "raise --out-of-orderness");
  }

  badLine(origin: Origin, fault: Fault): void {
    if (this.job.bad !== undefined) {
      this.sideOutputOf(this.job.bad).addFromInput(origin.input, this.entry(origin, fault));
    }
    this.countBad(origin, fault, true);
  }

  /** The result of this time could not be made. */
  badResult(origin: Origin, ts: number, fault: Fault, isRecordsFault = this.resultsAreRecords): void {
    if (this.job.bad !== undefined) {
      this.sideOutputOf(this.job.bad).addFromResult(ts, this.entry(origin, fault));
    }
    // A flat map gives several results for one record.
    const id = `${origin.input} ${origin.ordinal}`;
    const losesRecord = isRecordsFault && id !== this.lastBadResult;
    this.lastBadResult = id;
    if (losesRecord) this.counts[origin.input]!.records--;
    this.countBad(origin, fault, losesRecord);
  }

  /** A file is sure to end or to give a record. A live input may do neither, so its reports wait only briefly. */
  tick(input: number, isLive: boolean): void {
    const withheld = this.withheld[input]!;
    if (withheld.reports.length === 0) return;
    if (this.counts[input]!.records > 0 || (isLive && ++withheld.ticks >= MOST_TICKS_WITHHELD)) {
      this.release(input);
    }
  }

  /** For a run that ends without a failure. */
  reportWithheld(): void {
    for (const input of this.withheld.keys()) this.release(input);
  }

  /** For an input that has ended. */
  refuseIfAllBad(input: number): void {
    const { records, bad, firstFault } = this.counts[input]!;
    if (records > 0 || bad === 0) return;
    throw new RunError(
      `${this.usualFaults[input]!.example ?? firstFault} (no record of this input is usable)`,
    );
  }

  private countBad(origin: Origin, { error, text }: Fault, isWholeLine: boolean): void {
    const counts = this.counts[origin.input]!;
    counts.bad++;
    const usual = this.usualFaults[origin.input]!;
    const { name, line } = this.origins.placeOf(origin);
    if (counts.records === 0) usual.note(error, `${name}:${line}: ${error}`);
    counts.firstFault ??= usual.example;
    this.report("bad", origin, error, "mend the input", text);
    if (isWholeLine && origin.ordinal <= HOPELESS_START && ++counts.badAtStart === HOPELESS_START) {
      throw new RunError(`${usual.example} (the first ${HOPELESS_START} records are all bad)`);
    }
  }

  private report(
    kind: SetAside["kind"],
    origin: Origin,
    cause: string,
    remedy: string,
    text?: string,
  ): void {
    const { input, ordinal } = origin;
    const { name, line } = this.origins.placeOf(origin);
    if (this.job.strict) {
      throw new RunError(`${name}:${line}: ${cause} (stopped by --strict; drop it, or ${remedy})`);
    }
    this.withheld[input]!.reports.push({ kind, input: name, index: input, line, cause, text });
    const { badAtStart, bad } = this.counts[input]!;
    if (kind !== "bad" || badAtStart < bad - 1 || ordinal > bad) this.release(input);
  }

  private release(input: number): void {
    for (const report of this.withheld[input]!.reports.splice(0)) {
      this.recorder?.setAside(report);
      this.observer.setAside(report);
    }
  }

  private entry(origin: Origin, { error, text }: Fault): string {
    const { name, line } = this.origins.placeOf(origin);
    return JSON.stringify({ input: name, line, error, text });
  }
}
