// The two ways in which a run holds its records. It starts with packed ones where it can, and changes to
// objects for good when they no longer fit. The operator's code and its results are the same in both.

import type { Batch } from "../record/batch.ts";
import type { Block } from "../record/block.ts";
import { type Entry, ENTRY_BYTES, PILE_BYTES, PILE_ENTRIES } from "../record/packed/layout.ts";
import { PackedStore } from "../record/packed/store.ts";
import type { PlainRows } from "../record/plain_rows.ts";
import { SLOT_BYTES } from "../record/scan/layout.ts";
import { MOST_SLOTS_HELD, type ScanPool } from "../record/scan/pool.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { Store } from "../state/store.ts";
import type { WatermarkTracker } from "../time/watermark_tracker.ts";
import { InputGate } from "./input_gate.ts";
import { type Design, type Machine, statefulParts } from "./machine.ts";
import type { MainOutput } from "./write/main_output.ts";
import { PackedPairResults } from "./write/packed_pairs.ts";
import { PairResults } from "./write/pair_results.ts";
import { Stamp } from "./write/stamp.ts";
import { PackedTexts, SPAN_TEXTS } from "./write/texts.ts";

/** Some of a batch's plain rows, which their input's clock has observed and found on time. */
export interface Stretch {
  block: Block;
  rows: PlainRows;
  count: number;
  input: number;
  firstOrdinal: number;
  /** Absent if the lines are not consecutive. */
  firstLine: number | undefined;
}

export interface Lane<T = unknown> {
  readonly machine: Machine<T>;
  readonly gate: InputGate<T>;
  /** Says whether it can take the batch, which comes next, after so many `lines` of its input. */
  open(batch: Batch, lines: number): boolean;
  /** Says whether the record was late. */
  admit(record: SpanRecord): boolean;
  admitStretch(stretch: Stretch): void;
}

export class ObjectLane implements Lane<SpanRecord> {
  readonly machine: Machine<SpanRecord>;
  readonly gate: InputGate<SpanRecord>;
  private recordsInBatch = 0;

  constructor(
    build: Design["onObjects"],
    main: MainOutput,
    trackers: readonly WatermarkTracker[],
    store: Store<SpanRecord>,
  ) {
    const pairResults = (timed: boolean) => new PairResults(main, SPAN_TEXTS, new Stamp(timed));
    this.machine = build({ main, store, texts: SPAN_TEXTS, pairResults });
    this.gate = new InputGate(this.machine.operator, trackers, store);
  }

  open(): boolean {
    this.recordsInBatch = 0;
    return true;
  }

  admit(record: SpanRecord): boolean {
    return this.gate.admit(record, record.line);
  }

  admitStretch({ block, rows, count, input, firstOrdinal, firstLine }: Stretch): void {
    const { gate, recordsInBatch: at } = this;
    const records = rows.fill(block, at, count, input, firstOrdinal, firstLine);
    for (let index = at; index < at + count; index++) gate.admitOnTime(records[index]!);
    this.recordsInBatch += count;
  }
}

/** A batch of the shortest possible lines needs this many. */
const MOST_PILES_PER_BATCH = SLOT_BYTES / 2 / PILE_ENTRIES;
/** Entries count lines in one word. */
const MOST_LINES = 2 ** 30;

export class PackedLane implements Lane<Entry> {
  readonly machine: Machine<Entry>;
  readonly gate: InputGate<Entry>;
  readonly store: PackedStore;

  /** It holds no more than `memory` bytes. */
  constructor(
    build: NonNullable<Design["onEntries"]>,
    main: MainOutput,
    trackers: readonly WatermarkTracker[],
    private readonly pool: ScanPool,
    private readonly memory: number,
  ) {
    const store = this.store = new PackedStore(pool.packedSpace);
    const texts = new PackedTexts(pool.words, store.records);
    const pairResults = (timed: boolean) => new PackedPairResults(main, texts, timed, store.space);
    this.machine = build({ main, store, texts, pairResults });
    this.gate = new InputGate(this.machine.operator, trackers, store);
    pool.keepsHeldSlots = true;
  }

  /** Gives all its state to `heir`, between two steps of the operator. */
  handOver(heir: ObjectLane, store: Store<SpanRecord>): void {
    const states = statefulParts(this.machine).map(({ state }) => state);
    statefulParts(heir.machine).forEach((part, index) => part.state = states[index]);
    heir.gate.watermark = this.gate.watermark;
    heir.gate.target = this.gate.target;
    for (const [name, page] of this.store.pages()) store.holders.get(name)!.restore(page);
    this.store.records.freeBefore(Infinity);
    this.pool.keepsHeldSlots = false;
  }

  open({ block }: Batch, lines: number): boolean {
    const { store, store: { records } } = this;
    store.reclaim();
    const slots = 1 + new Set(records.piles.map((pile) => pile.block)).size;
    const bytes = slots * SLOT_BYTES + records.piles.length * PILE_BYTES;
    return block.address !== 0 && slots <= MOST_SLOTS_HELD && bytes <= this.memory &&
      records.freePiles >= MOST_PILES_PER_BATCH && lines < MOST_LINES && !store.isWasteful;
  }

  admit(record: SpanRecord): boolean {
    return this.gate.admit(this.store.records.pack(record), record.line);
  }

  admitStretch({ block, rows, count, input, firstOrdinal, firstLine }: Stretch): void {
    const { gate, store: { records, space: { wasm } } } = this;
    for (let done = 0; done < count;) {
      const pile = records.pileFor(block, input);
      const part = Math.min(count - done, PILE_ENTRIES - pile.count);
      const first = pile.first + pile.count * ENTRY_BYTES;
      const text = block.address + rows.base;
      wasm.pack(
        rows.addressOf(done),
        rows.rowBytes,
        part,
        text,
        first,
        input,
        (firstLine ?? 0) + done,
        firstOrdinal + done,
      );
      pile.count += part;
      for (let index = 0, entry = first; index < part; index++, entry += ENTRY_BYTES) {
        if (firstLine === undefined) records.setLine(entry, rows.lineAt(done + index));
        gate.admitOnTime(entry);
      }
      done += part;
    }
  }
}
