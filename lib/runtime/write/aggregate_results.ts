// The results of aggregate.

import type { AggregateSink, Measures, Totals } from "../../../ops/aggregate/measures.ts";
import type { Window } from "../../../ops/shared/operator.ts";
import type { Entries, Entry, Origin } from "../../record/entries.ts";
import type { MainOutput } from "./main_output.ts";

// Loaded together, as each `import()` adds to the start-up time.
export { EntryCombiner } from "../entry_combiner.ts";

/** The key as its first record spells it, and where that record was. */
interface GroupKey extends Origin {
  json: string;
}

export function groupKeyOf(entries: Entries, first: Entry): GroupKey {
  const { input, line, ordinal } = entries.origin(first);
  return { json: entries.keyJson(first), input, line, ordinal };
}

export class AggregateResults implements AggregateSink<Entry> {
  private readonly labels: string[];

  constructor(private readonly main: MainOutput, private readonly measures: Measures<Entry>) {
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

  refused(entry: Entry, error: string): void {
    const { entries, deadLetters } = this.main;
    deadLetters.badResult(
      entries.origin(entry),
      entries.ts(entry),
      { error, text: entries.text(entry) },
      true,
    );
  }
}
