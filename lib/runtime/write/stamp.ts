// The `,"ts":T` of a result, with its window if it has one. Results come in time order, so little of it changes.

import type { Window } from "../../../ops/shared/operator.ts";
import { ZERO } from "../../bytes.ts";
import type { Arena } from "../../record/arena.ts";

const LONGEST_STAMP = 3 * 96;

export class Stamp {
  /** Where its text lies in the arena. */
  readonly start: number;
  length = 0;
  private ts = NaN;
  private windowStart = NaN;
  /** Without a window: the time that differs from the text only in that its last three digits are 000. */
  private second = NaN;

  /** Unless `timed`, it is always `null`. */
  constructor(private readonly arena: Arena, private readonly timed: boolean) {
    this.start = arena.keep(new Uint8Array(LONGEST_STAMP));
    this.write(',"ts":null');
  }

  set(ts: number, window: Window | undefined): void {
    const milliseconds = ts - this.second;
    if (milliseconds >= 0 && milliseconds < 1000) {
      const { bytes } = this.arena;
      const end = this.start + this.length;
      const digits = milliseconds | 0;
      bytes[end - 3] = ZERO + (digits / 100 | 0);
      bytes[end - 2] = ZERO + (digits / 10 | 0) % 10;
      bytes[end - 1] = ZERO + digits % 10;
    } else if (window === undefined ? this.timed : ts !== this.ts || window.start !== this.windowStart) {
      this.write(
        window === undefined ? `,"ts":${ts}` : `,"ts":${ts},"start":${window.start},"end":${window.end}`,
      );
      this.second = window === undefined && ts >= 1000 ? ts - ts % 1000 : NaN;
      this.ts = ts;
      this.windowStart = window?.start ?? NaN;
    }
  }

  private write(text: string): void {
    this.length = this.arena.write(text, this.start) - this.start;
  }
}
