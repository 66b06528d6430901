// Frames NDJSON, CSV or TSV under --filter or --set. A first scan reads the ordinary lines in the place of the decoder,
// the expressions are run on those records, and the lines that are left are then scanned like any decoder's.

import { NEWLINE, RETURN } from "../../bytes.ts";
import type { PreparingDecoder } from "../../expression/prepare.ts";
import type { PlainTable } from "../../formats/table/plain.ts";
import type { Rows } from "../../record/batch.ts";
import { Entries } from "../../record/entries.ts";
import { Plan } from "../../record/scan/plan.ts";
import { DecodingFramer } from "./decoding_framer.ts";
import { beforeLastRows, keepTableLayout } from "./table_layout.ts";

export class PreparingFramer extends DecodingFramer<PreparingDecoder> {
  private readonly entries = new Entries(this.frames.pool.arena);
  private readonly plan = new Plan(this.entries.arena, {
    ...this.frames.plan.sought,
    key: [],
    columns: [],
    time: undefined,
    fieldsOnly: false,
    packsRows: false,
    timesOnly: false,
  });
  /** The address of each table's layout. */
  private readonly layouts = new Map<PlainTable, number | undefined>();

  protected override decode(text: Uint8Array): void {
    const { decoder, lines } = this;
    // The first line may have begun in the text before.
    const start = text.indexOf(NEWLINE) + 1;
    const end = text.lastIndexOf(NEWLINE) + 1;
    decoder.push(text.subarray(0, start), lines);
    decoder.push(text.subarray(start + this.scanAndPrepare(text.subarray(start, end))), lines);
  }

  /** Takes whole lines, and gives how much of them it has read. */
  private scanAndPrepare(text: Uint8Array): number {
    const { decoder, frames: { pool } } = this;
    const form = text.length > 0 ? decoder.plainForm() : undefined;
    const layout = form === "ndjson" ? 0 : form && this.layoutOf(form);
    if (layout === undefined) return 0;
    const length = form === "ndjson" ? beforeLoneReturn(text) : text.length;
    pool.nextSlot().set(text);
    return length && pool.scanBriefly(length, this.plan, layout, (rows) => {
      const end = form === "ndjson" ? rows.count : beforeLastRows(rows);
      for (let row = 0; row < end;) {
        if (rows.entry(row) !== 0 && decoder.plainForm() === form) row = this.prepare(rows, row, end);
        else decoder.push(text.subarray(rows.start(row), rows.end(row++) + 1), this.lines);
      }
      return rows.start(end);
    });
  }

  /** Takes the scanner's rows from `first` on, and gives the first that it has declined. */
  private prepare(rows: Rows, first: number, end: number): number {
    const { decoder, entries, lines } = this;
    let row = first;
    for (let entry; row < end && (entry = rows.entry(row)) !== 0; row++) {
      const start = entries.textStart(entry);
      decoder.pushPlain(entries.arena, start, start + entries.textLength(entry), lines);
    }
    return row;
  }

  private layoutOf(table: PlainTable): number | undefined {
    const { layouts, plan, entries: { arena } } = this;
    if (!layouts.has(table)) layouts.set(table, keepTableLayout(arena, table, plan));
    return layouts.get(table);
  }
}

/** For the decoder that may end a line, and for the scanner it is a blank. Gives the start of the line that has one. */
function beforeLoneReturn(text: Uint8Array): number {
  let at = text.indexOf(RETURN);
  while (at >= 0 && text[at + 1] === NEWLINE) at = text.indexOf(RETURN, at + 1);
  return at < 0 ? text.length : text.lastIndexOf(NEWLINE, at) + 1;
}
