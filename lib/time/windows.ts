// Tumbling and sliding windows, as arithmetic on their numbers.

import type { FixedWindowSpec } from "../job.ts";
import { DAY } from "./calendar.ts";
import { type Zone, zoneNamed } from "./zone.ts";

/**
 * Windows are `[start, end)` and numbered by whole numbers. A time lies in those from `firstEndingAfter` to
 * `lastStartingBy`, which are none if it falls in a gap between windows.
 */
export interface Windows {
  /** The least index whose end is > `time`. */
  firstEndingAfter(time: number): number;
  /** The greatest index whose start is ≤ `time`. */
  lastStartingBy(time: number): number;
  start(index: number): number;
  end(index: number): number;
}

/** Window 0 starts at the epoch plus the offset. Windows of whole days go by the wall tracker of `zone`. */
export function fixedWindows({ size, slide, offset }: FixedWindowSpec, zone?: string): Windows {
  const local = zone !== undefined && size % DAY === 0 && slide % DAY === 0;
  const edges = (first: number): Edges =>
    local ? new WallClockEdges(first, slide, zoneNamed(zone)) : new EvenEdges(first, slide);
  return new WindowsBetween(edges(offset), edges(offset + size));
}

/** The starts, or the ends, of all windows. They never decrease. */
interface Edges {
  at(index: number): number;
  /** The greatest index whose edge is ≤ `time`. */
  lastBy(time: number): number;
}

class WindowsBetween implements Windows {
  constructor(private readonly starts: Edges, private readonly ends: Edges) {}

  firstEndingAfter(time: number): number {
    return this.ends.lastBy(time) + 1;
  }

  lastStartingBy(time: number): number {
    return this.starts.lastBy(time);
  }

  start(index: number): number {
    return this.starts.at(index);
  }

  end(index: number): number {
    return this.ends.at(index);
  }
}

class EvenEdges implements Edges {
  readonly #step: number;
  // The first edge is kept as whole steps and a rest, so that a large one does not push sums past 2^53.
  readonly #steps: number;
  readonly #rest: number;

  constructor(first: number, step: number) {
    this.#step = step;
    this.#rest = first % step;
    this.#steps = (first - this.#rest) / step;
  }

  at(index: number): number {
    return (index + this.#steps) * this.#step + this.#rest;
  }

  lastBy(time: number): number {
    return Math.floor((time - this.#rest) / this.#step) - this.#steps;
  }
}

class WallClockEdges implements Edges {
  readonly #wall: EvenEdges;
  readonly #zone: Zone;
  // The latest answer, and the times `[from, to)` for which it holds.
  #index = 0;
  #from = 0;
  #to = 0;

  constructor(first: number, step: number, zone: Zone) {
    this.#wall = new EvenEdges(first, step);
    this.#zone = zone;
  }

  at(index: number): number {
    return this.#zone.instantOf(this.#wall.at(index));
  }

  lastBy(time: number): number {
    if (time >= this.#from && time < this.#to) return this.#index;
    if (!Number.isFinite(time)) return time;
    // Next to a transition, the wall clock can be on the other side of an edge than the instant is.
    let index = this.#wall.lastBy(time + this.#zone.offsetAt(time));
    while (this.at(index) > time) index--;
    while (this.at(index + 1) <= time) index++;
    this.#from = this.at(index);
    this.#to = this.at(index + 1);
    return this.#index = index;
  }
}
