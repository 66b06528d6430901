// Top: the best few records of each key, in each window or at the end. It is `aggregate` with one accumulator, which
// gives a result for each record that it holds.
//
// Records rank by a field, or else by time, or else by line. Ties go to the earlier line, but for the latest: there the
// later line is the later record. A record without a value in the field has no rank, and is passed over.

import { heapPush, heapSinkTop } from "../lib/state/heap.ts";
import { type Accumulator, Boxes, type ValueWriter } from "./groups/accumulator.ts";
import { groupOperator, type GroupSinks } from "./groups/create.ts";
import type { MeasuredField } from "./groups/measured_field.ts";
import { compare, type Quantity } from "./groups/quantity.ts";
import type { Row } from "./groups/table.ts";
import { Totals } from "./groups/totals.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options } from "./shared/options.ts";
import { readWindow, type WindowSpec } from "./shared/windows.ts";

export interface TopSpec {
  kind: "top";
  limit: number;
  by?: string;
  least?: true;
  window?: WindowSpec;
}

export function read(options: Options): TopSpec {
  const given = options.get("limit");
  const limit = Number(given?.decimal() ?? 1);
  if (!Number.isSafeInteger(limit) || limit < 1) throw given!.outOfRange("a whole number from 1 up");
  const by = options.get("by")?.text("a field name");
  return { kind: "top", limit, by, least: options.switched("least"), window: readWindow(options) };
}

export function traits({ window }: TopSpec): Traits {
  return { time: window ? "required" : "optional", groupsRecords: true };
}

export function create<T>(
  spec: TopSpec,
  context: Context<T>,
  sinks: GroupSinks<T>,
): OperatorInstance<T, RecordCheck<T>> {
  const host = sinks.groupHost();
  const totals = new Totals(context, host.access, host.memory);
  totals.include(new Ranking(spec, totals));
  // Without a window, results have no time. So records need no sorting, and none is late.
  return groupOperator({ window: spec.window, final: true, timed: false }, totals, host);
}

/** Plain data, which is never changed. */
interface Ranked {
  value: Quantity;
  /** The nanoseconds of a record that ranks by its time. */
  nanos: number;
  ordinal: number;
  record: unknown;
}

const LIST_BYTES = 64;
const RANKED_BYTES = 96;

class Ranking<T> implements Accumulator<T, Ranked[]> {
  readonly names = ["rank", "record"];
  private readonly at: number;
  private readonly field: MeasuredField<T> | undefined;
  private readonly limit: number;
  private readonly sign: number;
  /** 1 where the later line wins a tie. */
  private readonly tieSign: number;
  /** Each is a heap with its worst record on top. */
  private readonly heaps = new Boxes<Ranked[]>(LIST_BYTES);
  private rankedBytes = 0;

  constructor({ by, limit, least }: TopSpec, private readonly totals: Totals<T>) {
    this.field = by === undefined ? undefined : totals.field(by, "ranking", "amounts or times");
    this.at = totals.table.reserve(1);
    this.limit = limit;
    this.sign = least ? -1 : 1;
    this.tieSign = by === undefined && !least ? 1 : -1;
  }

  get bytes(): number {
    return this.heaps.bytes + this.rankedBytes;
  }

  add(row: Row, record: T): void {
    const { field, totals: { records, access, context: { timed } } } = this;
    if (field?.read(record) === false) return;
    const ranked = {
      value: field?.quantity ?? (timed ? records.ts(record) : 0),
      nanos: field === undefined && timed ? records.nanos?.(record) ?? 0 : 0,
      ordinal: records.ordinal(record),
      record: undefined as unknown,
    };
    if (!this.makesIt(row, ranked)) return;
    ranked.record = access.keep(record);
    this.insert(row, ranked);
  }

  merge(row: Row, other: Row): void {
    this.load(row, this.save(other));
  }

  /** Sorting from the worst to the best leaves it a heap. */
  resultCount(row: Row): number {
    const heap = this.save(row);
    return heap.length < 2 ? heap.length : heap.sort(this.compare).length;
  }

  result(row: Row, writer: ValueWriter, nth: number): void {
    writer.decimal(nth + 1, 0);
    writer.record(this.save(row).at(-1 - nth)!.record);
  }

  clear(row: Row): void {
    const { cells } = this.totals.table;
    for (const ranked of this.save(row)) this.rankedBytes -= this.sizeOf(ranked);
    cells[row + this.at] = this.heaps.set(cells[row + this.at]!, undefined);
  }

  save(row: Row): Ranked[] {
    return this.heapOf(row) ?? [];
  }

  load(row: Row, saved: Ranked[]): void {
    for (const ranked of saved) if (this.makesIt(row, ranked)) this.insert(row, ranked);
  }

  private makesIt(row: Row, ranked: Ranked): boolean {
    const heap = this.heapOf(row);
    return heap === undefined || heap.length < this.limit || this.isWorse(heap[0]!, ranked);
  }

  private insert(row: Row, ranked: Ranked): void {
    const heap = this.heapOf(row);
    this.rankedBytes += this.sizeOf(ranked);
    if (heap === undefined) this.totals.table.cells[row + this.at] = this.heaps.set(0, [ranked]);
    else if (heap.length < this.limit) heapPush(heap, ranked, this.isWorse);
    else {
      this.rankedBytes -= this.sizeOf(heap[0]!);
      heap[0] = ranked;
      heapSinkTop(heap, this.isWorse);
    }
  }

  /** Negative if `a` ranks below `b`. */
  private readonly compare = (a: Ranked, b: Ranked): number =>
    this.sign * (compare(a.value, b.value) || a.nanos - b.nanos) || this.tieSign * (a.ordinal - b.ordinal);

  private readonly isWorse = (a: Ranked, b: Ranked): boolean => this.compare(a, b) < 0;

  private heapOf(row: Row): Ranked[] | undefined {
    return this.heaps.get(this.totals.table.cells[row + this.at]!);
  }

  private sizeOf({ record }: Ranked): number {
    return RANKED_BYTES + this.totals.access.sizeOf(record);
  }
}
