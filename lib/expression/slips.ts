// Slips in an expression that JavaScript lets pass, and that give a wrong answer without leaving NaN in it.
// They are found in the source by patterns, which is enough for a warning.

import { isAmount } from "../record/amounts.ts";
import { elapsedMillis } from "../time/elapsed.ts";

/** Says what went wrong with this record, if anything did. */
export type SlipCheck = (it: unknown) => string | undefined;
type Read = (it: unknown) => unknown;

/** All past ASCII counts as a letter, since a pattern with `\p{L}` would slow every start. */
const LETTER = String.raw`[\w$\x80-\uffff]`;
const STEP = String.raw`\??\.${LETTER}+(?!${LETTER}|\()|(?:\?\.)?\[(?:"[^"\\]*"|'[^'\\]*')\]`;
const IT = String.raw`(?<![\w$.])it`;
/** `it.a.b` or `it["a b"]`, whole and not called. */
const FIELD = String.raw`${IT}(?:${STEP})+(?![.(\[]|\?\.)`;
const BEFORE_NUMBER = String.raw`[-*/%<]|(?<!=)>|[<>]=|\b(?:Number|parseFloat|parseInt|Math\.\w+)\(`;
const AS_NUMBER = new RegExp(String.raw`(?<=(?:${BEFORE_NUMBER})\s*)${FIELD}|${FIELD}(?=\s*[-*/%<>])`, "g");
const TWO_FIELDS = new RegExp(
  String.raw`(?<=(?:^|[&|(?:,])\s*)(${FIELD})\s*[<>]=?\s*(${FIELD})(?!\s*[-*/%])`,
  "g",
);
const ASSIGNMENT = new RegExp(String.raw`^\s*${FIELD}\s*=(?!=)`);
const FIRST_STEP = new RegExp(`${IT}(${STEP})`, "g");
/** One expression may serve two inputs with different fields, as `it.amount ?? it.total` does. */
const EXPECTS_MISSING = /\?\?|\?[^.]|[\w\]]\s*\|\|\s*it\b|undefined|null|typeof/;
const CONDITIONS = ["--filter", "--where", "--when"];

/** `source` must be a valid expression. */
export function slipChecks(flag: string, source: string): SlipCheck[] {
  // The patterns take longer to compile than most expressions take to run on a small file.
  if (!/[-*/%<>(]|[^=!]=[^=]/.test(source)) return [];
  if (CONDITIONS.includes(flag) && ASSIGNMENT.test(source)) {
    return [() => "assigns with =; to compare, write =="];
  }
  return [
    ...[...new Set(source.match(AS_NUMBER))].map(checkAsNumber),
    ...[...source.matchAll(TWO_FIELDS)].map(([, left, right]) => checkOrder(left!, right!)),
  ];
}

/**
 * A misspelt member is `undefined`, which `dec` takes for 0. `names` are those that a record has; unless they are
 * `complete`, as a table's are, only another letter case shows a mistake.
 */
export function misspeltField(
  source: string,
  names: readonly string[],
  complete: boolean,
): string | undefined {
  if (EXPECTS_MISSING.test(source)) return undefined;
  const folded = (name: string): string => name.trim().toLowerCase();
  for (const [, step] of source.matchAll(FIRST_STEP)) {
    const name = nameIn(step!);
    if (names.includes(name)) continue;
    const meant = names.find((other) => folded(other) === folded(name));
    const lack = `reads the field ${JSON.stringify(name)}, which the records lack`;
    if (meant !== undefined) return `${lack}; spell it exactly, as in it[${JSON.stringify(meant)}]`;
    if (complete) return `${lack}; check its name with weir inspect`;
  }
}

function checkAsNumber(field: string): SlipCheck {
  const read = readerOf(field);
  return (it) => {
    const value = read(it);
    if (typeof value !== "string" || !Number.isNaN(Number(value))) return undefined;
    const remedy = elapsedMillis(value) !== undefined
      ? `millis(${field})`
      : isAmount(value) && `dec(${field}), which has cmp, plus, minus and times`;
    if (!remedy) return undefined;
    return `uses ${JSON.stringify(value)} as a number, which to JavaScript is NaN; read it with ${remedy}`;
  };
}

/** Two cells of a table are strings, and "9" comes after "10". */
function checkOrder(left: string, right: string): SlipCheck {
  const [readLeft, readRight] = [readerOf(left), readerOf(right)];
  return (it) => {
    const a = readLeft(it);
    const b = readRight(it);
    if (typeof a !== "string" || typeof b !== "string") return undefined;
    const isAlike = a < b === Number(a) < Number(b) && a > b === Number(a) > Number(b);
    if (isAlike || !isAmount(a) || !isAmount(b)) return undefined;
    return `compares ${JSON.stringify(a)} and ${JSON.stringify(b)} as text; write dec(${left}).cmp(${right})`;
  };
}

/** The expression may guard against a missing member, so this must not throw on one. */
function readerOf(field: string): Read {
  const steps = field.match(new RegExp(STEP, "g"))!.map((step) => `?.[${JSON.stringify(nameIn(step))}]`);
  return new Function("it", `return it${steps.join("")};`) as Read;
}

function nameIn(step: string): string {
  const name = step.replace(/^\??\.?/, "");
  return name[0] === "[" ? name.slice(2, -2) : name;
}
