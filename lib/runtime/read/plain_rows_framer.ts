// Frames tables and logs. Once the decoder knows the layout of their rows, the text goes to the scanners as it is.
// When its turn comes, each line that the scanner has declined goes to the decoder, and so do those after it until
// the decoder stands between two rows again. The scanner therefore needs to know nothing of the lines around one.

import { NEWLINE, NO_BYTES } from "../../bytes.ts";
import type { Decoder } from "../../formats/decoder.ts";
import { LAST_ROWS } from "../../formats/table/plain.ts";
import { type Batch, Rows } from "../../record/batch.ts";
import type { RowLayout, Scan } from "../../record/scan/pool.ts";
import type { ByteReader } from "./byte_reader.ts";
import type { DecodedLines } from "./decoded_lines.ts";
import { DecodingFramer } from "./decoding_framer.ts";
import type { Frame, JsonFrames } from "./framer.ts";

/** A `Form` is what a decoder knows of its rows. It is the same value for as long as they are read alike. */
export interface Forms<Form> {
  /** Defined while the next line may be read in the decoder's place. */
  current(): Form | undefined;
  /** Gives `undefined` for rows that the scanners cannot read. */
  keep(form: Form): RowLayout | undefined;
}

export class PlainRowsFramer<Form> extends DecodingFramer {
  private known: { form: Form; layout: RowLayout | undefined } | undefined = undefined;
  private scans = false;
  /** The rows of the latest batch, and how much of the decoded text has its rows among them. */
  private readonly rows = new Rows();
  private listed = 0;
  /** Those of the frames that are still to be completed, in their order. */
  private readonly scansAhead: (Scan | undefined)[] = [];

  constructor(
    bytes: ByteReader,
    frames: JsonFrames,
    decoder: Decoder,
    lines: DecodedLines,
    private readonly forms: Forms<Form>,
  ) {
    super(bytes, frames, decoder, lines);
  }

  override next(): Frame {
    this.scans ||= this.known?.layout !== undefined;
    if (!this.scans) return super.next();
    const { bytes, frames: { pool } } = this;
    const { form, layout } = this.known!;
    const isLast = this.ended = bytes.ended;
    const { scan, text } = isLast ? { text: NO_BYTES } : this.startScan(layout);
    const { offset } = bytes;
    this.scansAhead.push(scan);
    const complete = () => {
      this.scansAhead.shift();
      const batch = this.merge(text, scan === undefined ? new Rows() : pool.complete(scan), form, isLast);
      return { batch, place: this.placeAt(offset) };
    };
    return { scan, complete };
  }

  /** The text may go on past the lines that are scanned. */
  private startScan(layout: RowLayout | undefined): { scan?: Scan; text: Uint8Array } {
    const { bytes, frames: { pool, plan } } = this;
    const unread = layout !== undefined && pool.hasWorkers ? bytes.takeUnread?.(0) : undefined;
    const slot = pool.nextSlot();
    const text = slot.subarray(0, unread?.length ?? bytes.fill(slot));
    const lines = unread ?? (layout === undefined ? 0 : text.lastIndexOf(NEWLINE) + 1);
    return lines === 0 ? { text: text.slice() } : { scan: pool.submit(lines, plan, layout), text };
  }

  /** Asks for the layout after the last whole line. */
  protected override decode(text: Uint8Array): void {
    const whole = text.lastIndexOf(NEWLINE) + 1;
    if (whole > 0) this.decoder.push(text.subarray(0, whole), this.lines);
    const form = this.forms.current();
    if (form !== undefined && form !== this.known?.form) this.known = { form, layout: this.forms.keep(form) };
    if (whole < text.length) this.decoder.push(text.subarray(whole), this.lines);
  }

  private merge(text: Uint8Array, scanned: Rows, form: Form, isLast: boolean): Batch {
    const { decoder, lines, rows } = this;
    lines.clear();
    rows.count = this.listed = 0;
    const end = this.known!.layout?.log || this.isFollowedByRows ? scanned.count : beforeLastRows(scanned);
    for (let row = 0; row < end;) {
      const isPlain = scanned.entry(row) !== 0 && this.forms.current() === form;
      row = isPlain ? this.passOver(scanned, row, end) : this.decodeDeclined(text, scanned, row, end);
    }
    if (isLast) decoder.end(lines);
    else this.decode(text.slice(scanned.start(end)));
    this.listDecoded();
    return { text: lines.text, rows, provenance: lines.provenance };
  }

  /** Whether the next text shows that the table's last rows are not in this one. */
  private get isFollowedByRows(): boolean {
    const [next] = this.scansAhead;
    return next !== undefined && beforeLastRows(this.frames.pool.rowsSoFar(next)) > 0;
  }

  /** Takes the scanner's rows from `first` on, and gives the first that it has declined. */
  private passOver(scanned: Rows, first: number, end: number): number {
    const { rows, lines: { provenance } } = this;
    this.listDecoded();
    let row = first;
    while (row < end && scanned.entry(row) !== 0) row++;
    rows.addScanned(scanned, first, row, this.listed - 1);
    provenance.lines.add(this.decoder.passOver!(row - first), row - first);
    return row;
  }

  /** Decodes the line `first` and the declined ones after it, and gives the next. */
  private decodeDeclined(text: Uint8Array, scanned: Rows, first: number, end: number): number {
    let row = first + 1;
    while (row < end && scanned.entry(row) === 0) row++;
    this.decoder.push(text.slice(scanned.start(first), scanned.end(row - 1) + 1), this.lines);
    return row;
  }

  private listDecoded(): void {
    const { text } = this.lines;
    while (this.listed < text.length) {
      this.listed = text.indexOf(NEWLINE, this.listed) + 1;
      this.rows.addDeclined(this.listed - 1);
    }
  }
}

/** The decoder must see a table's last rows. */
function beforeLastRows(rows: Rows): number {
  let row = rows.count;
  for (let ordinary = 0; row > 0 && ordinary < LAST_ROWS;) if (rows.entry(--row) !== 0) ordinary++;
  return row;
}
