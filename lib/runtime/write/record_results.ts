// The results of union and of `split --by`, each of which is a record.

import type { RecordSink } from "../../../ops/shared/operator.ts";
import { encode } from "../../bytes.ts";
import type { Fan, FanFile } from "../../io/files/file_fan.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { idBytes } from "../../record/key.ts";
import { RecordForm, TaggedForm } from "./forms.ts";
import type { MainOutput } from "./main_output.ts";
import { keepPiece, type Piece, Row } from "./row.ts";
import type { RowOutput, RowWriter } from "./row_output.ts";

/** Writes each record as it is. */
export class PlainResults implements RecordSink<Entry> {
  protected readonly main: MainOutput;
  protected readonly entries: Entries;
  protected readonly row = new Row();
  private readonly write: RowWriter;

  constructor(protected readonly rows: RowOutput) {
    ({ main: this.main, entries: this.entries } = rows);
    this.write = rows.writerOf(new RecordForm(rows.entries));
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  record(position: number, record: Entry): void {
    this.write(this.rowOf(position, record));
  }

  protected rowOf(position: number, record: Entry): Row {
    const { row } = this;
    row.ts = position;
    row.left = record;
    return row;
  }
}

/** Adds the name of its input, or of its part of that, to each object. */
export class TaggedResults extends PlainResults {
  private readonly writeTagged: RowWriter;
  /** By input and part. */
  private readonly tags: Piece[][] = [];

  constructor(rows: RowOutput, field: string) {
    super(rows);
    this.writeTagged = rows.writerOf(new TaggedForm(rows.entries, field));
  }

  override record(position: number, record: Entry): void {
    const { entries } = this;
    if (!entries.isObject(record)) return super.record(position, record);
    const input = entries.input(record);
    const ordinal = entries.ordinal(record);
    this.row.text = (this.tags[input] ??= [])[entries.origins.partOf(input, ordinal)] ??= keepPiece(
      entries.arena,
      JSON.stringify(entries.origins.nameOf(input, ordinal)),
    );
    this.writeTagged(this.rowOf(position, record));
  }
}

/** Files are looked up again after this many, which bounds the table and is harmless. */
const MOST_FILES_REMEMBERED = 1 << 20;

export class FanResults extends PlainResults {
  private readonly files = new Map<string, FanFile>();

  constructor(rows: RowOutput, private readonly fan: Fan) {
    super(rows);
  }

  override record(position: number, record: Entry): void {
    const { entries } = this;
    if (!entries.hasKey(record)) return super.record(position, record);
    const id = entries.repeatedKeyId(record);
    let file = this.files.get(id);
    if (file === undefined) {
      if (this.files.size === MOST_FILES_REMEMBERED) this.files.clear();
      this.files.set(id, file = this.fan.file(fileNameOf(id)));
    }
    const start = entries.textStart(record);
    file.append(entries.arena.bytes, start, start + entries.textLength(record));
    this.main.outputs.results++;
  }
}

/** `true` and `"true"` are different values. The boolean is the commoner, so it gets the plain name. */
function fileNameOf(id: string): Uint8Array {
  if (id === "\0true" || id === "\0false") return encode(id.slice(1));
  return idBytes(id === "true" || id === "false" ? `\0${id}` : id);
}
