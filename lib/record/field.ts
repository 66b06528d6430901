// Finds a FIELD in a record's text: a top-level name, or failing that a dotted path in which a name may
// again hold dots. Of equal names the last counts. Only if nothing matches exactly do letter case and
// surrounding blanks stop mattering.

import { decode, encode, OPEN_BRACE, OPEN_BRACKET } from "../bytes.ts";
import { Members, unquote, valueEnd } from "./members.ts";
import type { Text } from "./outliner.ts";

export const ABSENT = -1;

/** One way to begin what is left of a path: a name, and the dot-separated part that follows it. */
interface Step {
  name: string;
  utf8: Uint8Array;
  loose: string;
  next: number;
}

export function looseName(name: string): string {
  return name.trim().toLowerCase();
}

/** For each part of a path, the names that may start there: all the rest first, then the shortest first. */
export function stepsOf(path: string): Step[][] {
  const parts = path.split(".");
  return parts.map((_, from) => {
    const nexts = parts.map((_, i) => i).filter((next) => next > from);
    return [parts.length, ...nexts].map((next) => {
      const name = parts.slice(from, next).join(".");
      return { name, utf8: encode(name), loose: looseName(name), next };
    });
  });
}

export class Field {
  private readonly steps: Step[][];

  constructor(readonly path: string) {
    this.steps = path === "." ? [] : stepsOf(path);
  }

  get isWhole(): boolean {
    return this.steps.length === 0;
  }

  /** Where the field's value starts in the valid JSON value at `start`, or `ABSENT`. */
  find(bytes: Uint8Array, start: number): number {
    const exact = this.follow(bytes, start, 0, false);
    return exact !== ABSENT ? exact : this.follow(bytes, start, 0, true);
  }

  /** The field's value as it is spelled. */
  json(bytes: Uint8Array, start: number): string | undefined {
    const at = this.find(bytes, start);
    return at === ABSENT ? undefined : decode(bytes, at, valueEnd(bytes, at));
  }

  /** Like `json`, and quicker for a top-level name. */
  jsonIn(text: Text, start: number): string | undefined {
    const { bytes, outliner } = text;
    const wholePath = this.steps[0]?.[0];
    const isFound = wholePath !== undefined && outliner?.find(start, wholePath.utf8);
    return isFound ? decode(bytes, outliner!.start, outliner!.end) : this.json(bytes, start);
  }

  private follow(bytes: Uint8Array, start: number, part: number, loosely: boolean): number {
    if (part === this.steps.length) return start;
    for (const step of this.steps[part]!) {
      const child = childOf(bytes, start, step, loosely);
      const found = child === ABSENT ? ABSENT : this.follow(bytes, child, step.next, loosely);
      if (found !== ABSENT) return found;
    }
    return ABSENT;
  }
}

/** As in `--time Date,Time`: the field of that very name, or else the fields between its commas. */
export class JoinedField {
  private readonly whole: Field;
  private readonly parts: Field[];

  constructor(readonly path: string) {
    this.whole = new Field(path);
    this.parts = path.includes(",") ? path.split(",").map((part) => new Field(part)) : [];
  }

  /** Of several fields, a string of their values with a blank between them. None may be absent. */
  jsonIn(text: Text, start: number): string | undefined {
    const whole = this.whole.jsonIn(text, start);
    if (whole !== undefined || this.parts.length === 0) return whole;
    const texts: string[] = [];
    for (const part of this.parts) {
      const json = part.jsonIn(text, start);
      if (json === undefined) return undefined;
      if (json !== "null") texts.push(json[0] === '"' ? unquote(json).trim() : json);
    }
    return JSON.stringify(texts.join(" "));
  }
}

function childOf(bytes: Uint8Array, start: number, step: Step, loosely: boolean): number {
  if (bytes[start] === OPEN_BRACKET) return elementOf(bytes, start, step.name);
  if (bytes[start] !== OPEN_BRACE) return ABSENT;
  let exact = ABSENT;
  let loose = ABSENT;
  for (const members = new Members(bytes, start); members.next();) {
    if (members.isNamed(step.name, step.utf8)) exact = members.start;
    else if (loosely && looseName(members.name) === step.loose) loose = members.start;
  }
  return exact !== ABSENT ? exact : loose;
}

function elementOf(bytes: Uint8Array, start: number, index: string): number {
  if (!/^(0|[1-9]\d*)$/.test(index)) return ABSENT;
  const elements = new Members(bytes, start);
  for (let left = Number(index); elements.next(); left--) if (left === 0) return elements.start;
  return ABSENT;
}
