// Gathers what inspect reports, one record at a time.

import { decode, OPEN_BRACE, QUOTE } from "../bytes.ts";
import type { InputSpec, Job } from "../job.ts";
import { Field } from "../record/field.ts";
import { Members, unquote } from "../record/members.ts";
import { BadTime, TimeReader } from "../time/parse_time.ts";
import { Disorder } from "./disorder.ts";

/** Objects that are used as tables have no end of names. */
const MOST_FIELDS = 1000;
const DEEPEST_FIELD = 3;
/** Fields that could be the time are collected from this many records, and this many are followed. */
const RECORDS_FOR_GUESSING = 100;
const MOST_GUESSES = 8;

const TYPES: Record<string, string> = {
  '"': "string",
  "{": "object",
  "[": "array",
  t: "boolean",
  f: "boolean",
  n: "null",
};
const USUAL_NAME = /^@?(ts|time|timestamp|event_?time)$/i;
const LIKELY_NAME = /time|date|epoch|created|(^|[._ ])(ts|t|at|on|when)$/i;
const CAMEL_CASE_NAME = /[a-z](At|Ts)$/;
/** The years 1990 to 2100. A number under another name has to look like a time of ours. */
const PLAUSIBLE = { from: 6.3e11, to: 4.1e12 };

export class TimeCandidate {
  readonly disorder = new Disorder();
  readonly times: TimeReader;
  /** Why the first value that was no time was not. */
  fault: string | undefined = undefined;
  private readonly field: Field;

  constructor(readonly path: string, { timeUnit, timeFormat }: InputSpec, zone: string | undefined) {
    this.field = new Field(path);
    this.times = new TimeReader({ unit: timeUnit, format: timeFormat, zone });
  }

  add(bytes: Uint8Array, start: number): void {
    const time = this.read(this.field.json(bytes, start));
    if (time !== undefined) this.disorder.add(time);
  }

  read(json: string | undefined): number | undefined {
    if (json === undefined || (json.charCodeAt(0) !== QUOTE && typeOf(json.charCodeAt(0)) !== "number")) {
      return undefined;
    }
    try {
      return json.charCodeAt(0) === QUOTE
        ? this.times.fromString(unquote(json))
        : this.times.fromNumber(json);
    } catch (thrown) {
      if (!(thrown instanceof BadTime)) throw thrown;
      this.fault ??= thrown.message;
      return undefined;
    }
  }
}

export class Survey {
  records = 0;
  /** By dotted path: how many records have it with each type. */
  readonly fields = new Map<string, Record<string, number>>();
  hasMoreFields = false;
  private readonly candidates = new Map<string, TimeCandidate>();
  private readonly spec: InputSpec;

  constructor(private readonly job: Job) {
    const { time } = this.spec = job.inputs[0]!;
    if (time !== undefined) this.candidates.set(time, new TimeCandidate(time, this.spec, job.zone));
  }

  add(bytes: Uint8Array, start: number): void {
    this.records++;
    if (bytes[start] === OPEN_BRACE) this.addMembers(bytes, start, "", 1);
    for (const candidate of this.candidates.values()) candidate.add(bytes, start);
  }

  /** As given, or else the likeliest: one that is a time in most records, with the best name, least out of order. */
  get time(): TimeCandidate | undefined {
    const rank = ({ path, disorder }: TimeCandidate): number =>
      (2 * disorder.count > this.records ? 10 : 0) + rankOfName(path);
    const lateShare = ({ disorder }: TimeCandidate): number =>
      (disorder.steps()[0]?.late ?? 0) / (disorder.count || 1);
    return [...this.candidates.values()].sort((a, b) => rank(b) - rank(a) || lateShare(a) - lateShare(b))[0];
  }

  private addMembers(bytes: Uint8Array, start: number, prefix: string, depth: number): void {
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
        this.addMembers(bytes, members.start, `${path}.`, depth + 1);
      }
      const isGuessing = this.records <= RECORDS_FOR_GUESSING && this.spec.time === undefined;
      if (isGuessing && (type === "string" || type === "number")) {
        this.guess(path, decode(bytes, members.start, members.end));
      }
    }
  }

  private guess(path: string, json: string): void {
    const rank = rankOfName(path);
    if (this.candidates.has(path) || (this.candidates.size >= MOST_GUESSES && rank < 2)) return;
    const trial = new TimeCandidate(path, this.spec, this.job.zone);
    const time = trial.read(json);
    const looksLikeTime = time !== undefined &&
      (trial.times.unit === undefined || (time > PLAUSIBLE.from && time < PLAUSIBLE.to));
    if (rank > 0 || looksLikeTime) this.candidates.set(path, trial);
  }
}

function typeOf(firstByte: number): string {
  return TYPES[String.fromCharCode(firstByte)] ?? "number";
}

function rankOfName(path: string): number {
  if (path === "ts") return 3;
  return USUAL_NAME.test(path.trim()) ? 2 : Number(LIKELY_NAME.test(path) || CAMEL_CASE_NAME.test(path));
}
