// Reads the state of `aggregate` in checkpoints of formats 1 and 2, which had an object for each group.

import { type DecimalSum, totalOf } from "../../lib/record/decimal_sum.ts";
import { decodeId } from "../../lib/record/key.ts";
import type { SavedGroup } from "../groups/totals.ts";
import type { Measure } from "./measures.ts";

/** A least or greatest amount is a sum of that one amount. */
interface Figure extends DecimalSum {
  count: number;
  currency?: string;
}

/** A slot has three words: a hash, and the start and end of an id in `bytes`. An empty slot ends at 0. */
interface IdSet {
  slots: Int32Array;
  bytes: Uint8Array;
}

interface OldTotals {
  key: { json: string; line: number; ordinal: number };
  count: number;
  /** One for each measure of a field. */
  parts: (Figure | Set<string> | IdSet | undefined)[];
}

interface Slice {
  lastWindow: number;
  totals: OldTotals;
}

type OldState =
  | { keys: Map<string, { ts: number; accumulator: OldTotals }> }
  | { open: Map<string, { start: number; end: number; accumulator: OldTotals }> }
  /** Format 1 has each open window by its number. */
  | { open: Map<number, Map<string, OldTotals>> }
  | {
    waiting: Map<number, { slices: Map<string, Slice> }[]>;
    rolling: Map<string, { old: { slice: Slice }[]; recent: Slice[] }>;
    nextWindow: number;
  };

/** Before any time. The old keys kept their order, and not their first times. */
const EARLIEST = -9e15;

/** `gap` is that of sessions. */
export function* groupsOfVersion2(saved: object, measures: Measure[], gap = 0): Iterable<SavedGroup> {
  const state = saved as OldState;
  const group = (id: string, from: number, to: number, { key, count, parts }: OldTotals): SavedGroup => {
    const aligned = measures[0]!.kind === "count" ? [undefined, ...parts] : parts;
    return {
      ...{ id, key: key.json, line: key.line, ordinal: key.ordinal, from, to },
      measures: measures.map(({ kind }, index) => kind === "count" ? count : measureOf(kind, aligned[index])),
      currencies: measures.flatMap(({ kind }, index) =>
        kind === "count" || kind === "distinct" ? [] : [(aligned[index] as Figure | undefined)?.currency]
      ),
    };
  };
  if ("keys" in state) {
    let from = EARLIEST;
    for (const [id, { ts, accumulator }] of state.keys) yield group(id, from++, ts || 0, accumulator);
  } else if ("open" in state) {
    for (const [name, value] of state.open) {
      if (!(value instanceof Map)) {
        yield group(name as string, value.start, value.end - gap, value.accumulator);
      } else for (const [id, totals] of value) yield group(id, name as number, name as number, totals);
    }
  } else {
    for (const [id, { old, recent }] of state.rolling) {
      const slices = [...old.map(({ slice }) => slice), ...recent];
      for (const { lastWindow, totals } of slices) yield group(id, state.nextWindow, lastWindow, totals);
    }
    for (const [firstWindow, panes] of state.waiting) {
      for (const { slices } of panes) {
        for (const [id, { lastWindow, totals }] of slices) yield group(id, firstWindow, lastWindow, totals);
      }
    }
  }
}

/** A part as its accumulator saves it. */
function measureOf(kind: Measure["kind"], part: OldTotals["parts"][number]): unknown {
  if (kind === "distinct") return part instanceof Set ? [...part] : part ? idsIn(part as IdSet) : [];
  const figure = part as Figure | undefined;
  if (kind === "mean") return { sum: figure, count: figure?.count ?? 0 };
  return kind === "sum" ? figure : figure && { value: totalOf(figure) };
}

function idsIn({ slots, bytes }: IdSet): string[] {
  const ids = [];
  for (let slot = 0; slot < slots.length; slot += 3) {
    if (slots[slot + 2] !== 0) ids.push(decodeId(bytes, slots[slot + 1]!, slots[slot + 2]!));
  }
  return ids;
}
