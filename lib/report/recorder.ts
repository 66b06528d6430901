// Keeps the first differences and the first late and bad records of a run, for its report.

import { decode, OPEN_BRACE } from "../bytes.ts";
import { Members, unquote } from "../record/members.ts";
import type { SetAside } from "../runtime/report.ts";
import type { Difference, Fields, Listings } from "./findings.ts";

const MOST_DIFFERENCES = 10_000;
/** Of each input. */
const MOST_SET_ASIDE = 100;
const LONGEST_VALUE = 2000;
/** In characters, of which a field's markup takes about so many. No browser would show a larger page. */
const MOST_TEXT = 50_000_000;
const FIELD_MARKUP = 35;
const MATCHED_LENGTH = '"matched"'.length;

export class Recorder {
  listings: Listings = { differences: [], size: 0, setAside: [[], []] };

  get isFull(): boolean {
    return this.listings.differences.length >= MOST_DIFFERENCES || this.listings.size >= MOST_TEXT;
  }

  /** Takes each result of `reconcile`, in order. */
  result(bytes: Uint8Array, start: number): void {
    if (this.isFull) return;
    const difference = differenceAt(bytes, start);
    if (difference === undefined) return;
    this.listings.differences.push(difference);
    for (const [name, json] of difference.sides.flatMap((fields) => fields ?? [])) {
      this.listings.size += name.length + json.length + FIELD_MARKUP;
    }
  }

  setAside({ index, kind, line, cause }: SetAside): void {
    const setAside = this.listings.setAside[index!]!;
    if (setAside.length < MOST_SET_ASIDE) setAside.push({ kind, line, cause: shortened(cause) });
  }
}

function differenceAt(bytes: Uint8Array, start: number): Difference | undefined {
  const members = new Members(bytes, start);
  // Most results are matched, so this much is done without decoding. The first three members are key, ts and status.
  members.next();
  members.next();
  const { start: tsStart, end: tsEnd } = members;
  members.next();
  if (members.end - members.start === MATCHED_LENGTH) return undefined;
  const parsed = () => JSON.parse(decode(bytes, members.start, members.end));
  const status: Difference["status"] = parsed();
  const nextSide = (absentIn: Difference["status"]): Fields | undefined => {
    members.next();
    return status === absentIn ? undefined : fieldsOf(bytes, members.start, members.end);
  };
  return {
    status,
    ts: JSON.parse(decode(bytes, tsStart, tsEnd)),
    sides: [nextSide("right_only"), nextSide("left_only")],
    differs: members.next() ? parsed() : [],
  };
}

function fieldsOf(bytes: Uint8Array, start: number, end: number, path?: string): Fields {
  const members = new Members(bytes, start);
  if (bytes[start] !== OPEN_BRACE || !members.next()) {
    return [[path ?? "value", shortenedJson(decode(bytes, start, end))]];
  }
  const prefix = path === undefined ? "" : `${path}.`;
  const fields: Fields[] = [];
  do fields.push(fieldsOf(bytes, members.start, members.end, prefix + members.name)); while (members.next());
  return fields.flat();
}

function shortenedJson(json: string): string {
  if (json.length <= LONGEST_VALUE) return json;
  return JSON.stringify(shortened(json[0] === '"' ? unquote(json) : json));
}

function shortened(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).toWellFormed()}… [cut]` : text;
}
