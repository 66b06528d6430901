// Recognises a pass that can match nothing, because an earlier one takes every pair that it could make.

import { looseName } from "../../lib/record/field.ts";
import type { Bounds } from "../shared/bounds.ts";
import { Tolerance } from "./compare/tolerance.ts";
import type { Pass } from "./spec.ts";

/** False where that is not certain. */
export function leavesNothingFor(earlier: Pass, later: Pass): boolean {
  if ((later.loose && !earlier.loose) || !boundsCover(earlier.bounds, later.bounds)) return false;
  // These two leave records that could be partners, and may then have fewer rivals.
  if (earlier.unique || (earlier.many && earlier.match)) {
    const hasRanks = earlier.many || earlier.similar || (earlier.keys && earlier.match);
    return !hasRanks && JSON.stringify(earlier) === JSON.stringify(later);
  }
  // With a key, records are paired whether they agree or not.
  if (earlier.keys) return keyPartsOf(earlier).isSubsetOf(keyPartsOf(later));
  if (later.keys || later.many) return false;
  // No field has the name "", so that stands for those without a tolerance of their own.
  return ["", ...(later.tolerances ?? []).map(({ field }) => field)].every((field) =>
    toleranceOf(earlier, field).covers(toleranceOf(later, field))
  );
}

function boundsCover(outer: Bounds | undefined, inner: Bounds | undefined): boolean {
  if (outer === undefined || inner === undefined) return outer === undefined;
  const haveSameUnits = outer.units?.lower === inner.units?.lower &&
    outer.units?.upper === inner.units?.upper;
  return haveSameUnits && outer.lower <= inner.lower && outer.upper >= inner.upper;
}

function keyPartsOf({ keys: [left = [], right = []] = [] }: Pass): Set<string> {
  return new Set(left.map((field, part) => JSON.stringify([field, right[part] ?? ""].map(looseName))));
}

function toleranceOf({ tolerance, tolerances }: Pass, field: string): Tolerance {
  return new Tolerance(tolerances?.find((own) => own.field === field)?.tolerance ?? tolerance);
}
