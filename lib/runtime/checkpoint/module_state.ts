// A process module's state must come back from a checkpoint as it went in.

import { parsed } from "../../../ops/shared/unparsed.ts";
import { RunError } from "../../errors.ts";
import { type Spellings, spellingsOf } from "../../record/values.ts";
import type { KeyedTimers } from "../../state/keyed_timers.ts";
import { slotsIn } from "../../state/slot_table.ts";

const WITH_MEMBERS = new Set<unknown>([null, Object.prototype, Array.prototype]);
const WHOLE = new Set<unknown>([Date.prototype, RegExp.prototype, ArrayBuffer.prototype]);

/** Refuses what would lose its methods, and gives the spellings of the numbers in the rest. */
export function checkModuleState(state: object, module: string): Map<object, Spellings> {
  const refusal = (what: string): RunError =>
    new RunError(
      `${module}: its state holds ${what}, which a checkpoint cannot keep; ` +
        "use plain objects, arrays, Map, Set, Date and typed arrays",
    );
  for (const slot of slotsIn((state as { timers: KeyedTimers }).timers.slots)) {
    slot.value = parsed(slot.value);
  }
  const spellings = new Map<object, Spellings>();
  const pending = new Set<object>([state]);
  function visit(value: unknown): void {
    if (typeof value === "function" || typeof value === "symbol") throw refusal(`a ${typeof value}`);
    if (typeof value === "object" && value !== null) pending.add(value);
  }
  for (const value of pending) {
    const prototype = Object.getPrototypeOf(value);
    if (WITH_MEMBERS.has(prototype)) {
      Object.values(value).forEach(visit);
      const spelled = spellingsOf(value);
      if (spelled !== undefined) spellings.set(value, spelled);
    } else if (prototype === Map.prototype || prototype === Set.prototype) {
      for (const entry of (value as Map<unknown, unknown>).entries()) entry.forEach(visit);
    } else if (!WHOLE.has(prototype) && !ArrayBuffer.isView(value)) {
      throw refusal(`an instance of ${value.constructor?.name || "a class"}`);
    }
  }
  return spellings;
}
