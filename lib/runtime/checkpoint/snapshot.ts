// Takes a run's state apart into plain data and pages of records, and puts it back.

import { keyIdOf } from "../../record/key.ts";
import { hashKey } from "../../record/key_hash.ts";
import { decodePage, PAGE_BYTES, PageEncoder } from "../../record/page_codec.ts";
import { setSpellings, type Spellings } from "../../record/values.ts";
import { NO_KEY } from "../../state/item.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import type { Pipeline } from "../pipeline.ts";
import { statefulParts } from "../machine.ts";
import type { SourceReaderState } from "../read/source_reader.ts";
import type { InputCounts } from "../dead_letters.ts";
import type { SavedPage } from "./checkpoint_file.ts";
import { checkModuleState } from "./module_state.ts";

export interface Snapshot {
  intakes: SourceReaderState[];
  clocks: Partial<WatermarkTracker>[];
  counts: InputCounts[];
  watermark: number;
  target: number;
  results: number;
  ledgerSerial: number;
  /** The operator's first. */
  states: (object | undefined)[];
  /** How numbers in a process module's state were spelled in the input. */
  spellings: Map<object, Spellings>;
}

/** It shares its objects with the run, so it must be written before the run goes on. */
export function snapshotOf(pipeline: Pipeline): Snapshot {
  const { job: { operation }, gate, machine } = pipeline;
  return {
    intakes: pipeline.readers.map((reader) => reader.save()),
    clocks: pipeline.trackers.map((tracker) => ({ ...tracker })),
    counts: pipeline.deadLetters.counts,
    watermark: gate.watermark,
    target: gate.target,
    results: pipeline.runtime.outputs.results,
    ledgerSerial: pipeline.ledgerSerial.next,
    states: statefulParts(pipeline.machine).map(({ state }) => state),
    spellings: operation.kind === "process"
      ? checkModuleState(machine.operator.state!, operation.module)
      : new Map(),
  };
}

export function* pagesOf(pipeline: Pipeline): Iterable<SavedPage> {
  const encoder = new PageEncoder();
  for (const [holder, { items, positions }] of pipeline.pages()) {
    for (let i = 0; i < items.length; i++) {
      encoder.add(items[i]!, positions[i]!);
      if (encoder.length >= PAGE_BYTES || i === items.length - 1) yield { holder, bytes: encoder.take() };
    }
  }
}

export async function restore(
  pipeline: Pipeline,
  snapshot: Snapshot,
  pages: Iterable<SavedPage>,
): Promise<void> {
  pipeline.unpack();
  const { gate, store, memory, pinned } = pipeline;
  pipeline.starts = snapshot.intakes;
  pipeline.trackers.forEach((tracker, index) => Object.assign(tracker, snapshot.clocks[index]));
  pipeline.deadLetters.counts = snapshot.counts;
  gate.watermark = snapshot.watermark;
  gate.target = snapshot.target;
  pipeline.runtime.outputs.results = snapshot.results;
  pipeline.ledgerSerial.next = snapshot.ledgerSerial;
  statefulParts(pipeline.machine).forEach((part, index) => part.state = snapshot.states[index]);
  for (const [holder, spellings] of snapshot.spellings) setSpellings(holder, spellings);

  for (const { holder, bytes } of pages) {
    const page = decodePage(bytes, pinned);
    // Each run hashes under a secret of its own.
    for (const record of page.items) {
      if (record.hash !== NO_KEY) {
        record.hash = hashKey(record.keyParts().map(pinned.keyIds?.[record.input] ?? keyIdOf));
      }
    }
    store.holders.get(holder)!.restore(page);
    if (memory.needsReclaim) await memory.reclaim();
  }
}
