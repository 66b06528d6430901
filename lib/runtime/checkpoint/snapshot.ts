// Takes a run's state apart into plain data and pages of records, and puts it back.

import type { Stateful } from "../../../ops/shared/definition.ts";
import { setSpellings, type Spellings } from "../../record/values.ts";
import { readPage } from "../../state/segments/pages.ts";
import type { WatermarkTracker } from "../../time/watermark_tracker.ts";
import type { InputCounts } from "../dead_letters.ts";
import type { Pipeline } from "../pipeline.ts";
import type { InputState } from "../read/input_reader.ts";
import { checkModuleState } from "./module_state.ts";
import { readVersion1Page } from "./version_1.ts";

/** A page, and the name of the collection or the `PagedState` that it belongs to. */
export interface SavedPage {
  collection: string;
  bytes: Uint8Array;
}

export interface SavedInput {
  reader: InputState;
  tracker: Partial<WatermarkTracker>;
  counts: InputCounts;
}

export interface SavedStates {
  operator: object | undefined;
  /** By their names in `OperatorInstance.kept`. */
  kept: Record<string, object | undefined>;
  /** In the order of the check's columns. */
  columns: (object | undefined)[];
}

/** The names of its members are part of the format, at every depth. */
export interface Snapshot {
  inputs: SavedInput[];
  /** How far the operator has got, and how far the inputs allow it to go. */
  watermark: number;
  targetWatermark: number;
  results: number;
  /** The number for the next entry of `--late` or `--bad`. */
  sideOutputSerial: number;
  states: SavedStates;
  /** How numbers in a process module's state were spelled in the input. */
  spellings: Map<object, Spellings>;
}

/** The snapshot shares its objects with the run, so it must be written before the run goes on. */
export function snapshotOf(pipeline: Pipeline): Snapshot {
  const { job: { operation }, gate, instance: { operator, kept = {}, check } } = pipeline;
  const states: SavedStates = {
    operator: operator.state,
    kept: Object.fromEntries(Object.entries(kept).map(([name, part]) => [name, part?.state])),
    columns: check?.columns.map(({ state }) => state) ?? [],
  };
  return {
    inputs: pipeline.readers.map((reader, index) => ({
      reader: reader.save(),
      tracker: { ...pipeline.trackers[index] },
      counts: pipeline.deadLetters.counts[index]!,
    })),
    watermark: gate.watermark,
    targetWatermark: gate.target,
    results: pipeline.runtime.outputs.results,
    sideOutputSerial: pipeline.sideOutputSerial.next,
    states,
    spellings: "module" in operation ? checkModuleState(states.operator!, operation.module) : new Map(),
  };
}

/** Records come last, because reading them may need other state, such as the layouts of their tables. */
export function* pagesOf({ backend }: Pipeline): Iterable<SavedPage> {
  for (const [name, holder] of [...backend.pagedStates, ...backend.collections]) {
    for (const bytes of holder.pages()) yield { collection: name, bytes };
  }
}

export async function restore(
  pipeline: Pipeline,
  snapshot: Snapshot,
  pages: Iterable<SavedPage>,
  version: number,
): Promise<void> {
  const { gate, backend, backend: { records: entries }, memory } = pipeline;
  pipeline.starts = snapshot.inputs.map(({ reader }) => reader);
  pipeline.trackers.forEach((tracker, index) => Object.assign(tracker, snapshot.inputs[index]!.tracker));
  pipeline.deadLetters.counts = snapshot.inputs.map(({ counts }) => counts);
  gate.watermark = snapshot.watermark;
  gate.target = snapshot.targetWatermark;
  pipeline.runtime.outputs.results = snapshot.results;
  pipeline.sideOutputSerial.next = snapshot.sideOutputSerial;
  restoreStates(pipeline, snapshot.states, version);
  for (const [holder, spellings] of snapshot.spellings) setSpellings(holder, spellings);

  for (const { collection, bytes } of pages) {
    const pagedState = backend.pagedStates.get(collection);
    if (pagedState !== undefined) pagedState.restore(bytes);
    else {
      const page = version === 1 ? readVersion1Page(entries, bytes) : readPage(entries, bytes);
      for (let index = 0; index < page.count; index++) entries.adopt(page.record(index));
      backend.collections.get(collection)!.restore(page);
    }
    await memory.reclaim();
  }
}

function restoreStates({ instance }: Pipeline, saved: SavedStates, version: number): void {
  const { operator, kept = {}, check } = instance;
  function takeUp(part: Stateful | undefined, state: object | undefined): void {
    if (part === undefined || state === undefined) return;
    if (part.restore === undefined) part.state = state;
    else part.restore(state, version);
  }
  takeUp(operator, saved.operator);
  for (const [name, part] of Object.entries(kept)) takeUp(part, saved.kept[name]);
  check?.columns.forEach((column, index) => takeUp(column, saved.columns[index]));
}
