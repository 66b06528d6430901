// A user's JavaScript expression over `it`, with `dec` and `millis` in scope.

import { messageOf, UsageError } from "../errors.ts";
import type { DecimalMark } from "../record/amounts.ts";
import { CopiedValue } from "./copied_value.ts";
import { type CommaHint, Dec, decFunction } from "./dec.ts";
import { EXACT_JSON, millis } from "./scope.ts";
import { slipChecks } from "./slips.ts";

/** What it throws names its flag. */
export type Expression = (it: unknown) => unknown;

export interface ExpressionContext {
  warn(message: string): void;
  /** For `dec`, as the user has stated it. */
  decimalMark?: DecimalMark;
  /** For `dec`, where no mark is stated. */
  commaHint?: CommaHint;
  /** Hears when `dec` first sees something on which a later warning may depend. */
  onNews?(): void;
}

/** JSON has no NaN, so it takes arithmetic or a call to make one. */
const MAY_MAKE_NAN = /[-+*/%]|[\w\])]\s*\(|NaN/;
/** A result is searched for NaN this far, which also ends the search in one that holds itself. */
const MOST_VALUES_SEARCHED = 1000;

/** Throws a UsageError for a source that is no expression. */
export function compileExpression(flag: string, source: string, context: ExpressionContext): Expression {
  const warn = (message: string): void => context.warn(`${flag} '${source}' ${message}`);
  let evaluate: Expression;
  try {
    // The line break ends a trailing comment. The first function only proves that the source is one expression.
    const body = `"use strict"; return (${source}\n);`;
    new Function("it", body);
    evaluate = new Function("dec", "millis", "JSON", `return function (it) { ${body} };`)(
      decFunction(context.decimalMark, warn, context.commaHint, context.onNews),
      millis,
      EXACT_JSON,
    );
  } catch (thrown) {
    throw new UsageError(
      `${flag} '${source}' is not a JavaScript expression (${messageOf(thrown)}); ` +
        "write one over `it`, such as 'it.amount > 10'",
    );
  }
  let mayMakeNaN = MAY_MAKE_NAN.test(source);
  let checks = slipChecks(flag, source);
  const warnOnce = (message: string): void => {
    mayMakeNaN = false;
    checks = [];
    warn(message);
  };
  return (it) => {
    try {
      const result = evaluate(it);
      if (mayMakeNaN && searchForNaN(result, MOST_VALUES_SEARCHED) === FOUND) {
        warnOnce(
          'gave NaN; for amounts such as "1,200.50" or "$7", compute with dec, as in dec(it.a).minus(it.b)',
        );
      }
      for (let at = 0; at < checks.length; at++) {
        const slip = checks[at]!(it);
        if (slip !== undefined) warnOnce(slip);
      }
      return result;
    } catch (thrown) {
      const name = thrown instanceof ReferenceError
        ? /^(\S+) is not defined$/.exec(thrown.message)?.[1]
        : undefined;
      throw new Error(`${flag} threw: ${messageOf(thrown)}${name ? `; for a field, write it.${name}` : ""}`);
    }
  };
}

const FOUND = -1;

/** Gives `FOUND`, or how much of the budget is left. */
function searchForNaN(value: unknown, budget: number): number {
  if (typeof value !== "object" || value === null) return Number.isNaN(value) ? FOUND : budget - 1;
  budget--;
  if (value instanceof CopiedValue || value instanceof Dec) return budget;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && budget > 0; at++) budget = searchForNaN(value[at], budget);
    return budget;
  }
  for (const name in value) {
    if (budget <= 0) break;
    budget = searchForNaN((value as Record<string, unknown>)[name], budget);
  }
  return budget;
}
