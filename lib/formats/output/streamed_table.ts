// A table whose rows cannot wait. The first result and the inputs' headers fix its columns, and a last column holds
// any other members as JSON.

import { concat, encode, viewOf } from "../../bytes.ts";
import { Columns, type Path } from "./columns.ts";
import type { Encoder, EncoderClass, Heading, Row, TableOptions } from "./encoder.ts";
import { headingsOf } from "./headings.ts";
import { RowReader } from "./row_reader.ts";

/** Plain data, which a checkpoint keeps. */
export interface TableState {
  paths: Path[];
  encoder: unknown;
}

const OTHERS = "more";

export class StreamedTable {
  private readonly columns = new Columns();
  private readonly reader: RowReader;
  private readonly encoder: Encoder;
  private hasBegun = false;

  constructor(private readonly options: TableOptions, Encoder: EncoderClass, saved?: TableState) {
    this.reader = new RowReader(this.columns, options.layouts ?? new Map());
    this.encoder = new Encoder(options);
    if (saved !== undefined) this.encoder.resume(this.fix(saved.paths), saved.encoder);
  }

  push(lines: Uint8Array, expected: Path[]): Uint8Array {
    const { reader, encoder } = this;
    if (!this.hasBegun) this.begin(lines, expected);
    for (reader.open(lines); reader.next();) encoder.put(this.row());
    return encoder.take();
  }

  /** `undefined` until there has been a result. */
  state(): TableState | undefined {
    return this.hasBegun ? { paths: this.paths(), encoder: this.encoder.state() } : undefined;
  }

  *end(): Generator<Uint8Array> {
    if (!this.hasBegun) this.encoder.begin([], []);
    yield this.encoder.end();
  }

  private begin(lines: Uint8Array, expected: Path[]): void {
    const { reader, columns } = this;
    reader.open(lines);
    if (!reader.next()) return;
    const { isHeaded } = reader;
    if (isHeaded) columns.learn(reader.bytes, reader.start);
    const headings = this.fix(isHeaded ? expected : []);
    reader.open(lines);
    reader.next();
    this.encoder.begin(isHeaded ? headings : [], [this.row()]);
  }

  private fix(paths: Path[]): Heading[] {
    const { columns } = this;
    for (const path of paths) columns.add(path);
    columns.arrange();
    // A column that was `null` in the first result takes values too.
    for (const path of this.paths()) columns.add(path);
    this.hasBegun = true;
    return headingsOf(this.paths(), this.options, OTHERS);
  }

  private paths(): Path[] {
    return this.columns.leaves.map(({ path }) => path);
  }

  /** The reader's row, with its last cell. */
  private row(): Row {
    const { reader } = this;
    if (!reader.isHeaded) return reader;
    if (reader.fits) {
      reader.append(0, 0);
      return reader;
    }
    const { start, end } = reader;
    const others = encode(this.columns.othersIn(reader.bytes, start));
    reader.append(end, end + others.length);
    const shifted = (places: Int32Array): Int32Array => places.map((place) => Math.max(0, place - start));
    const bytes = concat([reader.bytes.subarray(start, end), others]);
    return {
      bytes,
      view: viewOf(bytes),
      count: reader.count,
      starts: shifted(reader.starts),
      ends: shifted(reader.ends),
      isHeaded: true,
    };
  }
}
