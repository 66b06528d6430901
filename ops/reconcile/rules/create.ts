// Makes the rule that a pass's options ask for.

import { LEFT, RIGHT } from "../../../lib/state/backend.ts";
import type { Context } from "../../shared/definition.ts";
import { writtenKeys } from "../../shared/notices.ts";
import { reachesOf } from "../../shared/reach.ts";
import type { ComparedFields } from "../compare/compared_fields.ts";
import { Comparer } from "../compare/comparer.ts";
import type { Pass } from "../spec.ts";
import { BestMatch } from "./best_match.ts";
import { BetterPartners } from "./better_partners.ts";
import { FirstMatch } from "./first_match.ts";
import { ManyMatch } from "./many_match.ts";
import { type Pairing, type PairingOptions, type PassSink, UNBOUNDED } from "./pairing.ts";
import { PartitionedFirstMatch } from "./partitioned_first_match.ts";
import type { RivalOptions } from "./rivals.ts";
import { UniqueMatch } from "./unique_match.ts";

interface Setting<T> {
  pass: Pass;
  index: number;
  fields: ComparedFields<T>;
  context: Context<T>;
  sink: PassSink<T>;
  wantsGuesses(): boolean;
}

export function createRule<T>({ pass, index, fields, context, sink, wantsGuesses }: Setting<T>): Pairing<T> {
  const { store, store: { records }, timed, sources, field, notice } = context;
  const options: PairingOptions<T> = {
    pass,
    reaches: reachesOf(pass.bounds ?? UNBOUNDED, context),
    timed,
    comparer: fields.comparesAny ? new Comparer({ fields, pass, sources, records, notice }) : undefined,
    store,
    buffer: (name) => store.buffer(ownName(name, index)),
    sorter: (name) => store.sorter(ownName(name, index)),
    sink,
  };
  if (pass.many) return new ManyMatch(options, context.zone);
  if (pass.match === undefined && !pass.unique) {
    // With neither times nor values to choose by, `best` would give the same pairs.
    const keysOf = writtenKeys(pass.keys!.map((key) => ({ key })), field, records);
    const mayDiffer = timed || fields.comparesAny;
    const betterPartners = notice && mayDiffer ? new BetterPartners(options, keysOf, notice) : undefined;
    return pass.bounds === undefined
      ? new PartitionedFirstMatch(options, betterPartners, context.isLive?.() ?? true)
      : new FirstMatch(options, betterPartners);
  }
  const { similar } = pass;
  const rivalOptions: RivalOptions<T> = {
    ...options,
    texts: similar && [fields.extra(similar.left, LEFT), fields.extra(similar.right, RIGHT)],
    whole: field("."),
  };
  if (pass.unique) return new UniqueMatch(rivalOptions);
  return new BestMatch(rivalOptions, wantsGuesses, context.isLive ?? (() => true));
}

/** The collections of the first pass have the names that checkpoints without passes have. */
function ownName(name: string, index: number): string {
  return index === 0 ? name : `${name} of pass ${index + 1}`;
}
