// Chooses the columns of a list. The records of an item stand one above the other, so fields that belong together
// share a column, whatever each input calls them.

import type { Slot } from "../../../ops/reconcile/results.ts";
import { isAmount, isMissingAmount, markShownBy, needsMark, parseAmount } from "../../record/amounts.ts";
import { formatDecimal, parseDecimal } from "../../record/decimal.ts";
import { looseName } from "../../record/field.ts";
import { writtenTimeIn } from "../../record/loose.ts";
import { dayFirstShownBy, wallTimeOf, withMonthFirst, type WrittenTime } from "../../time/written_time.ts";
import type { MoneyField } from "../bridges.ts";
import type { Findings, Item } from "../findings.ts";
import { listedItemOf, type ListedRecord } from "../listed_item.ts";
import { type RecordFields, textOf } from "../record_fields.ts";

/** In characters: about what a sheet of paper has room for. Fields that do not fit stand below the columns. */
const MOST_WIDTH = 112;
const COLUMN_GAP = 3;
/** The style sheet breaks a longer name of a part. */
const WIDEST_ORIGIN = 30;
/** No line is broken in a text of up to this length. */
export const LONGEST_SHORT_TEXT = 20;
/** So many items of each status, spread over the list, show what columns it needs and what they hold. */
const ITEMS_SAMPLED = 300;
/** Prose and currency codes. A payee on one side and a description on the other would leave two columns half empty. */
const SHARED_CONTENTS = [/\p{L}\S* \S*\p{L}/u, /^"[A-Z]{3}"$/];
/** These are in order as text. */
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

type Role = "key" | "time" | "compared" | "other";
/** On the left and on the right. */
type Paths = (string | undefined)[];
/** For each name of one side, the first record in which it has a value. */
type Examples = Map<string, RecordFields>;
/** What a value is sorted by: a decimal, or a time. `undefined` if it is sorted as text. */
type Ranker = (json: string, record: ListedRecord) => string | number | undefined;

export interface Column {
  /** Each record's field is found by its side's path, as the operator finds it. */
  paths: Paths;
  /** As the records spell them. */
  names: Paths;
  role: Role;
  content: "amounts" | "short" | "long";
  /** The least that it needs, in characters. */
  width: number;
  /** Set if a column of differences follows. */
  money: MoneyField | undefined;
  rankOf: Ranker;
}

interface Candidate {
  role: Role;
  paths: Paths;
  slot?: Slot;
}

export function columnsOf(items: Item[], moneyFields: MoneyField[], findings: Findings): Column[] {
  const records = [...Map.groupBy(items, ({ status }) => status).values()].flatMap(sampleOf)
    .flatMap((item) => listedItemOf(item, findings).records);
  const sides = findings.names.map((_, side) => records.filter((record) => record.side === side));
  const examples = sides.map(examplesOf);
  const taken = sides.map(() => new Set<string>());
  const columns: Column[] = [];
  const origins = records.map(({ part, side }) => (part ?? findings.names[side]!).length);
  let room = MOST_WIDTH - Math.min(WIDEST_ORIGIN, origins.reduce((a, b) => Math.max(a, b)));
  for (const { role, paths, slot } of candidatesOf(items, sides, examples, moneyFields, findings)) {
    const money = moneyFields.find((field) => field.slot === slot);
    // However wide the keys are, one amount has its difference.
    const isNeeded = columns.length === 0 || (money !== undefined && !columns.some(({ money }) => money));
    if (room < 0 && !isNeeded) continue;
    const found = paths.map((path, side) =>
      path === undefined ? undefined : firstNameOf(path, examples[side]!)
    );
    const isNew = found.map((name, side) => name !== undefined && !taken[side]!.has(looseName(name)));
    if (!isNew.includes(true) && (money === undefined || columns.some((column) => column.money === money))) {
      continue;
    }
    // A compared field keeps its place also on a side that lacks it, where that may be the difference.
    const own = paths.map((path, side) => isNew[side] || role !== "other" ? path : undefined);
    const names = own.map((path, side) => path && (found[side] ?? (role === "compared" ? path : undefined)));
    const column = columnOf({ role, paths: own }, names, money, sides, findings);
    room -= (column.width + COLUMN_GAP) * (money ? 2 : 1);
    if (room < 0 && !isNeeded) continue;
    columns.push(column);
    names.forEach((name, side) => name && taken[side]!.add(looseName(name)));
  }
  return columns;
}

/** The most wanted come first. */
function* candidatesOf(
  items: Item[],
  sides: ListedRecord[][],
  examples: Examples[],
  moneyFields: MoneyField[],
  { job: { inputs }, operation: { compare } }: Findings,
): Iterable<Candidate> {
  const times = inputs.map(({ time }, side) =>
    time === undefined ? [] : firstNameOf(time, examples[side]!) ? [time] : time.split(",")
  );
  yield* sideBySide("key", inputs.map(({ key = [] }) => key));
  yield* sideBySide("time", times);
  for (const [slot, { left, right }] of compare.entries()) {
    yield { role: "compared", paths: [left, right], slot };
  }
  const uses = Map.groupBy(items.flatMap(({ differs }) => differs), (name) => name);
  for (const [name] of [...uses].sort(([, a], [, b]) => b.length - a.length)) {
    yield { role: "compared", paths: [name, name], slot: looseName(name) };
  }
  for (const { paths, slot } of moneyFields) yield { role: "compared", paths, slot };

  const names = examples.map((own) => new Set(own.keys()));
  const counterparts = new Map(
    SHARED_CONTENTS.map((content) =>
      sides.map((records, side) =>
        names[side]!.difference(names[1 - side]!).values()
          .find((name) =>
            records.some(({ fields }) => content.test(fields.values.get(name)?.slice(0, 200) ?? ""))
          )
      ) as [string | undefined, string | undefined]
    ),
  );
  for (const name of names[0]!.union(names[1]!)) {
    yield { role: "other", paths: [name, counterparts.get(name) ?? name] };
  }
}

function* sideBySide(role: Role, [left, right]: string[][]): Iterable<Candidate> {
  for (let at = 0; at < Math.max(left!.length, right!.length); at++) {
    yield { role, paths: [left![at], right![at]] };
  }
}

function examplesOf(records: ListedRecord[]): Examples {
  const examples: Examples = new Map();
  for (const { fields } of records) {
    fields.values.forEach((json, name) => {
      if (!examples.has(name) && json !== "null" && json !== '""') examples.set(name, fields);
    });
  }
  return examples;
}

function firstNameOf(path: string, examples: Examples): string | undefined {
  if (examples.has(path)) return path;
  return new Set(examples.values()).values().map((fields) => fields.nameOf(path))
    .find((name) => name !== undefined && examples.has(name));
}

function sampleOf(items: Item[]): Item[] {
  const step = Math.ceil(items.length / ITEMS_SAMPLED);
  return items.filter((_, index) => index % step === 0);
}

function columnOf(
  { role, paths }: Candidate,
  names: Paths,
  money: MoneyField | undefined,
  sides: ListedRecord[][],
  findings: Findings,
): Column {
  const texts = paths.map((path, side) =>
    path === undefined
      ? []
      : sides[side]!.map(({ fields }) => fields.at(path)).filter((json) => !isMissingAmount(json)).map(textOf)
  );
  const all = texts.flat();
  const areMostly = (test: (text: string) => unknown): boolean =>
    all.length > 0 && 2 * all.filter(test).length >= all.length;
  const holdsAmounts = money !== undefined || (role !== "time" && role !== "key" && areMostly(isAmount));
  const longest = all.reduce((longest, { length }) => Math.max(longest, length), 0);
  const rankOf: Ranker = role === "time"
    ? (_, { ts }) => ts
    : holdsAmounts
    ? amountRanker(money?.slot, texts, findings)
    : !all.every((text) => ISO_DATE.test(text)) && areMostly(dateIn)
    ? dateRanker(texts)
    : () => undefined;
  return {
    paths,
    names,
    role,
    content: holdsAmounts ? "amounts" : role === "time" || longest <= LONGEST_SHORT_TEXT ? "short" : "long",
    width: Math.max(Math.min(longest, LONGEST_SHORT_TEXT), ...names.map((name) => name?.length ?? 0)),
    money,
    rankOf,
  };
}

/** Compared money is what the operator has read. Any other goes by the decimal mark that its column shows. */
function amountRanker(slot: Slot | undefined, texts: string[][], { job }: Findings): Ranker {
  if (slot !== undefined) return (_, { amounts }) => amounts.find((amount) => amount.slot === slot)?.value;
  const marks = texts.map((own, side) =>
    job.inputs[side]!.decimalMark ?? own.values().map(markShownBy).find(Boolean)
  );
  return (json, { side }) => {
    const [text, mark] = [textOf(json), marks[side]];
    const value = json[0] !== '"'
      ? parseDecimal(json)
      : mark || !needsMark(text)
      ? parseAmount(text, mark)
      : undefined;
    return value && formatDecimal(value);
  };
}

function dateRanker(texts: string[][]): Ranker {
  const orders = texts.map((own) =>
    own.values().map(dateIn).map((date) => date?.isOrderOpen ? dayFirstShownBy(date) : undefined)
      .find((isDayFirst) => isDayFirst !== undefined)
  );
  return (json, { side }) => {
    const date = dateIn(textOf(json));
    if (date === undefined) return undefined;
    const isDayFirst = !date.isOrderOpen || (orders[side] ?? orders[1 - side] ?? true);
    return wallTimeOf(isDayFirst ? date : withMonthFirst(date), date.year!) || undefined;
  };
}

function dateIn(text: string): WrittenTime | undefined {
  return writtenTimeIn(text.trim());
}
