// What the scanners look for in one input.

import { encode } from "../../bytes.ts";
import type { FileLocation } from "../../io/files/identity.ts";
import { affixWords } from "../../money/spelling.ts";
import type { TimeUnit } from "../../time/duration.ts";
import type { PlainReadings, TimeSettings } from "../../time/parse_time.ts";
import type { Arena } from "../arena.ts";
import { JoinedField } from "../field.ts";
import type { KeyIds } from "../key.ts";
import { words } from "../memory.ts";
import * as layout from "./layout.ts";
import { TimeHints, type TimeReadings } from "./time_hints.ts";

/** For a field as a flag names it or, for an expression, for the member of exactly that name. */
export interface SoughtColumn {
  path: string;
  isMember: boolean;
}

export interface Sought {
  input: number;
  key: readonly string[];
  /** For loose keys. The scanners know the usual ones, and give an entry with any other no key. */
  loose?: { ids: KeyIds; zone: string | undefined };
  columns: readonly SoughtColumn[];
  time: TimeSettings & { field: string } | undefined;
  /** Whether the rows of a table may be held without their names. */
  packsRows?: boolean;
  /** For a first pass. */
  timesOnly?: boolean;
  maxRecord: number;
}

const SHIFTS: Record<TimeUnit, number> = { s: 3, ms: 0, us: -3, ns: -6 };
/** Of the key's fields, and again of the columns. */
const MOST_OF_A_KIND = (layout.MOST_FIELDS >> 1) - 1;

export class Plan {
  readonly address: number;
  /** Unless it does, entries come without a key. */
  readonly scansKey: boolean;
  /** Whether its key and all of its columns are scanned. */
  readonly scansAll: boolean;
  /** Of the fields that are scanned: keys, columns and time. */
  readonly paths: string[];
  /** For each of those, whether it is a member's exact name. */
  readonly areMembers: boolean[];
  timeField: JoinedField | undefined;
  readonly timeHints: TimeHints | undefined;
  /** What the times that were read so far allow. */
  readings: TimeReadings = { spellings: 0, shift: 0, lengths: 0, template: 0 };
  /** While it is set, new scans go by it. One that went by other readings than hold in its turn is made again. */
  guess: TimeReadings | undefined = undefined;
  /** How many bytes of entries a byte of text made last time. */
  growth = 3;
  /** The members that steps within the scan read or set, and those that they set. */
  names: string[] = [];
  sets: string[] = [];

  constructor(private readonly arena: Arena, readonly sought: Sought) {
    const { input, loose, time, timesOnly = false, maxRecord } = sought;
    this.scansKey = sought.key.length <= MOST_OF_A_KIND;
    const key = this.scansKey ? sought.key : [];
    const columns = sought.columns.slice(0, MOST_OF_A_KIND);
    this.scansAll = this.scansKey && columns.length === sought.columns.length;
    this.paths = [...key, ...columns.map(({ path }) => path), ...time ? [time.field] : []];
    this.areMembers = this.paths.map((_, index) => columns[index - key.length]?.isMember ?? false);
    this.timeField = time && new JoinedField(time.field);
    this.address = keepWords(arena, layout.PLAN_BYTES, {
      [layout.PLAN_MAX_RECORD]: Math.min(maxRecord, 2 ** 31 - 1),
      [layout.PLAN_INPUT]: input,
      [layout.PLAN_KEY_COUNT]: key.length,
      [layout.PLAN_COLUMN_COUNT]: columns.length,
      [layout.PLAN_MEMBER_COLUMNS]: arena.intern(
        Uint8Array.from(columns, ({ isMember }) => Number(isMember)),
      ),
      [layout.PLAN_HAS_TIME]: Number(time !== undefined),
      [layout.PLAN_PATHS]: keepTexts(arena, this.paths),
      [layout.PLAN_TIMES_ONLY]: Number(timesOnly),
      [layout.PLAN_AMOUNT_OPENINGS]: loose === undefined
        ? 0
        : arena.once("amount openings", () => arena.keep(amountOpenings())),
    });
    // Loose keys may be times, which the scanners would take to be in UTC if they had no table of offsets.
    const timeSettings = time ?? loose;
    this.timeHints = timeSettings && new TimeHints(arena, this, timeSettings);
  }

  /** Before the first scan and before `addSteps`, for a format that has a time field of its own. */
  useTimeField(field: string | undefined): void {
    if (field === undefined || this.timeField === undefined || this.timeField.path === field) return;
    this.timeField = new JoinedField(field);
    this.paths[this.paths.length - 1] = field;
    words[this.address + layout.PLAN_PATHS >> 2] = keepTexts(this.arena, this.paths);
  }

  /** Before the first scan. `spec` is the JSON of what `ScannedSteps` takes. */
  addSteps(names: string[], setCount: number, spec: string): void {
    const { arena, address } = this;
    const sets = this.sets = (this.names = names).slice(0, setCount);
    const paths = [...names, ...this.paths];
    const fieldSets = Int32Array.from(paths, (path) => path === "." ? -1 : sets.indexOf(path));
    words[address + layout.PLAN_STEPS >> 2] = keepTexts(arena, [spec]);
    words[address + layout.PLAN_PATHS >> 2] = keepTexts(arena, paths);
    words[address + layout.PLAN_NAME_COUNT >> 2] = names.length;
    words[address + layout.PLAN_SET_COUNT >> 2] = setCount;
    words[address + layout.PLAN_SET_LABELS >> 2] = keepTexts(
      arena,
      sets.map((set) => `${JSON.stringify(set)}:`),
    );
    words[address + layout.PLAN_FIELD_SETS >> 2] = arena.intern(fieldSets);
  }

  /** Before the first scan, for steps that run after it. Each record then gets an entry, in a first pass too. */
  needEntries(): void {
    words[this.address + layout.PLAN_TIMES_ONLY >> 2] = 0;
  }

  setReadings({ unit, lengths, dates }: PlainReadings): void {
    const spellings = (dates === "none" ? 0 : layout.READS_ISO) + (unit ? layout.READS_NUMBERS : 0);
    this.readings = { spellings, shift: SHIFTS[unit ?? "ms"], lengths, template: this.readings.template };
  }
}

function amountOpenings(): Int32Array {
  const bits = new Int32Array(1 << 10);
  for (const word of affixWords()) {
    const letterAt = (at: number) => word.charCodeAt(at) & 31;
    bits[letterAt(0) << 5 | letterAt(1)]! |= word.length > 2 ? 1 << letterAt(2) : -1;
  }
  return bits;
}

/** Puts a structure into the arena for good. `values` are by byte offset, and its other words are 0. */
export function keepWords(arena: Arena, size: number, values: Record<number, number>): number {
  const words = new Int32Array(size / 4);
  for (let offset = 0; offset < size; offset += 4) words[offset / 4] = values[offset] ?? 0;
  return arena.keep(words);
}

export function keepTexts(arena: Arena, texts: readonly string[]): number {
  return arena.once(
    JSON.stringify(texts),
    () => arena.keep(Int32Array.from(texts.map(encode).flatMap((utf8) => [arena.keep(utf8), utf8.length]))),
  );
}

const keptLocations = new WeakMap<FileLocation, number>();

/** Always the same address for one location, by which a worker knows a file that it has open. */
export function keepLocation(arena: Arena, location: FileLocation): number {
  if (!keptLocations.has(location)) keptLocations.set(location, keepTexts(arena, [JSON.stringify(location)]));
  return keptLocations.get(location)!;
}
