// The results of aggregate.

import type { AggregateSink } from "../../../ops/aggregate.ts";
import type { Measures, Totals } from "../../../ops/shared/measures.ts";
import type { Window } from "../../../ops/shared/operator.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { MainOutput, Origin } from "./main_output.ts";

/** The key as its first record spells it, and where that record was. */
export interface GroupKey extends Origin {
  json: string;
}

export function groupKeyOf(first: SpanRecord): GroupKey {
  return { json: first.keyJson(), input: first.input, line: first.line, ordinal: first.ordinal };
}

export class AggregateResults implements AggregateSink<Totals<GroupKey>> {
  private readonly labels: string[];

  constructor(private readonly main: MainOutput, private readonly measures: Measures<SpanRecord, GroupKey>) {
    this.labels = measures.names.map((name) => `,${JSON.stringify(name)}:`);
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  aggregated(ts: number, totals: Totals<GroupKey>, window?: Window): void {
    let json = `{"key":${totals.key.json}`;
    if (!Number.isNaN(ts)) json += `,"ts":${ts}`;
    if (window !== undefined) json += `,"start":${window.start},"end":${window.end}`;
    this.measures.figures(totals).forEach((figure, index) => json += this.labels[index] + figure);
    this.main.write(`${json}}`, ts, totals.key);
  }
}
