// How the records were matched, in words, and the command that does it again.

import { type Pass, passesOf } from "../../ops/reconcile/spec.ts";
import { type Bounds, countsBusinessDays } from "../../ops/shared/bounds.ts";
import type { Preparation } from "../job.ts";
import { counted, singleQuoted } from "../spelling.ts";
import { DAY } from "../time/calendar.ts";
import type { DayUnit } from "../time/duration.ts";
import type { Findings, Table } from "./findings.ts";
import { type Content, element, type Markup, markup } from "./markup.ts";
import { clockTime, duration, listed, quoted } from "./wording.ts";

const NEEDS_NO_QUOTES = /^[\p{L}\p{N}_@%+=:,./-]+$/u;
const DAY_NAMES: Record<DayUnit, string> = { cd: "calendar day", bd: "business day" };
/** A file of holidays may cover decades. */
const MOST_HOLIDAYS_NAMED = 20;

/** By their labels. With several passes, their own rules stand in `passTableOf` instead. */
export function rulesOf(findings: Findings): Record<string, Content> {
  const passes = passesOf(findings.operation, findings.job);
  const only = passes.length === 1 ? passes[0] : undefined;
  // A line may break between two words, but not at a flag's dashes.
  const words = findings.command.map((word) => [" ", element("span", {}, forShell(word))]);
  return {
    Key: only && (keyRule(only, findings) ?? "None. Any two records that agree may be partners."),
    Time: only && (timeRule(only, findings) ?? "Partners may be any time apart."),
    Holidays: passes.some(({ bounds }) => countsBusinessDays(bounds)) && holidayRule(findings),
    Compared: [comparisonRule(findings), only && [" ", toleranceRule(only, findings)]],
    Pairing: only
      ? [pairingRule(only, findings), " No record is used twice. ", groupCounts(0, findings)]
      : "Each pass takes what those before it have left. No record is used twice.",
    Prepared: preparationRule(findings),
    Command: element("pre", { id: "command" }, "weir", words),
  };
}

/** Each pass in words, with its counts. Absent if there is only one. */
export function passTableOf(findings: Findings): Table | undefined {
  const passes = passesOf(findings.operation, findings.job);
  if (passes.length === 1) return undefined;
  const rows = passes.map((pass, index) => {
    const { matched = 0, mismatched = 0, guesses = 0 } = findings.run.passes?.[index] ?? {};
    const sentences = [keyRule, timeRule, toleranceRule, pairingRule].map((rule) => rule(pass, findings));
    const rule = [...sentences, groupCounts(index, findings)].filter(Boolean).map((
      sentence,
    ) => [sentence, " "]);
    return [index + 1, rule, matched, mismatched, guesses];
  });
  return { headings: ["Pass", "Rule", "Matched", "Mismatched", "By a guess"], rows };
}

function groupCounts(pass: number, { run }: Findings): Content {
  const { groups = 0, searchesLeftOut = 0 } = run.passes?.[pass] ?? {};
  const made = groups > 0 && `It made ${counted(groups, "group")}.`;
  if (searchesLeftOut === 0) return made;
  return [
    made,
    ` For ${counted(searchesLeftOut, "record")} there were too many candidates to search for a set.`,
  ];
}

function keyRule({ keys, loose }: Pass, findings: Findings): Content {
  const loosely = loose && ", without regard to letter case, outer blanks or how a number or time is spelt";
  return keys && markup`Partners have the same ${fieldsOf(keys, findings)}${loosely}.`;
}

function timeRule({ bounds }: Pass, findings: Findings): Content {
  const fields = findings.job.inputs.map(({ time }) => [time!]);
  return bounds && markup`By ${fieldsOf(fields, findings)}, ${distance(bounds, findings)}.`;
}

function distance({ lower, upper, units = {} }: Bounds, { names }: Findings): string {
  const length = (by: number, unit?: DayUnit): string =>
    unit ? counted(Math.abs(by) / DAY, DAY_NAMES[unit]) : duration(Math.abs(by));
  if (lower === 0 && upper === 0 && units.lower !== "bd" && units.upper !== "bd") {
    return `partners have the ${units.upper ? "same date" : "very same time"}`;
  }
  if (lower === -upper && units.lower === units.upper) {
    return `partners are at most ${length(upper, units.upper)} apart`;
  }
  const record = `a record of ${names[1]}`;
  if (lower === 0) return `${record} follows its partner by at most ${length(upper, units.upper)}`;
  if (upper === 0) return `${record} precedes its partner by at most ${length(lower, units.lower)}`;
  const offset = (by: number, unit?: DayUnit): string => `${length(by, unit)} ${by < 0 ? "before" : "after"}`;
  return `${record} lies from ${offset(lower, units.lower)} to ${offset(upper, units.upper)} its partner`;
}

function holidayRule({ job: { holidays = [] }, run: { inputs } }: Findings): Content {
  const first = Math.min(...inputs.map(({ minTime }) => minTime)) - DAY;
  const last = Math.max(...inputs.map(({ maxTime }) => maxTime)) + DAY;
  const dates = holidays.map((day) => day * DAY).filter((time) => time >= first && time <= last);
  const named = dates.length > MOST_HOLIDAYS_NAMED
    ? counted(dates.length, "holiday")
    : listed(dates.map((time) => clockTime(time, undefined)));
  return dates.length === 0
    ? "None in this period. Business days are Monday to Friday."
    : ["Business days are Monday to Friday, less ", named, " in this period."];
}

function comparisonRule({ operation: { compare, compareAll, exact }, job }: Findings): Content {
  const fields = compare.map(({ left, right }) => pairOfFields(left, right));
  if (compareAll) {
    const { key, time } = job.inputs[0]!;
    const ignored = [key && "the key", time && "the time", ...compareAll.ignore.map(quoted)].filter(Boolean);
    const every = compare.length > 0 ? "every other field" : "Every field";
    fields.push([every, ignored.length > 0 && [" but ", listed(ignored)]]);
  }
  if (fields.length === 0) return "No fields. Every pair counts as matched.";
  return [listed(fields), ".", exact && [" As text, letter for letter: ", listed(exact.map(quoted)), "."]];
}

function toleranceRule({ tolerance, tolerances, loose }: Pass, { operation, names }: Findings): Content {
  if (operation.compare.length === 0 && !operation.compareAll) return undefined;
  const upTo = (limit: string): string =>
    `up to ${limit}${limit.endsWith("%") ? ` of the value in ${names[0]}` : ""}`;
  const byField = tolerances?.map(({ field, tolerance }) => [quoted(field), ` by ${upTo(tolerance)}`]);
  return [
    byField
      ? ["Amounts must be exactly equal, except that these may differ: ", listed(byField), "."]
      : `Amounts ${/[1-9]/.test(tolerance) ? `may differ by ${upTo(tolerance)}` : "must be exactly equal"}.`,
    loose && " In compared text, letter case and outer blanks do not count.",
  ];
}

function pairingRule(pass: Pass, findings: Findings): Content {
  const { keys, match, bounds, similar, unique, many } = pass;
  if (many) return groupingRule(pass, findings);
  if (unique) return "Records are paired only if each is the other's one candidate.";
  if (match !== "best") {
    return `Each record pairs with the ${bounds ? "earliest" : "first"} record that fits and is still free.`;
  }
  const order = bounds ? "the closest in time" : "in the order of the inputs";
  const preference = similar
    ? ["first those most alike in ", pairOfFields(similar.left, similar.right), `, and then ${order}`]
    : [order, bounds && " first"];
  return keys === undefined
    ? ["Records that agree are paired, ", preference, "."]
    : ["Pairs that agree are made before those that do not, and of each kind ", preference, "."];
}

function groupingRule({ keys, match, many }: Pass, { names, operation: { compare } }: Findings): Content {
  const [several, single] = many === "left" ? names : names.toReversed();
  const which = keys && match !== "best"
    ? "All that are open and fit make the group."
    : "Only a set that agrees makes a group: all that fit, or those of one date, or the only set of up to four.";
  const field = compare[0] && [" of ", quoted(compare[0][many!])];
  return markup`Several records of ${several} may settle one of ${single}, by their sum${field}. ${which}`;
}

function preparationRule({ job, names }: Findings): Content {
  const [left, right] = job.inputs.map(({ prepare = [] }) => prepare) as [Preparation[], Preparation[]];
  const sentences = (steps: Preparation[], place: string): Markup[] =>
    steps.map((step) =>
      step.kind === "filter"
        ? markup`<p>In ${place}, only records count for which ${quoted(step.expression)} holds.</p>`
        : markup`<p>In ${place}, ${quoted(step.name)} is computed as ${quoted(step.expression)}.</p>`
    );
  if (JSON.stringify(left) === JSON.stringify(right)) {
    return left.length > 0 && sentences(left, "both inputs");
  }
  return [sentences(left, names[0]), sentences(right, names[1])];
}

function pairOfFields(left: string, right: string): Content {
  return left === right ? quoted(left) : [quoted(left), " with ", quoted(right)];
}

/** Names the fields once if both inputs call them the same. */
function fieldsOf([left, right]: string[][], { names }: Findings): Content {
  if (JSON.stringify(left) === JSON.stringify(right)) return listed(left!.map(quoted));
  return markup`${listed(left!.map(quoted))} in ${names[0]} and ${listed(right!.map(quoted))} in ${names[1]}`;
}

function forShell(word: string): string {
  return NEEDS_NO_QUOTES.test(word) ? word : singleQuoted(word);
}
