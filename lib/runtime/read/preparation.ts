// --filter and --set, as a stage over an input's scanned batches. Pure steps have run within the scan, and only the
// lines that were declined are left. Otherwise every record is, and the steps run here in the input's order.

import { decode, encode, isBlank, NEWLINE, RETURN } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import { analyze } from "../../expression/analysis.ts";
import { RecordSteps } from "../../expression/record_steps.ts";
import type { StepsSpec } from "../../expression/scanned_steps.ts";
import type { AnalyzedStep } from "../../expression/steps.ts";
import type { Decoder } from "../../formats/decoder.ts";
import { ByteBuffer } from "../../formats/output/byte_buffer.ts";
import { EMPTY_SUMMARY } from "../../formats/read_summary.ts";
import type { InputSpec } from "../../job.ts";
import { type Batch, type Fault, type Provenance, Rows } from "../../record/batch.ts";
import { Entries } from "../../record/entries.ts";
import { looseName } from "../../record/field.ts";
import { LineNumbers } from "../../record/line_numbers.ts";
import { watermarkOf } from "../../record/members.ts";
import type { Text } from "../../record/outliner.ts";
import { ENTRY_DROPPED, MOST_FIELDS } from "../../record/scan/layout.ts";
import { jsonFault } from "../../record/validate.ts";
import type { Frame, Framer, JsonFrames, ReadPlace } from "./framer.ts";

export class Preparation {
  private readonly steps: RecordSteps;
  private readonly isPure: boolean;
  /** Absent unless the steps run within the scan. */
  private readonly scanned: StepsSpec | undefined;
  private readonly entries: Entries;
  /** The records that the steps have dropped since `from`. */
  private dropped = 0;
  /** The next of plain NDJSON, which has no decoder to number its lines. */
  private line = 1;
  // The batch that is being made.
  private readonly text = new ByteBuffer();
  private readonly rows = new Rows();
  private provenance!: Required<Provenance>;

  /** Plain NDJSON has no `decoder`. */
  constructor(
    spec: InputSpec,
    private readonly frames: JsonFrames,
    private readonly from: ReadPlace,
    private readonly decoder: Decoder | undefined,
    warn: (message: string) => void,
  ) {
    const steps = spec.prepare!.map((step) => ({ ...step, ...analyze(step.expression) }));
    this.steps = new RecordSteps(spec, steps, () => decoder?.header?.(), warn);
    this.isPure = steps.every(({ isPure }) => isPure);
    const hasCells = decoder?.plainRows !== undefined;
    this.scanned = this.isPure ? scannedSpec(spec, steps, frames.plan.paths, hasCells) : undefined;
    this.entries = new Entries(frames.pool.arena);
    if (this.scanned === undefined) frames.plan.needEntries();
    else frames.plan.addSteps(this.scanned.names, this.scanned.setCount, JSON.stringify(this.scanned));
  }

  /** For a decoder. An impure step must not see a record twice, or out of turn. */
  readonly wouldDrop = (json: string): boolean => {
    const bytes = encode(`${json}\n`);
    try {
      return this.isPure && !this.steps.run({ bytes }, 0, bytes.length - 1);
    } catch {
      return false;
    }
  };

  async over(framer: Framer): Promise<Framer> {
    await this.frames.pool.scanner.load({ steps: this.scanned !== undefined });
    return {
      get ended() {
        return framer.ended;
      },
      get heldRows() {
        return framer.heldRows;
      },
      next: () => {
        const frame = framer.next();
        return frame && { scan: frame.scan, complete: () => this.complete(frame) };
      },
    };
  }

  private complete(frame: Frame): ReturnType<Frame["complete"]> {
    const { batch, place } = frame.complete();
    const prepared = this.prepare(batch);
    const summary = place.summary ?? this.from.summary ?? EMPTY_SUMMARY;
    // With this memo, NDJSON's decoder can go on from the place.
    const memo = place.memo ?? { line: this.line, onlyLfEndsLines: true };
    return {
      batch: prepared,
      place: { ...place, memo, summary: { ...summary, filtered: summary.filtered + this.dropped } },
    };
  }

  private prepare({ text, rows, provenance }: Batch): Batch {
    this.text.length = this.rows.count = 0;
    this.provenance = { lines: new LineNumbers(), faults: new Map(), droppedTimes: [] };
    for (let row = 0; row < rows.count; row++) {
      const entry = rows.entry(row);
      if (entry === ENTRY_DROPPED) {
        this.dropped++;
        continue;
      }
      const line = provenance === undefined ? this.line + row : provenance.lines.of(row);
      if (entry === 0) {
        this.prepareLine(text, rows.start(row), rows.end(row), provenance?.faults.get(row), line);
      } else if (this.scanned !== undefined || this.prepareEntry(entry, line)) {
        this.rows.add(rows.time(row), entry, this.text.length - 1);
        this.provenance.lines.add(line);
      }
    }
    this.line += rows.count;
    return { text: this.text.peek(), rows: this.rows, provenance: this.provenance };
  }

  /** Says whether the entry stays as it is. */
  private prepareEntry(entry: number, line: number): boolean {
    const { entries, entries: { arena }, steps } = this;
    const start = entries.textStart(entry);
    if (!this.runSteps(arena, start, start + entries.textLength(entry), line)) return false;
    if (steps.text !== arena) this.addLine(steps.text.bytes.subarray(steps.start, steps.end), line);
    return steps.text === arena;
  }

  /** What is no record is passed on, for the line reader to say what it is. */
  private prepareLine(
    bytes: Uint8Array,
    from: number,
    to: number,
    fault: Fault | undefined,
    line: number,
  ): void {
    const { steps, frames: { plan } } = this;
    if (fault !== undefined) return this.addFault(fault, line);
    let [start, end] = [from, to];
    while (start < end && isBlank(bytes[start])) start++;
    while (end > start && isBlank(bytes[end - 1])) end--;
    if (start === end) return;
    // A decoder has held its input's lines against the limit, which their JSON may exceed until it is changed.
    const isTooLong = !this.decoder && to - from - Number(bytes[to - 1] === RETURN) > plan.sought.maxRecord;
    if (isTooLong || jsonFault(bytes, start, end) !== undefined || watermarkOf(bytes, start) !== undefined) {
      this.addLine(bytes.subarray(from, to), line);
    } else if (this.runSteps({ bytes }, start, end, line)) {
      this.addLine(steps.text.bytes.subarray(steps.start, steps.end), line);
    }
  }

  /** Says whether the record is kept. */
  private runSteps(text: Text, start: number, end: number, line: number): boolean {
    try {
      if (this.steps.run(text, start, end)) return true;
    } catch (thrown) {
      this.addFault({ error: messageOf(thrown), text: decode(text.bytes, start, end) }, line);
      return false;
    }
    const time = this.steps.timeWithoutYear();
    if (time !== undefined) this.provenance.droppedTimes.push({ beforeRow: this.rows.count, time });
    this.dropped++;
    return false;
  }

  private addFault(fault: Fault, line: number): void {
    this.provenance.faults.set(this.rows.count, fault);
    this.addLine(new Uint8Array(0), line);
  }

  private addLine(json: Uint8Array, line: number): void {
    this.text.put(json);
    this.rows.addDeclined(this.text.length);
    this.text.putByte(NEWLINE);
    this.provenance.lines.add(line);
  }
}

/** Gives `undefined` for pure steps that cannot run within the scan. `paths` are those of the plan, the time's last. */
function scannedSpec(
  { decimalMark, time, timeFormat }: InputSpec,
  steps: AnalyzedStep[],
  paths: string[],
  hasCells: boolean,
): StepsSpec | undefined {
  const sets = [...new Set(steps.flatMap((step) => step.kind === "set" ? [step.name] : []))];
  // There is no JSON yet of a table's row, or of a record in which a member has been set.
  const firstSet = steps.findIndex(({ kind }) => kind === "set");
  if (steps.some(({ reads }, at) => !reads && (hasCells || firstSet >= 0 && at > firstSet))) return undefined;
  // A field is found before the steps run, so it must be a member that is set, or have nothing to do with any.
  const isEntangled = (path: string, set: string): boolean =>
    looseName(path).split(".").some((_, at, parts) =>
      looseName(parts.slice(0, at + 1).join(".")) === looseName(set)
    );
  const others = paths.filter((path) => path === "." || !sets.includes(path));
  if (sets.some((set) => set.startsWith("$") || others.some((path) => isEntangled(path, set)))) {
    return undefined;
  }

  const isTimed = time !== undefined && paths.at(-1) === time;
  const isJoined = isTimed && time.includes(",");
  const firstOfTime = isJoined ? time.split(",", 1) : [];
  const read = steps.flatMap(({ reads = [] }) => reads.map(({ name }) => name));
  const names = [...new Set([...sets, ...read, ...firstOfTime])];
  // Any name shows whether a record is an object.
  if (names.length === 0) names.push("");
  if (names.length + paths.length > MOST_FIELDS || !names.every((name) => name.isWellFormed())) {
    return undefined;
  }
  const list = isJoined ? names.indexOf(firstOfTime[0]!) : names.length + paths.length - 1;
  const set = sets.indexOf(firstOfTime[0] ?? time!);
  return {
    steps,
    names,
    setCount: sets.length,
    decimalMark,
    time: isTimed ? { list, set, isJoined, format: timeFormat } : undefined,
  };
}
