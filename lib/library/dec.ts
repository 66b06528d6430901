import { type DecFunction, decFunction } from "../expression/dec.ts";

/**
 * Reads an amount as an exact decimal, with `plus`, `minus`, `times`, `div`, `round`, `neg`, `abs` and `cmp`.
 *
 * It is the `dec` of the command line's expressions: a blank or missing amount is 0, and anything that is no
 * amount throws. The second argument states the decimal mark. The result serves as a key, a compared field or a
 * measure, and `JSON.stringify` writes it as a number.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { dec, reconcile } from "../../mod.ts";
 *
 * const books = [{ id: 1, amount: -1200.3 }];
 * const bank = [{ id: 1, debit: "$1,200.30", credit: "" }];
 *
 * const [result] = await Array.fromAsync(reconcile(books, bank, {
 *   key: "id",
 *   compare: "amount",
 *   rightSet: { amount: ({ credit, debit }) => dec(credit).minus(debit) },
 * }));
 * assert.equal(result?.status, "matched");
 * ```
 */
export const dec: DecFunction = decFunction(undefined, () => {});
