// How the records were matched, in words, and the command that does it again.

import type { Bounds } from "../../ops/shared/bounds.ts";
import type { InputSpec, Preparation } from "../job.ts";
import { singleQuoted } from "../spelling.ts";
import type { Findings } from "./findings.ts";
import { type Content, element, type Markup, markup } from "./markup.ts";
import { definitions } from "./parts.ts";
import { duration, listed, quoted } from "./wording.ts";

const NEEDS_NO_QUOTES = /^[\p{L}\p{N}_@%+=:,./-]+$/u;

export function method(findings: Findings): Markup {
  // A line may break between two words, but not at a flag's dashes.
  const words = findings.command.map((word) => [" ", element("span", {}, forShell(word))]);
  const rules = definitions("rules", {
    Key: keyRule(findings),
    Time: timeRule(findings),
    Compared: comparisonRule(findings),
    Pairing: pairingRule(findings),
    Prepared: preparationRule(findings),
    Command: element("pre", { id: "command" }, "weir", words),
  });
  return markup`<section id="method"><h2>Method</h2>${rules}</section>`;
}

function keyRule(findings: Findings): Content {
  const { inputs, loose } = findings.job;
  if (inputs[0]!.key === undefined) return "None. Any two records that agree may be partners.";
  const loosely = loose && ", without regard to letter case, outer blanks or how a number or time is spelt";
  return markup`Partners have the same ${fieldsOf(findings, ({ key }) => key!)}${loosely}.`;
}

function timeRule(findings: Findings): Content {
  const { bounds } = findings.operation;
  if (bounds === undefined) return "Partners may be any time apart.";
  return markup`By ${fieldsOf(findings, ({ time }) => [time!])}, ${distance(bounds, findings)}.`;
}

function distance({ lower, upper }: Bounds, { names }: Findings): string {
  if (lower === 0 && upper === 0) return "partners have the very same time";
  if (lower === -upper) return `partners are at most ${duration(upper)} apart`;
  const offset = (by: number): string =>
    by === 0 ? "the same time as" : `${duration(Math.abs(by))} ${by < 0 ? "before" : "after"}`;
  return `a record of ${names[1]} lies from ${offset(lower)} to ${offset(upper)} its partner`;
}

function comparisonRule({ operation: { compare, compareAll, tolerance }, job }: Findings): Content {
  const fields: Content[] = compare.map(({ left, right }) =>
    left === right ? quoted(left) : [quoted(left), " with ", quoted(right)]
  );
  if (compareAll) {
    const { key, time } = job.inputs[0]!;
    const ignored = [key && "the key", time && "the time", ...compareAll.ignore.map(quoted)].filter(Boolean);
    const every = compare.length > 0 ? "every other field" : "Every field";
    fields.push([every, ignored.length > 0 && [" but ", listed(ignored)]]);
  }
  if (fields.length === 0) return "No fields. Every pair counts as matched.";
  const amounts = /[1-9]/.test(tolerance) ? `may differ by up to ${tolerance}` : "must be exactly equal";
  return [
    listed(fields),
    `. Amounts ${amounts}.`,
    job.loose && " Letter case and outer blanks do not count.",
  ];
}

function pairingRule({ operation: { match, bounds }, job }: Findings): string {
  const foremost = bounds ? "earliest" : "first";
  const first = `Each record pairs with the ${foremost} record that fits and is still free`;
  const order = bounds ? "the closest in time first" : "in the order of the inputs";
  const best = job.inputs[0]!.key === undefined
    ? `Records that agree are paired, ${order}`
    : `Pairs that agree are made before those that do not, and of each kind ${order}`;
  return `${match === "best" ? best : first}. No record is used twice.`;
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

/** Names the fields once if both inputs call them the same. */
function fieldsOf({ job, names }: Findings, pick: (input: InputSpec) => string[]): Content {
  const [left, right] = job.inputs.map(pick) as [string[], string[]];
  if (JSON.stringify(left) === JSON.stringify(right)) return listed(left.map(quoted));
  return markup`${listed(left.map(quoted))} in ${names[0]} and ${listed(right.map(quoted))} in ${names[1]}`;
}

function forShell(word: string): string {
  return NEEDS_NO_QUOTES.test(word) ? word : singleQuoted(word);
}
