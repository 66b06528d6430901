// Finds the field, or the date and clock fields, that most likely give a record's time.

import { DAY } from "../time/calendar.ts";
import type { TimeSettings } from "../time/parse_time.ts";
import { CLOCK_ALONE } from "../time/spellings.ts";
import { isIdOrQuantityName, isSecondaryName, rankOfName } from "./field_names.ts";
import { type Reading, TimeCandidate } from "./time_candidate.ts";

/** A top-level or nested string or number of one record. */
export interface Cell {
  path: string;
  text: string;
}

/** Candidates are collected from this many records. After ten times as many only the best are followed. */
export const RECORDS_FOR_GUESSING = 100;
const MOST_CANDIDATES = 32;
const FOLLOWED_TO_THE_END = 4;

/** The years 1990 to 2100. */
const OUR_TIMES = { from: 6.3e11, to: 4.1e12 };
/** Numbers without a telling name that spread wider than this are ids. */
const LONGEST_UNNAMED_SPAN = 5 * 365 * DAY;
const POINTS_FOR_RANK = [0, 5, 10, 40];

export class TimeGuess {
  private candidates = new Map<string, TimeCandidate>();

  constructor(
    private readonly settings: TimeSettings,
    private readonly isFile: boolean,
    /** As `--time` names it. */
    private readonly given: string | undefined,
  ) {
    if (given !== undefined) this.candidates.set(given, this.candidateFor(given, true));
  }

  /** Takes each record. `cells` are needed only for the first `RECORDS_FOR_GUESSING`. */
  add(bytes: Uint8Array, start: number, ordinal: number, cells: Cell[]): void {
    for (const candidate of this.candidates.values()) candidate.add(bytes, start);
    if (this.given !== undefined) return;
    for (const { path } of cells) this.consider(path, rankOfName(path) > 0, bytes, start);
    cells.forEach((cell, at) => {
      const date = this.dateForClock(cells, at);
      if (date !== undefined) this.consider(`${date},${cell.path}`, true, bytes, start);
    });
    if (ordinal !== 10 * RECORDS_FOR_GUESSING) return;
    const followed = this.ranked(ordinal, false).slice(0, FOLLOWED_TO_THE_END);
    this.candidates = new Map([...this.candidates].filter(([, candidate]) => followed.includes(candidate)));
  }

  best(records: number, isTable: boolean): TimeCandidate | undefined {
    if (this.given !== undefined) return this.candidates.get(this.given);
    this.shareOrder();
    return this.ranked(records, isTable)[0];
  }

  /** One file has one way to write dates, so a posting date of 03/25/2024 settles a purchase date of 03/04/2024. */
  private shareOrder(): void {
    const candidates = [...this.candidates.values()];
    const orders = new Set(candidates.flatMap((candidate) => candidate.orderShown ?? []));
    const ruledOut = orders.size === 1 ? !orders.has(true) : undefined;
    for (const candidate of candidates) candidate.ruledOut = ruledOut;
  }

  /** Of equals, a table's first column wins, and elsewhere the field that is least out of order. */
  private ranked(records: number, isTable: boolean): TimeCandidate[] {
    return [...this.candidates.values()]
      .map((candidate) => ({
        candidate,
        points: pointsOf(candidate, records),
        late: isTable ? 0 : candidate.verdict.reading.disorder.lateShare,
      }))
      .filter(({ points }) => points > -Infinity)
      .sort((a, b) => b.points - a.points || a.late - b.late)
      .map(({ candidate }) => candidate);
  }

  private consider(path: string, isNamedLikeTime: boolean, bytes: Uint8Array, start: number): void {
    if (this.candidates.has(path) || (this.candidates.size >= MOST_CANDIDATES && rankOfName(path) < 2)) {
      return;
    }
    const candidate = this.candidateFor(path, isNamedLikeTime);
    candidate.add(bytes, start);
    if (isNamedLikeTime || pointsOf(candidate, 1) > -Infinity) this.candidates.set(path, candidate);
  }

  private candidateFor(path: string, isNamedLikeTime: boolean): TimeCandidate {
    return new TimeCandidate(
      path,
      { ...this.settings, askAbout: this.isFile ? path : undefined },
      isNamedLikeTime,
    );
  }

  /** If the cell at `at` is a time of day: the date beside it or, where its name says so, the nearest before. */
  private dateForClock(cells: Cell[], at: number): string | undefined {
    const { path, text } = cells[at]!;
    const isNamed = rankOfName(path) > 0;
    if (path.includes(",") || !(CLOCK_ALONE.test(text.trim()) || isNamed && /^\d{6}$/.test(text))) {
      return undefined;
    }
    const near = isNamed ? [...cells.slice(0, at).reverse(), cells[at + 1]] : [cells[at - 1], cells[at + 1]];
    return near.find((cell) => {
      if (cell === undefined || cell.path.includes(",") || /\d:\d/.test(cell.text)) return false;
      const reading = this.candidates.get(cell.path)?.verdict.reading;
      return reading !== undefined && reading.disorder.count > 0 && reading.times.unit === undefined;
    })?.path;
  }
}

/** `-Infinity` for a field that is surely no time. */
function pointsOf({ path, hasClock, verdict: { reading, rivals } }: TimeCandidate, records: number): number {
  const { count, min, max } = reading.disorder;
  // Of a date and a clock, the date's name counts.
  const name = path.split(",")[0]!;
  const rank = rankOfName(name);
  // A field that is named like a time but holds none is shown with its error, if there is nothing better.
  if (count === 0) return rank > 0 && reading.fault !== undefined ? rank - 100 : -Infinity;
  const coverage = count === records ? 106 : 2 * count > records ? 100 : 50 * count / records;
  const isConstant = count > 2 && min === max;
  const doubts = (rivals ? 8 : 0) + (isConstant ? 4 : 0) + (isSecondaryName(name) ? 3 : 0);
  return pointsForValues(reading, name, rank) + POINTS_FOR_RANK[rank]! + coverage + (hasClock ? 1 : 0) -
    doubts;
}

function pointsForValues({ times, disorder, span }: Reading, name: string, rank: number): number {
  const { count, min, max, lateShare } = disorder;
  if (times.unit === undefined) {
    // Eight digits may be an id that only looks like a date.
    if (times.state.isCompact && rank === 0) return isIdOrQuantityName(name) ? 0 : 18;
    return min > Date.UTC(1900, 0) ? 20 : 8;
  }
  const isOfOurTimes = min > OUR_TIMES.from && max < OUR_TIMES.to;
  if (rank > 0 && isOfOurTimes) return 20;
  // Small numbers are demo times if they rise, and otherwise durations.
  if (rank > 0) return rank > 1 || lateShare <= 1 / 3 ? -10 : -Infinity;
  const isLikeId = isIdOrQuantityName(name) || span > LONGEST_UNNAMED_SPAN || count > 1 && span === 0;
  return isOfOurTimes && !isLikeId ? 0 : -Infinity;
}
