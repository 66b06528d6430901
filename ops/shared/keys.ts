// Which keys two inputs may have.

import type { Traits } from "./definition.ts";
import type { Options } from "./options.ts";

/** How many fields a key has. A function in the library may give any number. */
export type KeyLength = number | "any" | undefined;

/** Refuses keys that could never be equal. */
export function checkKeys(options: Options, { needsKey }: Traits, left: KeyLength, right: KeyLength): void {
  if (left === undefined && right === undefined) {
    if (needsKey) throw options.refusal({ kind: "no key" });
  } else if (left === undefined || right === undefined) {
    if (left !== undefined && options.switched("broadcast")) return;
    throw options.refusal({ kind: "one key", lacking: left === undefined ? "left" : "right" });
  } else if (left !== right && left !== "any" && right !== "any") {
    throw options.refusal({ kind: "key lengths", left, right });
  }
}
