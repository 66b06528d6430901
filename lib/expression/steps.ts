// --filter and --set: an input's steps, which each record passes in their order. record_steps.ts defines what they
// mean, and scanned_steps.ts runs them within the scan, where that gives the same.

import { messageOf } from "../errors.ts";
import type { Preparation } from "../job.ts";
import { type Parser, parseToKeep, parseToTest } from "../record/value_parser.ts";
import { toJson } from "../record/values.ts";
import { compileExpression, type Expression, type ExpressionContext } from "./compile.ts";
import { Dec } from "./dec.ts";
import { type Projection, projection } from "./projection.ts";
import type { Reads } from "./reads.ts";

/** Plain data, which can be sent to another thread. */
export type AnalyzedStep = Preparation & { reads?: Reads };

export interface CompiledStep {
  evaluate: Expression;
  parse: Parser;
  /** Makes `it` of a record's JSON. */
  project: Projection;
}

export function compileStep(
  { kind, expression, reads }: AnalyzedStep,
  context: ExpressionContext,
): CompiledStep {
  const parse = kind === "set" ? parseToKeep : parseToTest;
  return {
    evaluate: compileExpression(`--${kind}`, expression, context),
    parse,
    project: projection(reads, parse),
  };
}

/** What JSON has no form for, such as `undefined`, is `null`. */
export function jsonToSet(value: unknown): string {
  if (value instanceof Dec || Number.isFinite(value)) return String(value);
  if (typeof value === "string") return JSON.stringify(value);
  try {
    return toJson(value) ?? "null";
  } catch (thrown) {
    throw new Error(`--set gave a value that JSON cannot hold: ${messageOf(thrown).split("\n")[0]}`);
  }
}
