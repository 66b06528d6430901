// An item as the page and the workbook list it: its records' fields, which of them differ, and how it came about.

import type { Guess } from "../../ops/reconcile/results.ts";
import { LEFT, RIGHT } from "../state/backend.ts";
import type { Findings, Item, ItemRecord } from "./findings.ts";
import { spelledOut } from "./markup.ts";
import { differingFields, RecordFields, textOf } from "./record_fields.ts";

export interface ListedRecord extends ItemRecord {
  fields: RecordFields;
  /** By its own names, the fields that differ, each with the partner's text. */
  differs: Map<string, string>;
}

export interface ListedItem extends Item {
  records: ListedRecord[];
}

export const GUESSES: Record<Guess, string> = { place: "Chosen by place", sum: "Found by its sum" };

const OUTER_OR_REPEATED_BLANKS = /^ +| +$| {2,}/g;
/** What leaves no ink or passes for a blank, and a Greek or Cyrillic letter in a Latin word. */
const HIDDEN =
  /(?! )[\p{Z}\p{Cc}\p{DI}]|(?<=\p{sc=Latn})[\p{sc=Cyrl}\p{sc=Grek}]|[\p{sc=Cyrl}\p{sc=Grek}](?=\p{sc=Latn})/gu;
const NOT_ASCII = /[^\0-~]/gu;

export function listedItemOf(item: Item, { operation: { compare } }: Findings): ListedItem {
  const records = item.records.map(({ side, json, ts, part, line, amounts, standsFor }): ListedRecord => (
    { side, json, ts, part, line, amounts, standsFor, fields: new RecordFields(json), differs: new Map() }
  ));
  const firsts = [LEFT, RIGHT].map((side) => records.find((record) => record.side === side)?.fields);
  for (const left of item.differs) {
    const paths = [left, compare.find((comparison) => comparison.left === left)?.right ?? left];
    // In a group it is the sum of the many that differs, and not each of them.
    const isSum = item.results > 1 && left === compare[0]?.left;
    for (const { side, fields, differs, standsFor } of records) {
      if (standsFor || (isSum && side === manySideOf(item))) continue;
      const pair = firsts.with(side, fields) as RecordFields[];
      for (const names of differingFields(paths, pair)) {
        differs.set(names[side]!, textOf(pair[1 - side]!.values.get(names[1 - side]!)));
      }
    }
  }
  return { ...item, records };
}

/** Of a group with several results. Its first has both records, and each later one only one of the many. */
export function manySideOf({ records }: Item): number {
  return records.at(-1)!.side;
}

/** Spells out the characters by which a text could differ from `other` and still look like it. */
export function revealed(text: string, other?: string): string {
  const isOtherForm = other !== undefined && text !== other && text.normalize() === other.normalize();
  return text.replace(isOtherForm ? NOT_ASCII : HIDDEN, spelledOut)
    .replace(OUTER_OR_REPEATED_BLANKS, (blanks) => "␣".repeat(blanks.length));
}
