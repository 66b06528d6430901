// What a run of reconcile is to do, as plain data. A member that a release did not have is absent by default.

import type { Bounds } from "../shared/bounds.ts";

/** These options belong to the pass in which they stand, and all others to the whole run. */
export const PASS_OPTIONS: readonly string[] =
  "key leftKey rightKey loose between within exclusive match tolerance similar unique many".split(" ");

/** A field's name on either side. */
export interface Comparison {
  left: string;
  right: string;
}

/** How one pass pairs records. */
export interface PassRules {
  bounds?: Bounds;
  /** For every compared amount: a decimal in plain spelling, or a share of the left value such as "3%". */
  tolerance: string;
  /** In place of that, for these fields alone. A field of `compare` goes by its left name. */
  tolerances?: { field: string; tolerance: string }[];
  /** Absent for `first`. Always set where the pass has no key. */
  match?: "best";
  similar?: Comparison;
  unique?: true;
  /** The side of which several records may settle one of the other. */
  many?: "left" | "right";
}

export interface Pass extends PassRules {
  /** The key's fields, by input. Absent without a key. */
  keys?: string[][];
  loose?: true;
}

/** Its own rules are those of the first pass, whose keys are the inputs' own. */
export interface ReconcileSpec extends PassRules {
  kind: "reconcile";
  compare: Comparison[];
  check: boolean;
  compareAll?: { ignore: string[] };
  /** The compared fields that are text. */
  exact?: string[];
  /** By input: the field that names a record's currency, or "" where that is to be found out. */
  currency?: string[];
  laterPasses?: Pass[];
}

/** Every pass in turn, with the first one's keys filled in from its job. */
export function passesOf(
  spec: ReconcileSpec,
  { inputs, loose }: { inputs: readonly { key?: readonly string[] }[]; loose?: boolean },
): Pass[] {
  const { bounds, tolerance, tolerances, match, similar, unique, many, laterPasses = [] } = spec;
  const keys = inputs[0]!.key && inputs.map(({ key }) => [...key!]);
  const first = {
    keys,
    loose: loose || undefined,
    bounds,
    tolerance,
    tolerances,
    match,
    similar,
    unique,
    many,
  };
  return [first, ...laterPasses];
}
