// The results of aggregate.

import type { Figure } from "../../../ops/aggregate/figure.ts";
import type { AggregateSink, Measures, Totals } from "../../../ops/aggregate/measures.ts";
import type { Window } from "../../../ops/shared/operator.ts";
import { CLOSE_BRACE } from "../../bytes.ts";
import type { Entries, Entry, Origin } from "../../record/entries.ts";
import type { MainOutput } from "./main_output.ts";
import { keepPiece, type Output, type Piece } from "./output.ts";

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
  private readonly beforeKey: Piece;
  private readonly labels: Piece[];

  constructor(private readonly main: MainOutput, private readonly measures: Measures<Entry>) {
    const { arena } = main.entries;
    this.beforeKey = keepPiece(arena, '{"key":');
    this.labels = measures.names.map((name) => keepPiece(arena, `,${JSON.stringify(name)}:`));
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  aggregated(ts: number, totals: Totals<GroupKey>, window?: Window): void {
    const { labels, measures: { counts, kinds } } = this;
    const output = this.main.begin();
    output.putPiece(this.beforeKey);
    output.putText(totals.key.json);
    if (!Number.isNaN(ts)) output.putStamp(ts, window);
    if (counts) {
      output.putPiece(labels[0]!);
      output.putDecimal(totals.count, 0);
    }
    for (let index = 0; index < kinds.length; index++) {
      output.putPiece(labels[counts ? index + 1 : index]!);
      this.putFigure(output, totals, index);
    }
    output.putByte(CLOSE_BRACE);
    this.main.end(ts, totals.key);
  }

  private putFigure(output: Output, totals: Totals, index: number): void {
    const kind = this.measures.kinds[index];
    const figure = kind === "distinct" || kind === "mean"
      ? undefined
      : totals.parts[index] as Figure | undefined;
    if (figure !== undefined && figure.value === undefined) {
      output.putDecimal(figure.units ?? 0, figure.scale ?? 0);
    } else output.putText(this.measures.figure(totals, index));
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
