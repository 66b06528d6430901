// Makes the rule that a pass's options ask for.

import { LEFT, RIGHT, type StateBackend } from "../../../lib/state/backend.ts";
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
    buffer: bufferMaker(store, index),
    sink,
  };
  if (pass.many) return new ManyMatch(options, context.zone);
  if (pass.match === undefined && !pass.unique) {
    // With neither times nor values to choose by, `best` would give the same pairs.
    const keysOf = writtenKeys(pass.keys!.map((key) => ({ key })), field, records);
    const mayDiffer = timed || fields.comparesAny;
    return new FirstMatch(
      options,
      notice && mayDiffer ? new BetterPartners(options, keysOf, notice) : undefined,
    );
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

/** The buffers of the first pass have the names that checkpoints without passes have. */
function bufferMaker<T>(store: StateBackend<T>, index: number): PairingOptions<T>["buffer"] {
  return (name) => store.buffer(index === 0 ? name : `${name} of pass ${index + 1}`);
}
