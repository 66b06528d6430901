// Takes a run's state apart into plain data and pages of records, and puts it back.

import { keyIdOf } from "../../record/key.ts";
import { hashKey } from "../../record/key_hash.ts";
import { decodePage, PAGE_BYTES, PageEncoder } from "../../record/page_codec.ts";
import { setSpellings, type Spellings } from "../../record/values.ts";
import { NO_KEY } from "../../state/item.ts";
import type { Clock } from "../../time/clock.ts";
import type { Assembly } from "../assembly.ts";
import { statefulParts } from "../machine.ts";
import type { IntakeState } from "../read/intake.ts";
import type { InputCounts } from "../set_asides.ts";
import type { SavedPage } from "./checkpoint_file.ts";
import { checkModuleState } from "./module_state.ts";

export interface Snapshot {
  intakes: IntakeState[];
  clocks: Partial<Clock>[];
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
export function snapshotOf(assembly: Assembly): Snapshot {
  const { job: { operation }, flow, machine } = assembly;
  return {
    intakes: assembly.intakes.map((intake) => intake.save()),
    clocks: assembly.clocks.map((clock) => ({ ...clock })),
    counts: assembly.setAsides.counts,
    watermark: flow.watermark,
    target: flow.target,
    results: assembly.surroundings.outputs.results,
    ledgerSerial: assembly.ledgerSerial.next,
    states: statefulParts(assembly.machine).map(({ state }) => state),
    spellings: operation.kind === "process"
      ? checkModuleState(machine.operator.state!, operation.module)
      : new Map(),
  };
}

export function* pagesOf(assembly: Assembly): Iterable<SavedPage> {
  const encoder = new PageEncoder();
  for (const [holder, { items, positions }] of assembly.pages()) {
    for (let i = 0; i < items.length; i++) {
      encoder.add(items[i]!, positions[i]!);
      if (encoder.length >= PAGE_BYTES || i === items.length - 1) yield { holder, bytes: encoder.take() };
    }
  }
}

export async function restore(
  assembly: Assembly,
  snapshot: Snapshot,
  pages: Iterable<SavedPage>,
): Promise<void> {
  assembly.unpack();
  const { flow, store, memory, pinned } = assembly;
  assembly.starts = snapshot.intakes;
  assembly.clocks.forEach((clock, index) => Object.assign(clock, snapshot.clocks[index]));
  assembly.setAsides.counts = snapshot.counts;
  flow.watermark = snapshot.watermark;
  flow.target = snapshot.target;
  assembly.surroundings.outputs.results = snapshot.results;
  assembly.ledgerSerial.next = snapshot.ledgerSerial;
  statefulParts(assembly.machine).forEach((part, index) => part.state = snapshot.states[index]);
  for (const [holder, spellings] of snapshot.spellings) setSpellings(holder, spellings);

  for (const { holder, bytes } of pages) {
    const page = decodePage(bytes, pinned);
    // Each run hashes under a secret of its own.
    for (const record of page.items) {
      if (record.hash !== NO_KEY) record.hash = hashKey(record.keyParts().map(keyIdOf));
    }
    store.holders.get(holder)!.restore(page);
    if (memory.needsCare) await memory.care();
  }
}
