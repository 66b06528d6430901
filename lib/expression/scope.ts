// What an expression has in scope beside `it` and `dec`.

import { parseExactly, reviveBigInt, writeBigInt } from "../record/values.ts";
import { elapsedMillis } from "../time/elapsed.ts";

type Visitor = (this: object, name: string, value: unknown, context?: { source: string }) => unknown;

const SHOWN_LENGTH = 40;

/** A missing or blank value gives `undefined`, which no comparison or measure takes for 0. */
export function millis(value: unknown): number | undefined {
  const text = String(value ?? "");
  const result = elapsedMillis(text) ?? (text === "0" ? 0 : undefined);
  if (result !== undefined || text.trim() === "" || text === "-") return result;
  const shown = JSON.stringify(text.slice(0, SHOWN_LENGTH));
  throw new RangeError(`millis: ${shown} is no duration with a unit, such as 250ms, 1.5s or 1m30s`);
}

/** Stands in for `JSON`. It reads long integers as BigInts, as they are in `it`, and writes those again. */
export const EXACT_JSON: JSON = Object.assign(Object.create(JSON), {
  parse(text: unknown, reviver?: Visitor): unknown {
    if (typeof reviver !== "function") return parseExactly(String(text));
    return JSON.parse(String(text), inTurn(reviveBigInt, reviver));
  },
  stringify(value: unknown, replacer?: Visitor, space?: string | number): string {
    if (typeof replacer === "function") return JSON.stringify(value, inTurn(replacer, writeBigInt), space);
    try {
      return JSON.stringify(value, replacer, space);
    } catch {
      // A replacer is slow, so it is used only now. Any cause but a BigInt is thrown again.
      return JSON.stringify(value, replacer ?? writeBigInt, space);
    }
  },
});

function inTurn(first: Visitor, second: Visitor): Visitor {
  return function (name, value, context) {
    return second.call(this, name, first.call(this, name, value, context), context);
  };
}
