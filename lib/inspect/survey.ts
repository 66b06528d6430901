// Gathers what inspect reports, one record at a time.

import { decode, OPEN_BRACE } from "../bytes.ts";
import type { InputSpec } from "../job.ts";
import { Members, unquote } from "../record/members.ts";
import type { TimeCandidate } from "./time_candidate.ts";
import { type Cell, RECORDS_FOR_GUESSING, TimeGuess } from "./time_guess.ts";

/** Objects that are used as tables have no end of names. */
const MOST_FIELDS = 1000;
const DEEPEST_FIELD = 3;

const TYPES: Record<string, string> = {
  '"': "string",
  "{": "object",
  "[": "array",
  t: "boolean",
  f: "boolean",
  n: "null",
};

export class Survey {
  records = 0;
  /** By dotted path: how many records have it with each type. */
  readonly fields = new Map<string, Record<string, number>>();
  hasMoreFields = false;
  private readonly guess: TimeGuess;

  constructor(spec: InputSpec, jobZone: string | undefined, isFile: boolean) {
    const { time, timeUnit: unit, timeFormat: format, zone = jobZone, year } = spec;
    this.guess = new TimeGuess({ unit, format, zone, year }, isFile, time);
  }

  add(bytes: Uint8Array, start: number): void {
    this.records++;
    const cells: Cell[] = [];
    if (bytes[start] === OPEN_BRACE) this.addMembers(bytes, start, "", 1, cells);
    this.guess.add(bytes, start, this.records, cells);
  }

  /** As given, or else the likeliest. */
  time(isTable: boolean): TimeCandidate | undefined {
    return this.guess.best(this.records, isTable);
  }

  private addMembers(bytes: Uint8Array, start: number, prefix: string, depth: number, cells: Cell[]): void {
    for (const members = new Members(bytes, start); members.next();) {
      const path = prefix + members.name;
      let types = this.fields.get(path);
      if (types === undefined) {
        this.hasMoreFields ||= this.fields.size === MOST_FIELDS;
        if (this.hasMoreFields) continue;
        this.fields.set(path, types = {});
      }
      const type = typeOf(bytes[members.start]!);
      types[type] = (types[type] ?? 0) + 1;
      if (type === "object" && depth < DEEPEST_FIELD) {
        this.addMembers(bytes, members.start, `${path}.`, depth + 1, cells);
      }
      if (this.records <= RECORDS_FOR_GUESSING && (type === "string" || type === "number")) {
        const json = decode(bytes, members.start, members.end);
        cells.push({ path, text: type === "string" ? unquote(json) : json });
      }
    }
  }
}

function typeOf(firstByte: number): string {
  return TYPES[String.fromCharCode(firstByte)] ?? "number";
}
