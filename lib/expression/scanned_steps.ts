// Runs pure --filter and --set on a scanning thread, in the middle of a block of lines: the members that they read have
// been listed, and no entry is built yet. So a dropped record never gets one, and wasm/sets.ts writes a record once.
//
// Whatever would be more than a value is left to record_steps.ts, by declining the line: an error, a warning, and the
// first sight of anything that a later warning may depend on. So the main thread sees those in the input's order.

import { decode, encodeAt, isDigit, QUOTE, SPACE } from "../bytes.ts";
import { MAX_NESTING } from "../limits.ts";
import type { DecimalMark } from "../record/amounts.ts";
import type { Text } from "../record/outliner.ts";
import * as layout from "../record/scan/layout.ts";
import { parseToTest } from "../record/value_parser.ts";
import { mayLackYear } from "../time/missing_years.ts";
import { type Projection, projection } from "./projection.ts";
import { objectMaker } from "./reads.ts";
import { LONGEST_SHORT_STRING, ShortStrings } from "../record/short_strings.ts";
import { type AnalyzedStep, type CompiledStep, compileStep, jsonToSet } from "./steps.ts";

const { ENTRY_DROPPED, ENTRY_PENDING, LIST_BYTES, ROW_BYTES, ROW_ENTRY, SPAN_BYTES, UNSURE_FIELD } = layout;
const DECLINED = 0;

export interface StepsSpec {
  steps: AnalyzedStep[];
  /** The members that the scanner lists. The first `setCount` are those that are set. */
  names: string[];
  setCount: number;
  decimalMark?: DecimalMark;
  /** `list` is the index of the list with its value or, for several fields, with that of the first. */
  time?: { list: number; set: number; isJoined: boolean; format?: string };
}

/** A `line` is an offset into the lists. */
type Reader = (line: number) => unknown;

interface Step extends CompiledStep {
  /** Absent if the expression needs the record whole. */
  fromLists: Reader | undefined;
  /** The index of the member that it sets, or -1. */
  set: number;
  /** The time, as it is when this step runs. */
  time: Reader | undefined;
  hasMetRecord: boolean;
}

export class ScannedSteps {
  /** Whether the latest block had a line that was declined only for being the first of its kind. */
  hadNews = false;
  private readonly steps: Step[];
  private readonly text: Text;
  private readonly words: Int32Array;
  private readonly shortStrings: ShortStrings;
  private isNews = false;
  private nameLists = 0;
  private valueLists = 0;
  /** 0 for a table, whose spans are those of cells and not of JSON. */
  private recordList = 0;
  private free = 0;
  /** That of the line before, if it was dropped and had no year. */
  private droppedDate: string | undefined = undefined;

  constructor(private readonly spec: StepsSpec, memory: ArrayBufferLike) {
    this.text = { bytes: new Uint8Array(memory) };
    this.words = new Int32Array(memory);
    this.shortStrings = new ShortStrings(this.text.bytes);
    const { names, decimalMark, time } = spec;
    const onNews = (): void => void (this.hadNews = this.isNews = true);
    const setSoFar = new Set<number>();
    const readerOf = (list: number, set: number, project: Projection): Reader =>
      setSoFar.has(set) ? this.valueReader(set, project) : this.memberReader(list, project);
    this.steps = spec.steps.map((step) => {
      const compiled = compileStep(step, { decimalMark, warn: onNews, onNews });
      const fromLists = step.reads && objectMaker(step.reads.map(({ name, reads }) => [
        name,
        readerOf(names.indexOf(name), names.indexOf(name), projection(reads, compiled.parse)),
      ]));
      const timeReader = time && readerOf(time.list, time.set, projection(undefined, parseToTest));
      const set = step.kind === "set" ? names.indexOf(step.name) : -1;
      if (set >= 0) setSoFar.add(set);
      return { ...compiled, fromLists, set, time: timeReader, hasMetRecord: false };
    });
  }

  /** Drops or declines some of the pending rows, and leaves the values of the others in the task. */
  runBlock(task: number, rows: number, count: number, recordList: number): void {
    const { words } = this;
    this.nameLists = task + layout.TASK_SCRATCH;
    this.valueLists = task + layout.TASK_VALUES;
    this.free = this.valueLists + this.spec.setCount * LIST_BYTES;
    this.recordList = recordList;
    this.hadNews = false;
    this.droppedDate = undefined;
    for (let index = 0; index < count; index++) {
      const entry = rows + index * ROW_BYTES + ROW_ENTRY >> 2;
      const isPending = words[entry] === ENTRY_PENDING;
      const outcome = isPending ? words[entry] = this.tryLine(index * SPAN_BYTES) : ENTRY_PENDING;
      if (outcome === ENTRY_PENDING) this.droppedDate = undefined;
    }
  }

  private tryLine(line: number): number {
    this.isNews = false;
    try {
      const outcome = this.runSteps(line);
      return this.isNews ? DECLINED : outcome;
    } catch {
      this.droppedDate = undefined;
      return DECLINED;
    }
  }

  private runSteps(line: number): number {
    const { steps, recordList } = this;
    const isListed = this.isListed(line);
    if (!isListed && (recordList === 0 || this.spec.setCount > 0)) throw UNUSUAL;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index]!;
      // Its first record is checked for misspelt names.
      if (!step.hasMetRecord) step.hasMetRecord = this.hadNews = this.isNews = true;
      const value = step.evaluate(
        isListed && step.fromLists ? step.fromLists(line) : this.read(recordList + line, step.project),
      );
      if (step.set >= 0) this.keepValue(step.set, line, jsonToSet(value));
      else if (!value) return this.mayMoveYearOn(step, line) ? DECLINED : ENTRY_DROPPED;
    }
    return ENTRY_PENDING;
  }

  /** The scanner is not sure of any member of a record that is no object, nor of one whose name repeats. */
  private isListed(line: number): boolean {
    const { words, nameLists, spec: { names } } = this;
    for (let index = 0; index < names.length; index++) {
      if (words[nameLists + index * LIST_BYTES + line >> 2] === UNSURE_FIELD) return false;
    }
    return true;
  }

  private keepValue(set: number, line: number, json: string): void {
    const { words, free, valueLists } = this;
    const mayBeTooDeep = json.length >= MAX_NESTING && json.charCodeAt(0) !== QUOTE;
    if (mayBeTooDeep || free + 3 * json.length > valueLists + layout.VALUES_BYTES) throw UNUSUAL;
    const span = valueLists + set * LIST_BYTES + line >> 2;
    words[span] = free;
    words[span + 1] = this.free = encodeAt(json, this.text.bytes, free);
    // A number must not run on into the next value.
    this.text.bytes[this.free++] = SPACE;
  }

  /** Of dropped records without a year, the main thread must see the first of each date. */
  private mayMoveYearOn({ time: readTime }: Step, line: number): boolean {
    if (readTime === undefined) return false;
    const { list, set, isJoined, format } = this.spec.time!;
    const start = this.words[this.nameLists + list * LIST_BYTES + line >> 2]!;
    const first = start + Number(this.recordList !== 0);
    if (set < 0 && start > 0 && format === undefined && startsWithNumber(this.text.bytes, first)) {
      return false;
    }
    const time = readTime(line);
    if (time === undefined) return isJoined || start === UNSURE_FIELD;
    if (isJoined) return mayLackYear(`${time} x`, format);
    if (typeof time !== "string" || !mayLackYear(time, format)) return false;
    const date = time.replace(/\d\d?:\d\d[\d:.,]*/, "");
    const isRepeated = date === this.droppedDate && /\d/.test(date);
    this.droppedDate = date;
    return !isRepeated;
  }

  private valueReader(set: number, project: Projection): Reader {
    return (line) => this.read(this.valueLists + set * LIST_BYTES + line, project);
  }

  private memberReader(list: number, project: Projection): Reader {
    const { words, text: { bytes } } = this;
    return (line) => {
      const span = this.nameLists + list * LIST_BYTES + line;
      const start = words[span >> 2]!;
      if (start <= 0) return undefined;
      const end = words[(span >> 2) + 1]!;
      if (this.recordList === 0) {
        const cell = this.decode(start, end);
        return bytes[end] === QUOTE && cell.includes('"') ? cell.replaceAll('""', '"') : cell;
      }
      if (bytes[start] !== QUOTE) return project(this.text, start, end);
      const characters = this.decode(start + 1, end - 1);
      return characters.includes("\\") ? project(this.text, start, end) : characters;
    };
  }

  private decode(start: number, end: number): string {
    const isShort = end - start <= LONGEST_SHORT_STRING;
    return isShort ? this.shortStrings.decode(start, end) : decode(this.text.bytes, start, end);
  }

  private read(span: number, project: Projection): unknown {
    return project(this.text, this.words[span >> 2]!, this.words[(span >> 2) + 1]!);
  }
}

/** Thrown to decline a line. */
const UNUSUAL = Symbol("unusual");

/** A look at the bytes that spares most times their decoding: a date without a year has a name among its first words. */
function startsWithNumber(bytes: Uint8Array, at: number): boolean {
  return isDigit(bytes[at]) && isDigitOrMark(bytes[at + 1]!) && isDigitOrMark(bytes[at + 2]!);
}

function isDigitOrMark(byte: number): boolean {
  return byte > SPACE && byte < 0x40;
}
