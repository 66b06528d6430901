// The spilled parts of a run's buffers: tables in SQLite, because they are read by key as well as by age.
//
// A spilled entry's handle names its table and row, and so stays good however many others are looked at. Only the
// latest few lie in the arena. A removed row loses its hash at once, and is deleted when the step has ended.

import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import type { Entries, Entry, SpilledEntries } from "../../record/entries.ts";
import { OVERRUN_BYTES, SEGMENT_BYTES } from "../../record/layout.ts";
import type { SpilledPart } from "./keyed_buffer.ts";
import type { SpillFolder } from "./spill_folder.ts";

// Nothing here has to survive a crash, so there is no journal, and one transaction lasts as long as the run.
// It must begin to write while the file still has its name.
const SETTINGS = `
  PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -32000;
  BEGIN; PRAGMA user_version = 1`;
const SCHEMA = `
  CREATE TABLE $held (id INTEGER PRIMARY KEY, hash INTEGER, entry BLOB);
  CREATE INDEX $held_by_hash ON $held (hash)`;
const STATEMENTS = {
  insert: "INSERT INTO $held VALUES (?, ?, ?)",
  load: "SELECT id, entry FROM $held WHERE id = ?",
  next: "SELECT id, entry FROM $held WHERE id > ? AND +hash NOT NULL ORDER BY id LIMIT 1",
  nextOfHash: "SELECT id, entry FROM $held WHERE id > ? AND hash = ? ORDER BY id LIMIT 1",
  save: "UPDATE $held SET entry = ? WHERE id = ?",
  remove: "UPDATE $held SET hash = NULL WHERE id = ?",
  purge: "DELETE FROM $held WHERE hash IS NULL",
};
type Statement = keyof typeof STATEMENTS;

const MOST_TABLES = 4096;
const FILTER_BITS = 1 << 24;

export class SpillDatabase implements SpilledEntries {
  /** The size of the spilled entries. */
  bytes = 0;
  private readonly database: DatabaseSync;
  private readonly tables: Table[] = [];
  private readonly broughtBack = new Map<Entry, Entry>();
  /** Loaded entries fill a reservation. The one before it is kept, as its last entry may still be in use. */
  private readonly loaded = new Map<Entry, number>();
  private readonly reservations: number[] = [];
  private room = { start: 0, end: 0 };

  constructor(readonly entries: Entries, readonly folder: SpillFolder) {
    this.database = folder.anonymous((path) => {
      const database = new DatabaseSync(path);
      database.exec(SETTINGS);
      return database;
    });
    folder.open.add(this);
  }

  newTable(): SpilledPart {
    if (this.tables.length === MOST_TABLES) throw new RangeError("an operator has too many buffers to spill");
    const table = this.folder.guarded(() => new Table(this, this.database, this.tables.length));
    this.tables.push(table);
    return table;
  }

  addressOf(entry: Entry): number {
    return this.broughtBack.get(entry) ?? this.loaded.get(entry) ??
      this.loaded.get(this.tableOf(entry).fetch("load", rowOf(entry))!)!;
  }

  save(entry: Entry): void {
    this.tableOf(entry).run("save", this.entries.bytesOf(entry).slice(), rowOf(entry));
  }

  bringBack(entry: Entry): Entry {
    if (!this.broughtBack.has(entry)) this.broughtBack.set(entry, this.entries.copy(entry));
    return this.locate(entry);
  }

  locate(entry: Entry): Entry {
    return this.broughtBack.get(entry) ?? entry;
  }

  /** Says whether any entry has lost its handle. */
  endStep(): boolean {
    const hasMoved = this.broughtBack.size > 0;
    this.broughtBack.clear();
    for (const table of this.tables) table.purge();
    return hasMoved;
  }

  load(entry: Entry, bytes: Uint8Array): void {
    const { arena } = this.entries;
    if (this.loaded.has(entry)) return;
    if (this.room.start + bytes.length + OVERRUN_BYTES > this.room.end) {
      if (this.reservations.length === 2) arena.unreserve(this.reservations.shift()!);
      const size = Math.max(SEGMENT_BYTES, bytes.length + OVERRUN_BYTES);
      const start = arena.reserve(size);
      this.reservations.push(start);
      this.room = { start, end: start + size };
      this.loaded.clear();
    }
    arena.bytes.set(bytes, this.room.start);
    this.loaded.set(entry, this.room.start);
    this.room.start += bytes.length;
  }

  close(): void {
    this.database.close();
  }

  private tableOf(entry: Entry): Table {
    return this.tables[-entry % MOST_TABLES]!;
  }
}

function rowOf(entry: Entry): number {
  return Math.floor(-entry / MOST_TABLES);
}

class Table implements SpilledPart {
  size = 0;
  private readonly statements: Record<Statement, StatementSync>;
  private lastRow = 0;
  private hasRemoved = false;
  /** Expiry asks for the oldest entry at every step. No row up to `beforeOldest` is left. */
  private oldest: Entry | undefined = undefined;
  private beforeOldest = 0;
  /** A bit for the hash of each key that the table has had since it was last empty, which spares most vain searches. */
  private readonly filter = new Uint8Array(FILTER_BITS / 8);

  constructor(private readonly owner: SpillDatabase, database: DatabaseSync, private readonly index: number) {
    const named = (sql: string): string => sql.replaceAll("$held", `held${index}`);
    database.exec(named(SCHEMA));
    const prepared = Object.entries(STATEMENTS).map(([name, sql]) => [name, database.prepare(named(sql))]);
    this.statements = Object.fromEntries(prepared);
  }

  add(entry: Entry): void {
    const { entries } = this.owner;
    const hash = entries.keyHash(entry);
    if (this.size++ === 0 && this.lastRow > 0) this.filter.fill(0);
    this.filter[(hash & FILTER_BITS - 1) >> 3]! |= 1 << (hash & 7);
    this.run("insert", ++this.lastRow, hash, entries.bytesOf(entry).slice());
    this.owner.bytes += entries.size(entry);
  }

  after(previous: Entry | undefined, sameKeyAs?: Entry): Entry | undefined {
    if (this.size === 0) return undefined;
    if (sameKeyAs !== undefined) return this.findKey(previous === undefined ? 0 : rowOf(previous), sameKeyAs);
    if (previous !== undefined) return this.fetch("next", rowOf(previous));
    return this.oldest ??= this.fetch("next", this.beforeOldest);
  }

  remove(entry: Entry): void {
    this.owner.bytes -= this.owner.entries.size(entry);
    this.run("remove", rowOf(entry));
    this.size--;
    this.hasRemoved = true;
    if (entry !== this.oldest) return;
    this.beforeOldest = rowOf(entry);
    this.oldest = undefined;
  }

  purge(): void {
    if (this.hasRemoved) this.run("purge");
    this.hasRemoved = false;
  }

  run(statement: Statement, ...values: SQLInputValue[]): void {
    this.owner.folder.guarded(() => this.statements[statement].run(...values));
  }

  fetch(statement: Statement, ...values: number[]): Entry | undefined {
    const row = this.owner.folder.guarded(() => this.statements[statement].get(...values));
    if (row === undefined) return undefined;
    const entry = -(row.id as number * MOST_TABLES + this.index);
    this.owner.load(entry, row.entry as Uint8Array);
    return entry;
  }

  private findKey(afterRow: number, probe: Entry): Entry | undefined {
    const { entries } = this.owner;
    const hash = entries.keyHash(probe);
    if ((this.filter[(hash & FILTER_BITS - 1) >> 3]! & 1 << (hash & 7)) === 0) return undefined;
    let entry = this.fetch("nextOfHash", afterRow, hash);
    while (entry !== undefined && !entries.sameKey(entry, probe)) {
      entry = this.fetch("nextOfHash", rowOf(entry), hash);
    }
    return entry;
  }
}
