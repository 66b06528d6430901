// Gathers what a decoder gives, as the text of a batch.

import { concat, encodeInto, NEWLINE } from "../../bytes.ts";
import type { RowSink } from "../../formats/decoder.ts";
import { countSkip, type ReadSummary } from "../../formats/read_summary.ts";
import type { Provenance } from "../../record/batch.ts";
import { LineNumbers } from "../../record/line_numbers.ts";

export class DecodedLines implements RowSink {
  provenance: Provenance = { lines: new LineNumbers(), faults: new Map(), droppedTimes: [] };
  private json: Uint8Array = new Uint8Array(0);
  private length = 0;

  /** `summary` is of the text before the place at which the decoder starts. It is added to. */
  constructor(readonly summary: ReadSummary, readonly warn: (message: string) => void) {}

  /** It is good until the next line is given. */
  get text(): Uint8Array {
    return this.json.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
    this.provenance = { lines: new LineNumbers(), faults: new Map(), droppedTimes: [] };
  }

  row(json: string | Uint8Array, line: number): void {
    this.makeRoom((typeof json === "string" ? 3 : 1) * json.length + 1);
    if (typeof json === "string") {
      this.length += encodeInto(json, this.json.subarray(this.length));
    } else {
      this.json.set(json, this.length);
      this.length += json.length;
    }
    this.json[this.length++] = NEWLINE;
    this.provenance.lines.add(line);
  }

  lines(text: Uint8Array, firstLine: number, count: number): void {
    this.makeRoom(text.length);
    this.json.set(text, this.length);
    this.length += text.length;
    this.provenance.lines.add(firstLine, count);
  }

  bad(error: string, text: string, line: number): void {
    this.provenance.faults.set(this.provenance.lines.count, { error, text });
    this.row("", line);
  }

  skip(rule: string, text: string, line: number): void {
    countSkip(this.summary, rule, text, line);
  }

  filtered(time?: string): void {
    const { droppedTimes, lines } = this.provenance;
    this.summary.filtered++;
    if (time !== undefined) droppedTimes.push({ beforeRow: lines.count, time });
  }

  private makeRoom(more: number): void {
    const needed = this.length + more;
    if (needed > this.json.length) this.json = concat([this.json, new Uint8Array(needed)]);
  }
}
