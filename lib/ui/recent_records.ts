// The latest records of each input: all of them while they trickle, and an even sample of a flood.

import type { Sample, Sampler } from "../runtime/report.ts";
import { shortened } from "./text.ts";

export interface RecentRecord extends Sample {
  /** The watermark that it was behind, if it was late. */
  lateAgainst?: number;
}

const KEPT = 200;
const LATE_KEPT = 20;
/** What the stride aims at. */
const SAMPLES_PER_TICK = 25;
/** A burst is not thinned out until it has given this many. */
const SAMPLES_PER_BURST = 100;

export class InputSample {
  readonly onTime: RecentRecord[] = [];
  readonly late: RecentRecord[] = [];
  /** One record in so many is taken. */
  private stride = 1;
  private toSkip = 0;
  private seenSinceTick = 0;
  private takenAtStride = 0;

  offer(count: number, sampleAt: (index: number) => Sample): void {
    this.seenSinceTick += count;
    this.stride = Math.max(this.stride, Math.ceil(count / SAMPLES_PER_BURST));
    let index = this.toSkip;
    for (; index < count; index += this.stride) {
      keep(this.onTime, sampleAt(index), KEPT);
      if (++this.takenAtStride % SAMPLES_PER_BURST === 0) this.stride *= 4;
    }
    this.toSkip = index - count;
  }

  tick(): void {
    this.stride = Math.max(1, Math.floor(this.seenSinceTick / SAMPLES_PER_TICK));
    this.toSkip = Math.min(this.toSkip, this.stride - 1);
    this.seenSinceTick = this.takenAtStride = 0;
  }
}

export class RecentRecords implements Sampler {
  readonly inputs: InputSample[];

  constructor(inputCount: number) {
    this.inputs = Array.from({ length: inputCount }, () => new InputSample());
  }

  onTime(input: number, count: number, sampleAt: (index: number) => Sample): void {
    this.inputs[input]!.offer(count, sampleAt);
  }

  late(input: number, sample: Sample, watermark: number): void {
    keep(this.inputs[input]!.late, { ...sample, lateAgainst: watermark }, LATE_KEPT);
  }

  /** Fits each stride to its input's rate since the last tick. */
  tick(): void {
    for (const input of this.inputs) input.tick();
  }
}

function keep(records: RecentRecord[], record: RecentRecord, most: number): void {
  if (records.length === most) records.shift();
  records.push({ ...record, text: shortened(record.text), key: shortened(record.key) });
}
