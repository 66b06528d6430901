// What the scanner looks for in one input.

import { encode } from "../../bytes.ts";
import type { TimeUnit } from "../../time/duration.ts";
import type { TimeSettings } from "../../time/parse_time.ts";
import type { KeyIds } from "../key.ts";
import { HASH_SECRET } from "../key_hash.ts";
import { PLAN, ROW, TIME_MODE, UNKNOWN_UNIT } from "./layout.ts";

export interface Sought {
  key: readonly string[];
  /** For keys that do not compare as they are spelt, which the scanner cannot hash. */
  keyIds?: KeyIds;
  time: TimeSettings & { field: string } | undefined;
  maxRecord: number;
}

const SHIFTS: Record<TimeUnit, number> = { s: 3, ms: 0, us: -3, ns: -6 };
/** The length given to `.`, the whole record, so that no name matches it. */
const NO_NAME = -1;
const ALIGNMENT = 64;

export class Plan {
  address = 0;
  readonly rowWords: number;
  /** In bytes. */
  readonly size: number;
  private readonly names: string[];
  private words: Int32Array = new Int32Array(0);

  constructor(readonly sought: Sought) {
    this.names = sought.time ? [...sought.key, sought.time.field] : [...sought.key];
    this.rowWords = ROW.fields + 2 * this.names.length;
    const bytes = (PLAN.names + 2 * this.names.length) * 4 + encode(this.names.join("")).length;
    this.size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  }

  /** Gives the address after it. */
  writeAt(memory: Int32Array, address: number): number {
    const { key, time, maxRecord } = this.sought;
    this.address = address;
    const words = this.words = memory.subarray(address >> 2);
    words[PLAN.maxRecord] = Math.min(maxRecord, 2 ** 31 - 1);
    words[PLAN.keyCount] = key.length;
    words[PLAN.timeMode] = TIME_MODE[timeModeOf(time)];
    words.set(HASH_SECRET, PLAN.secret);
    this.setUnit(time?.unit);

    let nameAt = address + (PLAN.names + 2 * this.names.length) * 4;
    this.names.forEach((name, index) => {
      const utf8 = encode(name);
      new Uint8Array(memory.buffer).set(utf8, nameAt);
      words.set([nameAt, name === "." ? NO_NAME : utf8.length], PLAN.names + 2 * index);
      nameAt += utf8.length;
    });
    return address + this.size;
  }

  /** Until the unit is known, the scanner leaves numeric times to its caller. */
  setUnit(unit: TimeUnit | undefined): void {
    Atomics.store(this.words, PLAN.timeShift, unit === undefined ? UNKNOWN_UNIT : SHIFTS[unit]);
  }
}

function timeModeOf(time: Sought["time"]): keyof typeof TIME_MODE {
  if (time === undefined) return "none";
  if (time.format !== undefined) return "spelledOnly";
  return time.zone === undefined || time.zone === "UTC" ? "utc" : "withOffset";
}
