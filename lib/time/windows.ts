// Tumbling, sliding and calendar windows, as arithmetic on their numbers.

import { DAY, midnightOf } from "./calendar.ts";
import { type Zone, zoneNamed } from "./zone.ts";

/** A tumbling window is one whose `slide` equals its `size`. */
export interface FixedWindowSpec {
  kind: "fixed";
  size: number;
  slide: number;
  offset: number;
}

export interface CalendarWindowSpec {
  kind: "calendar";
  months: number;
}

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

/** Window 0 starts at the epoch plus the offset. Windows of whole days go by the wall clock of `zone`. */
export function fixedWindows({ size, slide, offset }: FixedWindowSpec, zone?: string): Windows {
  const local = zone !== undefined && size % DAY === 0 && slide % DAY === 0;
  const edges = (first: number): Edges =>
    local ? new WallClockEdges(new EvenEdges(first, slide), zoneNamed(zone)) : new EvenEdges(first, slide);
  return new WindowsBetween(edges(offset), edges(offset + size));
}

/** Windows of so many months, one of which starts in January of the year 0. */
export function calendarWindows({ months }: CalendarWindowSpec, zone = "UTC"): Windows {
  const edges = (first: number): Edges => new WallClockEdges(monthEdges(first, months), zoneNamed(zone));
  return new WindowsBetween(edges(0), edges(months));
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

const MEAN_MONTH = 365.2425 * DAY / 12;

/** Edges as wall times. Their `lastBy` need only be near. */
type WallEdges = Edges;

/** `first` and `step` are in months. */
function monthEdges(first: number, step: number): WallEdges {
  return {
    at(index) {
      const months = first + index * step;
      const year = Math.floor(months / 12);
      return midnightOf(year, months - 12 * year + 1, 1);
    },
    lastBy: (time) => Math.floor((time / MEAN_MONTH + 1970 * 12 - first) / step),
  };
}

/** Enough days for a file of ten years in any order. */
const EDGES_REMEMBERED = 4096;

class WallClockEdges implements Edges {
  readonly #wall: WallEdges;
  readonly #zone: Zone;
  /** Each edge that has been worked out, beside its index, in the place that the index's lowest bits choose. */
  readonly #indexes = new Float64Array(EDGES_REMEMBERED).fill(NaN);
  readonly #edges = new Float64Array(EDGES_REMEMBERED);

  constructor(wall: WallEdges, zone: Zone) {
    this.#wall = wall;
    this.#zone = zone;
  }

  at(index: number): number {
    const place = index & EDGES_REMEMBERED - 1;
    if (this.#indexes[place] !== index) {
      this.#indexes[place] = index;
      this.#edges[place] = this.#zone.instantOf(this.#wall.at(index));
    }
    return this.#edges[place]!;
  }

  lastBy(time: number): number {
    if (!Number.isFinite(time)) return time;
    let index = this.#wall.lastBy(time);
    while (this.at(index) > time) index--;
    while (this.at(index + 1) <= time) index++;
    return index;
  }
}
