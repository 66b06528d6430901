// Brings the snapshot of a checkpoint of format version 1 or 2 into today's shape. What lies inside a part's own
// state is left to that part: see `Stateful.restore`.

import type { PartState } from "../read/part_reader.ts";
import type { SavedInput, Snapshot } from "./snapshot.ts";

interface OldSnapshot extends Pick<Snapshot, "watermark" | "results" | "spellings"> {
  intakes: Omit<PartState, "seen" | "records">[];
  clocks: SavedInput["tracker"][];
  counts: (SavedInput["counts"] & { seen: number })[];
  target: number;
  ledgerSerial: number;
  /** The operator's, that of its one other part if it had one, and those of its columns. */
  states: (object | undefined)[];
}

export function upgradeSnapshot(
  old: OldSnapshot,
  operation: { kind: string; compareAll?: object },
): Snapshot {
  const { intakes, clocks, counts, watermark, results, spellings, states: [operator, ...rest] } = old;
  const keptName = operation.kind === "join" ? "pairs" : operation.compareAll ? "otherMembers" : undefined;
  const kept = keptName === undefined ? {} : { [keptName]: rest.shift() };
  return {
    inputs: intakes.map((intake, index) => {
      const { seen, ...ofInput } = counts[index]!;
      const state = { ...intake, seen, records: ofInput.records };
      return { reader: { parts: [{ state }] }, tracker: clocks[index]!, counts: ofInput };
    }),
    watermark,
    targetWatermark: old.target,
    results,
    sideOutputSerial: old.ledgerSerial,
    states: { operator, kept, columns: rest },
    spellings,
  };
}
