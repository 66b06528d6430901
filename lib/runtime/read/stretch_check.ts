// Puts stretches through an operator's check. For most values the outcome depends only on the form that the scanner
// has found, and a form that has passed in a column will pass there again.

import type { RecordCheck } from "../../../ops/shared/fields.ts";
import type { Entry } from "../../record/entries.ts";
import * as layout from "../../record/layout.ts";
import type { Stretch } from "../../record/stretch.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { COLUMN_BYTES, COLUMN_FORM, FORM_MASK, HEADER_BYTES, UNSCANNED } = layout;

const FIRST_FORM = HEADER_BYTES + COLUMN_FORM;

export class StretchCheck {
  /** For each column, a bit for each form that has passed. */
  private readonly passed: Int32Array;

  /** With no `columns`, every record is shown to the check. */
  constructor(
    private readonly check: RecordCheck<Entry>,
    private readonly bytes: Uint8Array,
    columns: number,
  ) {
    this.passed = new Int32Array(columns);
  }

  /** How many records pass before the first that needs a closer look. */
  countPassing({ entries, count }: Stretch): number {
    for (let index = 0; index < count; index++) {
      if (!this.hasPassedForms(entries[index]!) && !this.passes(entries[index]!)) return index;
    }
    return count;
  }

  private hasPassedForms(entry: Entry): boolean {
    const { bytes, passed } = this;
    for (let column = 0; column < passed.length; column++) {
      const form = bytes[entry + FIRST_FORM + column * COLUMN_BYTES]!;
      if (form > FORM_MASK || (passed[column]! >> form & 1) === 0) return false;
    }
    return passed.length > 0;
  }

  private passes(entry: Entry): boolean {
    const { bytes, passed } = this;
    if (!this.check.passesAsScanned(entry)) return false;
    for (let column = 0; column < passed.length; column++) {
      const form = bytes[entry + FIRST_FORM + column * COLUMN_BYTES]!;
      if (form !== UNSCANNED && form <= FORM_MASK) passed[column]! |= 1 << form;
    }
    return true;
  }
}
