// A table that holds its rows back until it knows every column.
//
// Columns are usually all known after the first few results. So an encoder that can move cells later is given
// rows at once, and its drafts are held in the place of the results. Most drafts only have to be copied in the end.
// Where the sink can give them back, they are written ahead for as long as no column is added, and not held at all.

import { concat, NO_BYTES } from "../../bytes.ts";
import { grouped } from "../../spelling.ts";
import { Columns, type Member } from "./columns.ts";
import {
  type Encoder,
  type EncoderClass,
  type Heading,
  type Row,
  type TableOptions,
  TooLarge,
} from "./encoder.ts";
import { headingsOf } from "./headings.ts";
import { RowReader } from "./row_reader.ts";
import { type Span, Spool } from "./spool.ts";

/** After those of the first result. Names that are data, such as ids, would fill the disk with delimiters. */
const MAX_FURTHER_MEMBERS = 16_384;
const SAMPLE_ROWS = 1000;

interface Piece extends Span {
  /** The columns of a draft. Absent for results as they came. */
  leaves?: readonly Member[];
}

export class HeldTable {
  private readonly columns = new Columns();
  private readonly reader: RowReader;
  private readonly encoder: Encoder;
  private readonly drafter: Encoder | undefined;
  private readonly spool: Spool;
  private readonly pieces: Piece[] = [];
  /** What has been written ahead: its columns, and the lengths of its header and its pieces. */
  private ahead: { leaves: readonly Member[]; lengths: number[] } | undefined = undefined;
  private piecesGivenBack = 0;
  private rows = 0;
  private mostMembers = Infinity;

  constructor(private readonly options: TableOptions, Encoder: EncoderClass) {
    this.reader = new RowReader(this.columns, options.layouts ?? new Map());
    this.encoder = new Encoder(options);
    this.drafter = this.encoder.putRearranged && new Encoder(options);
    this.spool = new Spool(options.spillDir);
  }

  push(lines: Uint8Array): Uint8Array {
    const { columns, reader, spool, pieces } = this;
    // A lone empty cell is written in another way than one among others.
    let drafter = columns.leaves.length > 1 ? this.drafter : undefined;
    let hasLearnt = false;
    let isHeaded = true;
    for (reader.open(lines); reader.next(); this.rows++) {
      isHeaded &&= reader.isHeaded;
      if (!reader.fits || !isHeaded) drafter = undefined;
      drafter?.put(reader);
      if (reader.fits) continue;
      hasLearnt = true;
      if (this.learn()) continue;
      lines = lines.subarray(0, reader.line);
      break;
    }
    const draft = this.drafter?.take();
    if (drafter && this.ahead && pieces.length === 0) return this.writeAhead(draft!);
    pieces.push(drafter ? { ...spool.add(draft!), leaves: columns.leaves } : spool.add(lines));
    if (hasLearnt) {
      columns.arrange();
      this.drafter?.resume(this.headings(), undefined);
    }
    this.checkSize();
    const isFirst = pieces.length === 1 && this.ahead === undefined;
    if (isFirst && isHeaded && columns.leaves.length > 1 && this.drafter && this.options.mayWriteAhead) {
      return this.beginAhead();
    }
    spool.spill();
    return NO_BYTES;
  }

  /** The lengths of what has been written ahead, if it lacks columns. Each such piece must go to `takeBack` in turn. */
  outdated(): number[] {
    const { ahead } = this;
    return ahead && ahead.leaves !== this.columns.leaves ? ahead.lengths : [];
  }

  takeBack(bytes: Uint8Array): void {
    // The first is the header.
    const place = this.piecesGivenBack++ - 1;
    if (place < 0) return;
    this.pieces.splice(place, 0, { ...this.spool.add(bytes), leaves: this.ahead!.leaves });
    this.spool.spill();
  }

  /** A table that is too large is still ended properly, after the rows that fit. */
  *end(): Generator<Uint8Array> {
    const { encoder } = this;
    using _spool = this.spool;
    try {
      if (this.ahead?.leaves !== this.columns.leaves) encoder.begin(this.headings(), this.sample());
      yield encoder.take();
      for (const piece of this.pieces) yield this.encoded(piece);
    } catch (thrown) {
      yield encoder.end();
      throw thrown;
    }
    yield encoder.end();
  }

  private beginAhead(): Uint8Array {
    const { encoder, columns: { leaves } } = this;
    encoder.begin(this.headings(), this.sample());
    const header = encoder.take().slice();
    this.ahead = { leaves, lengths: [header.length] };
    return concat([header, this.writeAhead(this.encoded(this.pieces.pop()!))]);
  }

  private writeAhead(rows: Uint8Array): Uint8Array {
    this.ahead!.lengths.push(rows.length);
    return rows;
  }

  /** Takes in the members of the current result, and says whether there is room for them. */
  private learn(): boolean {
    const { columns, reader } = this;
    columns.learn(reader.bytes, reader.start);
    this.mostMembers = Math.min(this.mostMembers, columns.size + MAX_FURTHER_MEMBERS);
    return columns.size <= this.mostMembers;
  }

  private encoded(piece: Piece): Uint8Array {
    const { columns, reader, encoder } = this;
    const bytes = this.spool.read(piece);
    if (piece.leaves === columns.leaves) return bytes;
    if (piece.leaves !== undefined) {
      encoder.putRearranged!(bytes, sourcesOf(columns.leaves, piece.leaves));
    } else {
      for (reader.open(bytes); reader.next();) encoder.put(reader);
    }
    return encoder.take();
  }

  private headings(): Heading[] {
    return headingsOf(this.columns.leaves.map(({ path }) => path), this.options);
  }

  private *sample(): Iterable<Row> {
    const { reader } = this;
    let count = 0;
    for (const piece of this.pieces) {
      for (reader.open(this.spool.read(piece)); reader.next();) {
        yield reader;
        if (++count === SAMPLE_ROWS) return;
      }
    }
  }

  /** Now, and not at the end of a long run. */
  private checkSize(): void {
    const { size } = this.columns;
    this.encoder.checkLength?.(this.rows + Math.min(size, 1));
    if (size <= this.mostMembers) return;
    const most = grouped(MAX_FURTHER_MEMBERS);
    throw new TooLarge(
      `${this.options.name}: the results keep bringing new members, more than ${most}, each of which ` +
        "would be a column; pick some with --select, or write NDJSON",
    );
  }
}

/** For each of `leaves`, its place among `earlier`, or −1. */
function sourcesOf(leaves: readonly Member[], earlier: readonly Member[]): number[] {
  const places = new Map(earlier.map((leaf, place) => [leaf, place]));
  return leaves.map((leaf) => places.get(leaf) ?? -1);
}
