// The `,"ts":T` of a result, with its window if it has one. Results come in time order, so little of it changes.

import type { Window } from "../../../ops/shared/operator.ts";
import { encodeInto, viewOf } from "../../bytes.ts";

export const STAMP_BYTES = 124;
const DIGIT_ZERO = 0x30;

export class Stamp {
  readonly view: DataView;
  length = 0;
  private ts = NaN;
  private start = NaN;
  /** Without a window: the time that differs from the text only in that its last three digits are 000. */
  private second = NaN;

  /** Unless `timed`, it is always `null`. */
  constructor(
    private readonly timed: boolean,
    private readonly bytes: Uint8Array = new Uint8Array(STAMP_BYTES),
  ) {
    this.view = viewOf(bytes);
    this.length = encodeInto(',"ts":null', bytes);
  }

  set(ts: number, window: Window | undefined): void {
    const milliseconds = ts - this.second;
    if (milliseconds >= 0 && milliseconds < 1000) {
      const { bytes, length } = this;
      const digits = milliseconds | 0;
      bytes[length - 3] = DIGIT_ZERO + (digits / 100 | 0);
      bytes[length - 2] = DIGIT_ZERO + (digits / 10 | 0) % 10;
      bytes[length - 1] = DIGIT_ZERO + digits % 10;
    } else if (window === undefined ? this.timed : ts !== this.ts || window.start !== this.start) {
      this.rewrite(ts, window);
    }
  }

  private rewrite(ts: number, window: Window | undefined): void {
    const edges = window === undefined ? "" : `,"start":${window.start},"end":${window.end}`;
    this.length = encodeInto(`,"ts":${ts}${edges}`, this.bytes);
    this.second = window === undefined && ts >= 1000 ? ts - ts % 1000 : NaN;
    this.ts = ts;
    this.start = window?.start ?? NaN;
  }
}
