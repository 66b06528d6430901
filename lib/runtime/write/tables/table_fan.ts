// The files of `split --by` as tables, each with its own columns.

import { NEWLINE } from "../../../bytes.ts";
import { ByteBuffer } from "../../../formats/output/byte_buffer.ts";
import type { Path } from "../../../formats/output/columns.ts";
import type { TableOptions } from "../../../formats/output/encoder.ts";
import { type Span, Spool } from "../../../formats/output/spool.ts";
import type { TableState } from "../../../formats/output/streamed_table.ts";
import type { Table } from "../../../formats/output/table.ts";
import type { Fan, FanFile, FileFan, RawFanFile } from "../../../io/files/file_fan.ts";
import { pause } from "../../../pause.ts";

/** Plain data, which a checkpoint keeps. */
export type FanState = { value: Uint8Array; table: TableState | undefined }[];

export interface TableFanOptions {
  table: TableOptions;
  saved: FanState | undefined;
  makeTable(options: TableOptions, saved?: TableState): Table;
  expected(): Path[];
}

const MAX_GATHERED = 8 << 20;
/** While it ends its files, signals are heard this often. */
const PAUSE_EVERY_MS = 50;

class TableFile implements FanFile {
  readonly lines = new ByteBuffer();
  /** Its lines that are held back. */
  readonly held: Span[] = [];
  /** Where rows are held back there is one table at a time, so that memory does not grow with the files. */
  table: Table | undefined = undefined;

  constructor(
    readonly value: Uint8Array,
    readonly raw: RawFanFile,
    private readonly gathered: (file: TableFile, size: number) => void,
  ) {}

  append(bytes: Uint8Array, start: number, end: number): void {
    this.lines.put(bytes.subarray(start, end));
    this.lines.putByte(NEWLINE);
    this.gathered(this, end - start + 1);
  }
}

export class TableFan implements Fan {
  private readonly files = new Map<RawFanFile, TableFile>();
  private readonly unflushed = new Set<TableFile>();
  private readonly spool: Spool;
  private gathered = 0;
  private ending: Promise<void> | undefined = undefined;

  constructor(private readonly fan: FileFan, private readonly options: TableFanOptions) {
    this.spool = new Spool(options.table.spillDir);
    for (const { value, table } of options.saved ?? []) {
      const file = this.file(value);
      file.table = this.tableFor(file, table);
    }
  }

  file(value: Uint8Array): TableFile {
    const raw = this.fan.file(value);
    let file = this.files.get(raw);
    if (file === undefined) this.files.set(raw, file = new TableFile(value.slice(), raw, this.noteGathered));
    return file;
  }

  flush(): void {
    if (this.options.table.holdsRows) return;
    this.passOn();
    this.fan.flush();
  }

  sync(): Record<string, number> {
    this.flush();
    return this.fan.sync();
  }

  /** After `sync`. */
  state(): FanState {
    return Array.from(this.files.values(), ({ value, table }) => ({ value, table: table?.state?.() }));
  }

  /** Ends every table, also after one has failed. */
  end(): Promise<void> {
    return this.ending ??= this.endFiles();
  }

  async close(): Promise<void> {
    try {
      await this.end();
    } finally {
      this.fan.close();
    }
  }

  private readonly noteGathered = (file: TableFile, size: number): void => {
    if (file.lines.length === size) this.unflushed.add(file);
    if ((this.gathered += size) > MAX_GATHERED) this.passOn();
  };

  private passOn(): void {
    const expected = this.options.expected();
    this.gathered = 0;
    for (const file of this.unflushed) {
      this.unflushed.delete(file);
      if (this.options.table.holdsRows) file.held.push(this.spool.add(file.lines.take()));
      else file.raw.write((file.table ??= this.tableFor(file)).push(file.lines.take(), expected));
    }
    this.spool.spill();
  }

  private async endFiles(): Promise<void> {
    using _spool = this.spool;
    const failures: unknown[] = [];
    let pausedAt = performance.now();
    for (const [raw, file] of this.files) {
      try {
        for (const _ of this.endFile(file)) {
          if (performance.now() - pausedAt < PAUSE_EVERY_MS) continue;
          await pause(0);
          pausedAt = performance.now();
        }
      } catch (thrown) {
        failures.push(thrown);
      }
      this.files.delete(raw);
    }
    this.unflushed.clear();
    if (failures.length > 0) throw failures[0];
  }

  /** Yields between pieces of work. */
  private *endFile(file: TableFile): Generator<void> {
    const table = file.table ?? this.tableFor(file);
    try {
      for (const span of file.held) yield void table.push(this.spool.read(span), []);
      file.raw.write(table.push(file.lines.take(), this.options.expected()));
    } finally {
      for (const bytes of table.end()) yield file.raw.write(bytes);
    }
  }

  private tableFor({ raw }: TableFile, saved?: TableState): Table {
    const { table, makeTable } = this.options;
    return makeTable({ ...table, name: raw.path, isOneOfMany: !table.holdsRows }, saved);
  }
}
