// Chooses the columns of the list of differences. The two records of a pair stand one above the other, so fields
// that belong together share a column, whatever each input calls them.

import {
  type Amount,
  isAmount,
  isMissingAmount,
  markShownBy,
  needsMark,
  parseAmount,
} from "../record/amounts.ts";
import { parseDecimal } from "../record/decimal.ts";
import { unquote } from "../record/members.ts";
import type { Findings } from "./findings.ts";

/** In characters: about what a sheet of paper has room for. Fields that do not fit stand below the columns. */
const MOST_WIDTH = 115;
const COLUMN_GAP = 3;
/** No line is broken in a text of up to this length. */
const LONGEST_SHORT_TEXT = 20;

type Role = "key" | "time" | "compared" | "other";
/** On the left and on the right. */
type Names = (string | undefined)[];
/** For each side, each field's values as JSON, but for those that are missing. */
type Values = Map<string, string[]>[];

export interface Column {
  names: Names;
  role: Role;
  content: "amounts" | "short" | "long";
  /** The least that it needs, in characters. */
  width: number;
  /** `undefined` if it is no amount, or one that the values in the list leave ambiguous. */
  amountOf(json: string | undefined, side: number): Amount | undefined;
}

export function textOf(json: string | undefined): string {
  return json === undefined || json === "null" ? "" : json[0] === '"' ? unquote(json) : json;
}

export function columnsOf(findings: Findings): Column[] {
  const values = valuesOf(findings);
  const free = values.map((side) => new Set(side.keys()));
  const columns: Column[] = [];
  let room = MOST_WIDTH - Math.max(...findings.names.map(({ length }) => length));
  for (const [role, candidates] of candidatesOf(findings, values)) {
    if (!candidates.some((name, side) => name !== undefined && free[side]!.has(name))) continue;
    // A compared field keeps its place also on a side that lacks it, where that may be the difference.
    const names = candidates.map((name, side) =>
      name !== undefined && (free[side]!.delete(name) || role === "compared") ? name : undefined
    );
    const column = columnOf(role, names, values, findings);
    // An amount that is compared has its difference beside it.
    room -= (column.width + COLUMN_GAP) * (role === "compared" && column.content === "amounts" ? 2 : 1);
    if (room < 0 && columns.length > 0) break;
    columns.push(column);
  }
  return columns;
}

/** The most wanted come first. */
function* candidatesOf(findings: Findings, values: Values): Iterable<[Role, Names]> {
  const { job: { inputs }, operation: { compare } } = findings;
  const times = inputs.map(({ time }, side) =>
    time === undefined ? [] : values[side]!.has(time) ? [time] : time.split(",")
  );
  yield* sideBySide("key", inputs.map(({ key = [] }) => key));
  yield* sideBySide("time", times);
  for (const { left, right } of compare) yield ["compared", [left, right]];
  for (const name of mostOftenDiffering(findings)) yield ["compared", [name, name]];
  // A payee on one side and a description on the other would otherwise leave two wide columns half empty.
  const isProse = (json: string): boolean => /\p{L}\S* \S*\p{L}/u.test(json.slice(0, 200));
  const [leftProse, rightProse] = values.map((own, side) =>
    [...own].find(([name, jsons]) => !values[1 - side]!.has(name) && jsons.some(isProse))?.[0]
  );
  for (const name of new Set(values.flatMap((side) => [...side.keys()]))) {
    yield ["other", name === leftProse ? [name, rightProse] : [name, name]];
  }
}

function* sideBySide(role: Role, [left, right]: string[][]): Iterable<[Role, Names]> {
  for (let at = 0; at < Math.max(left!.length, right!.length); at++) yield [role, [left![at], right![at]]];
}

function valuesOf({ differences }: Findings): Values {
  return [0, 1].map((side) => {
    const values = new Map<string, string[]>();
    for (const [name, json] of differences.flatMap(({ sides }) => sides[side] ?? [])) {
      if (!values.has(name)) values.set(name, []);
      if (!isMissingAmount(json)) values.get(name)!.push(json);
    }
    return values;
  });
}

function mostOftenDiffering({ differences }: Findings): string[] {
  const uses = Map.groupBy(differences.flatMap(({ differs }) => differs), (name) => name);
  return [...uses].sort(([, a], [, b]) => b.length - a.length).map(([name]) => name);
}

function columnOf(role: Role, names: Names, values: Values, { job }: Findings): Column {
  const sides = names.map((name, side) => name === undefined ? [] : values[side]!.get(name) ?? []);
  const marks = sides.map((jsons, side) => {
    const strings = jsons.values().filter((json) => json[0] === '"').map(unquote);
    return job.inputs[side]!.decimalMark ?? strings.map(markShownBy).find((mark) => mark !== undefined);
  });
  const texts = sides.flat().map(textOf);
  const holdsAmounts = role !== "time" && role !== "key" && texts.length > 0 && texts.every(isAmount);
  const longest = texts.reduce((longest, { length }) => Math.max(longest, length), 0);
  const isShort = role === "time" || longest <= LONGEST_SHORT_TEXT;
  return {
    names,
    role,
    content: holdsAmounts ? "amounts" : isShort ? "short" : "long",
    width: Math.max(Math.min(longest, LONGEST_SHORT_TEXT), ...names.map((name) => name?.length ?? 0)),
    amountOf(json, side) {
      if (json?.[0] !== '"') return parseDecimal(json ?? "");
      const text = unquote(json);
      return marks[side] === undefined && needsMark(text) ? undefined : parseAmount(text, marks[side]);
    },
  };
}
