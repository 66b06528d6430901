// The spilled part of a join buffer: an SQLite table, because it is read by key as well as by age.

import { DatabaseSync, type StatementSync } from "node:sqlite";
import { decodePage, PageEncoder } from "../../record/page_codec.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import type { BufferOverflow } from "../../state/keyed_buffer.ts";
import type { SpillSpace } from "./spill.ts";

// Nothing here has to survive a crash, so there is no journal, and one transaction lasts as long as the run.
const SCHEMA = `
  PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -16000;
  CREATE TABLE held (id INTEGER PRIMARY KEY, hash INTEGER, record BLOB);
  CREATE INDEX by_hash ON held (hash);
  BEGIN`;

const STATEMENTS = {
  insert: "INSERT INTO held VALUES (?, ?, ?)",
  update: "UPDATE held SET record = ? WHERE id = ?",
  remove: "DELETE FROM held WHERE id = ?",
  next: "SELECT id, record FROM held WHERE id > ? ORDER BY id LIMIT 1",
  nextOfHash: "SELECT id, record FROM held WHERE id > ? AND hash = ? ORDER BY id LIMIT 1",
};

export class BufferTable implements BufferOverflow<SpanRecord> {
  size = 0;
  private readonly database: DatabaseSync;
  private readonly statements: Record<keyof typeof STATEMENTS, StatementSync>;
  private readonly encoder = new PageEncoder();
  /** The row of each copy that has been given out. */
  private readonly rows = new WeakMap<SpanRecord, number>();
  private lastRow = 0;
  /** Expiry asks for the oldest record at every step. */
  private oldest: SpanRecord | undefined = undefined;

  constructor(private readonly space: SpillSpace) {
    this.database = space.anonymous((path) => {
      const database = new DatabaseSync(path);
      database.exec(SCHEMA);
      return database;
    });
    space.open.add(this.database);
    const prepared = Object.entries(STATEMENTS).map(([name, sql]) => [name, this.database.prepare(sql)]);
    this.statements = Object.fromEntries(prepared);
  }

  add(record: SpanRecord): void {
    this.space.guarded(() => this.statements.insert.run(++this.lastRow, record.hash, this.encode(record)));
    this.size++;
  }

  gave(record: SpanRecord): boolean {
    return this.size > 0 && this.rows.has(record);
  }

  after(previous: SpanRecord | undefined, sameKeyAs?: SpanRecord): SpanRecord | undefined {
    if (this.size === 0) return undefined;
    const row = previous === undefined ? 0 : this.rows.get(previous)!;
    if (sameKeyAs === undefined) {
      return row === 0 ? this.oldest ??= this.fetch("next", 0) : this.fetch("next", row);
    }
    let record = this.fetch("nextOfHash", row, sameKeyAs.hash);
    while (record !== undefined && !record.sameKey(sameKeyAs)) {
      record = this.fetch("nextOfHash", this.rows.get(record)!, sameKeyAs.hash);
    }
    return record;
  }

  markMatched(record: SpanRecord): void {
    record.matched = true;
    this.space.guarded(() => this.statements.update.run(this.encode(record), this.changing(record)));
  }

  remove(record: SpanRecord): void {
    this.space.guarded(() => this.statements.remove.run(this.changing(record)));
    this.size--;
  }

  /** Gives the record's row, and forgets any stale copy of it. */
  private changing(record: SpanRecord): number {
    const row = this.rows.get(record)!;
    if (this.oldest !== undefined && this.rows.get(this.oldest) === row) this.oldest = undefined;
    return row;
  }

  private fetch(query: "next" | "nextOfHash", ...values: number[]): SpanRecord | undefined {
    const row = this.space.guarded(() => this.statements[query].get(...values));
    if (row === undefined) return undefined;
    const record = decodePage(row.record as Uint8Array, this.space.pinned).items[0]!;
    this.rows.set(record, row.id as number);
    return record;
  }

  private encode(record: SpanRecord): Uint8Array {
    this.encoder.add(record, 0);
    return this.encoder.take();
  }
}
