// Takes a run's state apart into plain data and pages of records, and puts it back.

import { setSpellings, type Spellings } from "../../record/values.ts";
import { readPage } from "../../state/segments/pages.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import type { Pipeline } from "../pipeline.ts";
import { statefulParts } from "../operator_factory.ts";
import type { SourceReaderState } from "../read/source_reader.ts";
import type { InputCounts } from "../dead_letters.ts";
import { checkModuleState } from "./module_state.ts";
import { readVersion1Page } from "./version_1.ts";

/** A page of held records, and the name of the collection that they are in. */
export interface SavedPage {
  collection: string;
  bytes: Uint8Array;
}

/** Its members keep the names that version 1 gave them, as names are part of the format, at every depth. */
export interface Snapshot {
  intakes: SourceReaderState[];
  clocks: Partial<WatermarkTracker>[];
  counts: InputCounts[];
  watermark: number;
  target: number;
  results: number;
  /** The next number for an entry of `--late` or `--bad`. */
  ledgerSerial: number;
  /** The operator's first. */
  states: (object | undefined)[];
  /** How numbers in a process module's state were spelled in the input. */
  spellings: Map<object, Spellings>;
}

/** It shares its objects with the run, so it must be written before the run goes on. */
export function snapshotOf(pipeline: Pipeline): Snapshot {
  const { job: { operation }, gate, instance } = pipeline;
  return {
    intakes: pipeline.readers.map((reader) => reader.save()),
    clocks: pipeline.trackers.map((tracker) => ({ ...tracker })),
    counts: pipeline.deadLetters.counts,
    watermark: gate.watermark,
    target: gate.target,
    results: pipeline.runtime.outputs.results,
    ledgerSerial: pipeline.sideOutputSerial.next,
    states: statefulParts(pipeline.instance).map(({ state }) => state),
    spellings: "module" in operation
      ? checkModuleState(instance.operator.state!, operation.module)
      : new Map(),
  };
}

export function* pagesOf(pipeline: Pipeline): Iterable<SavedPage> {
  for (const [name, collection] of pipeline.backend.collections) {
    for (const bytes of collection.pages()) yield { collection: name, bytes };
  }
}

export async function restore(
  pipeline: Pipeline,
  snapshot: Snapshot,
  pages: Iterable<SavedPage>,
  version: number,
): Promise<void> {
  const { gate, backend, backend: { records: entries }, memory } = pipeline;
  pipeline.starts = snapshot.intakes;
  pipeline.trackers.forEach((tracker, index) => Object.assign(tracker, snapshot.clocks[index]));
  pipeline.deadLetters.counts = snapshot.counts;
  gate.watermark = snapshot.watermark;
  gate.target = snapshot.target;
  pipeline.runtime.outputs.results = snapshot.results;
  pipeline.sideOutputSerial.next = snapshot.ledgerSerial;
  statefulParts(pipeline.instance).forEach((part, index) => part.state = snapshot.states[index]);
  for (const [holder, spellings] of snapshot.spellings) setSpellings(holder, spellings);

  for (const { collection, bytes } of pages) {
    const page = version === 1 ? readVersion1Page(entries, bytes) : readPage(entries, bytes);
    for (let index = 0; index < page.count; index++) entries.adopt(page.record(index));
    backend.collections.get(collection)!.restore(page);
    await memory.reclaim();
  }
}
