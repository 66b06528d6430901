// What stands between a result's key and its left records: `,"ts":T`, any window, and a label.
// Results come in time order, so little of it changes.

import type { Window } from "../../../ops/shared/operator.ts";
import { ZERO } from "../../bytes.ts";
import type { Arena } from "../../record/arena.ts";
import * as memory from "../../record/memory.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { bytes } = memory;

const BEFORE_TIME = ',"ts":';
const LONGEST_STAMP = 3 * 128;

export class Stamp {
  /** Where its text lies in the arena. */
  readonly start: number;
  length = 0;
  private ts = NaN;
  private windowStart = NaN;
  /** Without a window: the time that differs from the text only in that its last six digits are zeros. */
  private base = NaN;
  private thousands = -1;
  private readonly arena: Arena;
  private readonly timed: boolean;
  private readonly label: string;

  /** Unless `timed`, it is always `null`. */
  constructor(arena: Arena, timed: boolean, label: string) {
    this.arena = arena;
    this.timed = timed;
    this.label = label;
    this.start = arena.keep(new Uint8Array(LONGEST_STAMP));
    this.length = arena.write(`${BEFORE_TIME}null${label}`, this.start) - this.start;
  }

  set(ts: number, window: Window | undefined): void {
    const rest = ts - this.base;
    if (rest >= 0 && rest < 1e6) {
      const thousands = rest / 1000 | 0;
      if (thousands !== this.thousands) this.putDigits(this.thousands = thousands, 6);
      this.putDigits((rest | 0) - 1000 * thousands, 3);
    } else if (window === undefined ? this.timed : ts !== this.ts || window.start !== this.windowStart) {
      this.rewrite(ts, window);
      this.base = window === undefined && ts >= 1e6 ? ts - ts % 1e6 : NaN;
      this.thousands = -1;
      this.ts = ts;
      this.windowStart = window?.start ?? NaN;
    }
  }

  /** Three digits, which start so many before the time's end. */
  private putDigits(digits: number, before: number): void {
    const at = this.start + this.length - this.label.length - before;
    const tens = digits / 10 | 0;
    const hundreds = tens / 10 | 0;
    bytes[at] = ZERO + hundreds;
    bytes[at + 1] = ZERO + tens - 10 * hundreds;
    bytes[at + 2] = ZERO + digits - 10 * tens;
  }

  private rewrite(ts: number, window: Window | undefined): void {
    const { arena } = this;
    let end = arena.writeInteger(ts, this.start + BEFORE_TIME.length);
    if (window !== undefined) {
      end = arena.writeInteger(window.start, arena.write(',"start":', end));
      end = arena.writeInteger(window.end, arena.write(',"end":', end));
    }
    this.length = arena.write(this.label, end) - this.start;
  }
}
