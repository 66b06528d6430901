// The job's JavaScript expressions, compiled once and before anything is read or written.

import { messageOf, UsageError } from "../errors.ts";
import type { Job } from "../job.ts";
import type { Text } from "../record/outliner.ts";
import { projectionFor } from "../record/projection.ts";
import type { Parser } from "../record/values.ts";

/** What it throws names its flag. */
export type Expression = (it: unknown) => unknown;
/** One that parses what it needs of a value's text, anew each time. */
export type TextExpression = (text: Text, start: number, end: number) => unknown;

export class Expressions {
  private readonly compiled = new Map<string, Expression>();

  constructor({ where, select, operation }: Job) {
    this.get("--where", where);
    this.get("--select", select);
    for (const route of operation.kind === "split" ? operation.routes : []) {
      this.get("--when", route.when);
      this.get("--as", route.as);
    }
    if (operation.kind !== "connect") return;
    for (const side of ["left", "right"] as const) {
      this.get(mapFlag(side, operation[side]?.flat), operation[side]?.expression);
    }
  }

  get(flag: string, source: string | undefined): Expression | undefined {
    if (source === undefined) return undefined;
    const name = `${flag} ${source}`;
    if (!this.compiled.has(name)) this.compiled.set(name, compile(flag, source));
    return this.compiled.get(name);
  }

  onText(flag: string, source: string | undefined, parse: Parser): TextExpression | undefined {
    if (source === undefined) return undefined;
    const evaluate = this.get(flag, source)!;
    const project = projectionFor([source], parse);
    return (text, start, end) => evaluate(project(text, start, end));
  }
}

export function mapFlag(side: "left" | "right", flat: boolean | undefined): string {
  return flat ? `--${side}-flat-map` : `--${side}-map`;
}

function compile(flag: string, source: string): Expression {
  let evaluate: Expression;
  try {
    // The line break ends a trailing comment.
    evaluate = new Function("it", `"use strict"; return (${source}\n);`) as Expression;
  } catch (thrown) {
    throw new UsageError(
      `${flag} '${source}' is not a JavaScript expression (${messageOf(thrown)}); ` +
        "write one over `it`, such as 'it.amount > 10'",
    );
  }
  return (it) => {
    try {
      return evaluate(it);
    } catch (thrown) {
      const name = thrown instanceof ReferenceError
        ? /^(\S+) is not defined$/.exec(thrown.message)?.[1]
        : undefined;
      throw new Error(`${flag} threw: ${messageOf(thrown)}${name ? `; for a field, write it.${name}` : ""}`);
    }
  };
}
