// Puts stretches through an operator's check. For most values the outcome depends only on the form that the scanner
// has found, and a form that has passed in a column will pass there again.

import type { RecordCheck } from "../../../ops/shared/fields.ts";
import type { Arena } from "../../record/arena.ts";
import type { Entry } from "../../record/entries.ts";
import { COLUMN_BYTES, COLUMN_FORM, FORM_MASK, HEADER_BYTES, UNSCANNED } from "../../record/layout.ts";
import { bytes, wasm, words } from "../../record/memory.ts";
import type { Stretch } from "../../record/stretch.ts";

/** After this many records in a row that needed the check, it is shown the rest without a look at their forms. */
const MOST_MISSES = 8;

export class StretchCheck {
  /** The address of a word for each column, with a bit for each form that has passed. */
  private readonly passed: number;

  /** With no `columns`, every record is shown to the check. */
  constructor(
    private readonly check: RecordCheck<Entry>,
    private readonly arena: Arena,
    private readonly columns: number,
  ) {
    this.passed = arena.reserveZeroed(4 * columns + 4);
  }

  free(): void {
    this.arena.unreserve(this.passed);
  }

  /** How many records pass before the first that needs a closer look. */
  countPassing(stretch: Stretch): number {
    const { check, passed, columns } = this;
    let index = 0;
    for (let misses = 0; columns > 0 && misses < MOST_MISSES; index++) {
      const known = wasm.countOfForms(stretch.addressOf(index), stretch.end, passed, columns);
      misses = known === 0 ? misses + 1 : 0;
      index += known;
      if (index === stretch.count || !check.passesAsScanned(stretch.record(index))) return index;
      this.noteForms(stretch.record(index));
    }
    while (index < stretch.count && check.passesAsScanned(stretch.record(index))) index++;
    return index;
  }

  private noteForms(entry: Entry): void {
    for (let column = 0; column < this.columns; column++) {
      const form = bytes[entry + HEADER_BYTES + column * COLUMN_BYTES + COLUMN_FORM]!;
      if (form !== UNSCANNED && form <= FORM_MASK) words[(this.passed >> 2) + column]! |= 1 << form;
    }
  }
}
