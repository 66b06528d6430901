// What stands around the digits of an amount, as in -$1.50, 1,50 € and (1.50). A column has few such spellings, so
// each is put to the reference reader once, and the scanner need know none.

import { decode, isDigit } from "../bytes.ts";
import { parseAmount } from "./amounts.ts";

export interface Affixes {
  isNegative: boolean;
  currency: string | undefined;
}

/** With these and how many come first, a spelling is a whole number that a double holds. */
const MOST_BYTES = 6;
const MOST_KNOWN = 64;
/** What these mean depends on the digits beside them. */
const ENTANGLED = /[.,'\\]/;

export class KnownAffixes {
  private readonly known = new Map<number, Affixes | undefined>();

  /** Of a text that has a digit. `undefined` if it must be read whole. */
  of(bytes: Uint8Array, start: number, end: number): Affixes | undefined {
    let [first, last, spelling] = [start, end - 1, 0];
    while (!isDigit(bytes[first])) spelling = spelling * 256 + bytes[first++]!;
    while (!isDigit(bytes[last])) spelling = spelling * 256 + bytes[last--]!;
    if (first - start + end - 1 - last > MOST_BYTES) return undefined;
    spelling = spelling * 8 + first - start;
    const { known } = this;
    const affixes = known.get(spelling);
    if (affixes !== undefined || known.size === MOST_KNOWN || known.has(spelling)) return affixes;
    known.set(spelling, affixesAroundOne(`${decode(bytes, start, first)}1${decode(bytes, last + 1, end)}`));
    return known.get(spelling);
  }
}

function affixesAroundOne(text: string): Affixes | undefined {
  const one = ENTANGLED.test(text) ? undefined : parseAmount(text);
  return one && { isNegative: one.units < 0n, currency: one.currency };
}
