// The main output for results that are rows. `--where` and `--select` are evaluated on the row, from the members that
// they read, so a result that is dropped or reshaped is never put together.

import { entryReader } from "../../expression/entry_reader.ts";
import { mergeReads, type Reads } from "../../expression/reads.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { type Parser, parseToKeep, parseToTest } from "../../record/value_parser.ts";
import type { Form, Reading } from "./forms.ts";
import { JsonWriter } from "./json_writer.ts";
import type { MainOutput } from "./main_output.ts";
import type { Row } from "./row.ts";

/** The row is only lent. Its first record is the one that is bad if an expression throws. */
export type RowWriter<R extends Row = Row> = (row: R) => void;

export class RowOutput {
  readonly entries: Entries;
  private readonly selected: JsonWriter;

  /** `columnOf` gives the members that expressions read a column, if it is asked before the inputs are read. */
  constructor(
    readonly main: MainOutput,
    private readonly columnOf: (name: string, input: number) => number,
  ) {
    this.entries = main.entries;
    this.selected = new JsonWriter(main.entries.arena);
  }

  writerOf<R extends Row>(form: Form<R>): RowWriter<R> {
    const { main, selected, main: { job, output, outputs } } = this;
    const where = this.onRows(form, "--where", job.where);
    const select = this.onRows(form, "--select", job.select);
    return (row) => {
      try {
        if (where !== undefined && !where(row)) return;
        if (select !== undefined && !selected.write(select(row))) return;
      } catch (thrown) {
        return main.setAside(
          output.preview(() => form.put(output, row)),
          row.ts,
          row.left || row.right,
          thrown,
        );
      }
      if (select === undefined) form.put(output, row);
      else output.putWholeLine(selected.start, selected.length);
      outputs.results++;
    };
  }

  /** How these tests, which share one `it`, read it. */
  readingToTest(sources: readonly string[]): Reading {
    const reads = sources.map((source) => this.main.expressions.analysisOf(source).reads);
    return this.readingOf(reads.reduce(mergeReads, []), parseToTest);
  }

  /** How an expression whose result is written reads its `it`. */
  readingToWrite(source: string): Reading {
    return this.readingOf(this.main.expressions.analysisOf(source).readsToWrite, parseToKeep);
  }

  private readingOf(reads: Reads, parse: Parser): Reading {
    return {
      reads,
      parse,
      recordReader: (reads, input) => {
        if (input !== undefined) return this.recordReader(reads, parse, input);
        const { entries, main: { job: { inputs } } } = this;
        const readers = inputs.map((_, input) => this.recordReader(reads, parse, input));
        return readers.length === 1 ? readers[0]! : (record) => readers[entries.input(record)]!(record);
      },
    };
  }

  private onRows<R extends Row>(
    form: Form<R>,
    flag: "--where" | "--select",
    source: string | undefined,
  ): ((row: R) => unknown) | undefined {
    if (source === undefined) return undefined;
    const evaluate = this.main.expressions.get(flag, source)!;
    const read = form.reader(flag === "--where" ? this.readingToTest([source]) : this.readingToWrite(source));
    return (row) => evaluate(read(row));
  }

  private recordReader(reads: Reads, parse: Parser, input: number): (record: Entry) => unknown {
    return entryReader(this.entries, reads, parse, (name) => this.columnOf(name, input));
  }
}
