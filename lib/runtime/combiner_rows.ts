// The combiner's table in the arena: a row for each key and group, which wasm/combiner.ts adds entries to.
//
// With many keys, following the pointers from a key to its figures misses the processor's cache at every step. Here a
// key's hash leads straight to its row. A row is known by a copy of its first record, and those lie in their order.

import { emptyFigure, type Figure, type FigureKind, takeUnits } from "../../ops/aggregate/figure.ts";
import type { Measures, Totals } from "../../ops/aggregate/measures.ts";
import type { Arena } from "../record/arena.ts";
import * as layout from "../record/combiner_layout.ts";
import { Dictionary } from "../record/dictionary.ts";
import type { Entry } from "../record/entries.ts";
import * as entryLayout from "../record/layout.ts";
import * as memory from "../record/memory.ts";
import { keepWords } from "../record/scan/plan.ts";
import type { ScannedField } from "../record/scanned_field.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { doubles, words } = memory;
const { FIGURE_BYTES, FIGURE_COUNT, FIGURE_SCALE, FIGURE_UNITS, FIRST_GROUP, FIRST_ROW } = layout;
const { COMBINER_FIRSTS_END, ROW_FIGURES, ROW_RECORDS } = layout;
const { COPY_NUMBER, SIZE } = entryLayout;

/** How many items `wasm.combine` may be given. */
export const MOST_AT_ONCE = 256;
/** For `distinct`, a word in the place of the units: where the row's latest id is among those that wait. */
const FIGURE_LATEST_ID = FIGURE_UNITS;
const FOLDS = {
  sum: layout.FOLD_SUM,
  mean: layout.FOLD_SUM,
  min: layout.FOLD_MIN,
  max: layout.FOLD_MAX,
  distinct: layout.FOLD_NONE,
};

export class CombinerRows {
  readonly address: number;
  /** The first record of the first row. */
  readonly start: Entry;
  private readonly dictionary: Dictionary;
  /** Distinct values wait here, so that each set is visited once for many. Each leads to its row's one before. */
  private readonly waiting = { ids: [] as string[], earlier: [] as number[], count: 0 };

  /** It takes up to `size` bytes. */
  constructor(arena: Arena, private readonly measures: Measures<Entry>, size: number) {
    const { kinds, columns } = measures;
    this.dictionary = new Dictionary(
      arena,
      size >> 1,
      ROW_FIGURES - ROW_RECORDS + FIGURE_BYTES * kinds.length,
    );
    this.start = arena.reserve((size >> 1) + entryLayout.OVERRUN_BYTES);
    this.address = keepWords(arena, layout.COMBINER_MEASURES + layout.MEASURE_BYTES * kinds.length, {
      [layout.COMBINER_DICTIONARY]: this.dictionary.address,
      [layout.COMBINER_MEASURE_COUNT]: kinds.length,
      [layout.COMBINER_DECLINED]: arena.reserve(MOST_AT_ONCE * kinds.length * layout.DECLINED_BYTES),
      [layout.COMBINER_GROUPS]: arena.reserveZeroed(layout.GROUP_BYTES << layout.GROUP_PLACE_BITS),
      [COMBINER_FIRSTS_END]: this.start,
      [layout.COMBINER_FIRSTS_LIMIT]: this.start + (size >> 1),
    });
    for (const [index, kind] of kinds.entries()) {
      const measure = this.address + layout.COMBINER_MEASURES + index * layout.MEASURE_BYTES;
      words[measure + layout.MEASURE_FOLD >> 2] = FOLDS[kind];
      words[measure + layout.MEASURE_COLUMN >> 2] = (columns[index]!.reader as ScannedField).offset;
    }
  }

  get count(): number {
    return this.dictionary.count;
  }

  get idsWaiting(): number {
    return this.waiting.count;
  }

  /** Where the next row's first record will lie. */
  get end(): Entry {
    return words[this.address + COMBINER_FIRSTS_END >> 2]!;
  }

  after(first: Entry): Entry {
    return first + words[first + SIZE >> 2]!;
  }

  groupOf(first: Entry): number {
    return words[first + FIRST_GROUP >> 2]!;
  }

  rowOf(first: Entry): number {
    return words[first + FIRST_ROW >> 2]!;
  }

  /** From 0, in their order. */
  numberOf(row: number): number {
    return words[row + COPY_NUMBER >> 2]!;
  }

  addId(row: number, index: number, id: string): void {
    const { waiting } = this;
    const figure = figureAt(row, index);
    waiting.ids[waiting.count] = id;
    waiting.earlier[waiting.count] = words[figure + FIGURE_LATEST_ID >> 2]!;
    words[figure + FIGURE_LATEST_ID >> 2] = waiting.count++;
    words[figure + FIGURE_COUNT >> 2]!++;
  }

  /** Leaves the row empty. */
  moveInto(totals: Totals, row: number): void {
    const records = row + ROW_RECORDS >> 2;
    if (words[records] === 0) return;
    totals.count += words[records]!;
    words[records] = 0;
    for (let index = 0; index < totals.parts.length; index++) {
      const figure = figureAt(row, index);
      const count = words[figure + FIGURE_COUNT >> 2]!;
      if (count === 0) continue;
      words[figure + FIGURE_COUNT >> 2] = 0;
      if (this.measures.kinds[index] === "distinct") this.moveIds(totals, index, figure, count);
      else this.moveAmounts(totals, index, figure, count);
    }
  }

  /** Once every row is empty. */
  forgetIds(): void {
    this.waiting.count = 0;
  }

  /** The rows stay as they are until new ones take their place. */
  clear(): void {
    this.dictionary.clear();
    words[this.address + COMBINER_FIRSTS_END >> 2] = this.start;
  }

  private moveIds(totals: Totals, index: number, figure: number, count: number): void {
    const { ids, earlier } = this.waiting;
    for (let place = words[figure + FIGURE_LATEST_ID >> 2]!; count-- > 0; place = earlier[place]!) {
      this.measures.addIdTo(totals, index, ids[place]!);
    }
  }

  private moveAmounts({ parts }: Totals, index: number, figure: number, count: number): void {
    const kind = this.measures.kinds[index] as FigureKind;
    const total = (parts[index] ??= emptyFigure()) as Figure;
    takeUnits(kind, total, doubles[figure + FIGURE_UNITS >> 3]!, words[figure + FIGURE_SCALE >> 2]!);
    total.count += count - 1;
  }
}

function figureAt(row: number, index: number): number {
  return row + ROW_FIGURES + index * FIGURE_BYTES;
}
