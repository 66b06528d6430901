// The job's JavaScript expressions, compiled once and before anything is read or written.

import type { InputSpec, Job } from "../job.ts";
import { suggestsDecimalComma } from "../record/amounts.ts";
import type { Text } from "../record/outliner.ts";
import { parseToKeep, parseToTest } from "../record/value_parser.ts";
import type { Analysis } from "./analysis.ts";
import type { Expression, ExpressionContext } from "./compile.ts";
import { projection } from "./projection.ts";

export type { Expression };
/** One that parses what it needs of a value's text, anew each time. */
export type TextExpression = (text: Text, start: number, end: number) => unknown;

export class Expressions {
  private readonly compiled = new Map<string, Expression>();
  private readonly analyses = new Map<string, Analysis>();

  private constructor(
    private readonly inputs: InputSpec[],
    private readonly warn: (message: string) => void,
    private readonly delimiterOf: (input: number) => string | undefined,
  ) {}

  /** `delimiterOf` gives that of an input's table, once it is known. */
  static async compile(
    job: Job,
    warn: (message: string) => void,
    delimiterOf: (input: number) => string | undefined,
  ): Promise<Expressions> {
    const expressions = new Expressions(job.inputs, warn, delimiterOf);
    for (const [flag, source] of sourcesOf(job)) {
      if (source === undefined) continue;
      const [{ compileExpression }, { analyze }] = await Promise.all([
        import("./compile.ts"),
        import("./analysis.ts"),
      ]);
      expressions.compiled.set(
        `${flag} ${source}`,
        compileExpression(flag, source, expressions.contextOf(flag)),
      );
      expressions.analyses.set(source, analyze(source));
    }
    return expressions;
  }

  /** For one of the job's own expressions. */
  analysisOf(source: string): Analysis {
    return this.analyses.get(source)!;
  }

  get(flag: string, source: string | undefined): Expression | undefined {
    return source === undefined ? undefined : this.compiled.get(`${flag} ${source}`);
  }

  /** For text in the arena. What `--select` gives must go straight to a `JsonWriter`. */
  onText(flag: "--where" | "--select", source: string | undefined): TextExpression | undefined {
    if (source === undefined) return undefined;
    const evaluate = this.get(flag, source)!;
    const { reads, readsToWrite } = this.analysisOf(source);
    const project = flag === "--where"
      ? projection(reads, parseToTest)
      : projection(readsToWrite, parseToKeep);
    return (text, start, end) => evaluate(project(text, start, end));
  }

  /** A map sees one input. A result may hold records of all, and `dec` cannot tell whose value it is given. */
  private contextOf(flag: string): ExpressionContext {
    const side = ["--left-", "--right-"].findIndex((prefix) => flag.startsWith(prefix));
    const inputs = [...this.inputs.entries()].filter(([index]) => side === -1 || index === side);
    const marks = new Set(inputs.map(([, { decimalMark }]) => decimalMark));
    const commaHint = (hasShownPoint: boolean): string | undefined => {
      if (marks.has(",")) return "a decimal comma is stated for some of the inputs";
      if (hasShownPoint && inputs.length === 1) return undefined;
      const [, table] =
        inputs.find(([index, { decimalMark }]) =>
          decimalMark === undefined && suggestsDecimalComma(this.delimiterOf(index))
        ) ?? [];
      return table && `${table.name} has ; between cells`;
    };
    return { warn: this.warn, decimalMark: marks.size === 1 ? [...marks][0] : undefined, commaHint };
  }
}

function* sourcesOf({ where, select, operation, inputs }: Job): Iterable<[flag: string, source?: string]> {
  for (const step of inputs.flatMap(({ prepare = [] }) => prepare)) yield [`--${step.kind}`, step.expression];
  yield ["--where", where];
  yield ["--select", select];
  for (const route of "routes" in operation ? operation.routes : []) {
    yield ["--when", route.when];
    yield ["--as", route.as];
  }
  if (operation.kind !== "connect") return;
  for (const side of ["left", "right"] as const) {
    yield [mapFlag(side, operation[side]?.flat), operation[side]?.expression];
  }
}

export function mapFlag(side: "left" | "right", flat: boolean | undefined): string {
  return flat ? `--${side}-flat-map` : `--${side}-map`;
}
