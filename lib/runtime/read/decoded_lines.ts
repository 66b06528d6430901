// Gathers what a decoder gives, as the text of a batch.

import { NEWLINE } from "../../bytes.ts";
import type { RowSink } from "../../formats/decoder.ts";
import { ByteBuffer } from "../../formats/output/byte_buffer.ts";
import { countSkip, type ReadSummary } from "../../formats/read_summary.ts";
import type { Provenance } from "../../record/batch.ts";
import { LineNumbers } from "../../record/line_numbers.ts";

export class DecodedLines implements RowSink {
  provenance: Provenance = { lines: new LineNumbers(), faults: new Map() };
  private readonly json = new ByteBuffer();

  /** `summary` is of the text before the place at which the decoder starts. It is added to. */
  constructor(
    readonly summary: ReadSummary,
    readonly warn: (message: string) => void,
    readonly wouldDrop?: (json: string) => boolean,
  ) {}

  /** It is good until the next line is given. */
  get text(): Uint8Array {
    return this.json.peek();
  }

  clear(): void {
    this.json.length = 0;
    this.provenance = { lines: new LineNumbers(), faults: new Map() };
  }

  row(json: string | Uint8Array, line: number): void {
    if (typeof json === "string") this.json.putText(json);
    else this.json.put(json);
    this.json.putByte(NEWLINE);
    this.provenance.lines.add(line);
  }

  lines(text: Uint8Array, firstLine: number, count: number): void {
    this.json.put(text);
    this.provenance.lines.add(firstLine, count);
  }

  bad(error: string, text: string, line: number): void {
    this.provenance.faults.set(this.provenance.lines.count, { error, text });
    this.row("", line);
  }

  skip(rule: string, text: string, line: number): void {
    countSkip(this.summary, rule, text, line);
  }

  filtered(): void {
    this.summary.filtered++;
  }
}
