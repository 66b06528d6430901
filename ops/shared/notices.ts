// What an operator may notice about its inputs that is worth a warning, though no result is wrong by its rules.

import type { Records } from "../../lib/state/backend.ts";
import type { FieldAccess } from "./fields.ts";

/** Two unmatched records whose keys loose matching would call equal. The keys are JSON, as written. */
export interface NearMiss {
  kind: "near miss";
  left: string;
  right: string;
}

/** A record of `input` was paired with `partner`, though `better` would have suited it. All three are ordinals. */
export interface BetterPartner {
  kind: "better partner";
  key: string;
  input: number;
  record: number;
  partner: number;
  better: number;
  reason: "closer" | "agrees";
}

/**
 * Two records were paired without keys because neither has any compared value, or by their places because others
 * suited them as well. Both are ordinals.
 */
export interface DoubtfulPair {
  kind: "blank pair" | "guess";
  left: number;
  right: number;
}

/** Two values agree as amounts, and may be different texts. They are JSON, as written. */
export interface TextAsAmount {
  kind: "text as amount";
  field: string;
  left: string;
  right: string;
}

/** Several fields of an input hold currency codes, and contradict each other. */
export interface CurrencyInDoubt {
  kind: "currency in doubt";
  input: number;
  fields: string[];
}

/** Two records have matched, though fields that are not compared give them these currencies. */
export interface CurrenciesDiffer {
  kind: "currencies differ";
  left: string;
  right: string;
}

/** A sum of the field `summed` has records with these two codes in `field`. */
export interface MixedSum {
  kind: "mixed sum";
  summed: string;
  field: string;
  codes: string[];
}

export type Notice =
  | MixedSum
  | NearMiss
  | BetterPartner
  | DoubtfulPair
  | TextAsAmount
  | CurrencyInDoubt
  | CurrenciesDiffer;

/** Makes a function that gives the parts of a record's key, as it spells them. */
export function writtenKeys<T>(
  sources: readonly { key: readonly string[] }[],
  field: FieldAccess<T>,
  records: Records<T>,
): (record: T) => string[] {
  if (records.keyJson !== undefined && sources.every(({ key }) => key.length === 1)) {
    return (record) => [records.keyJson!(record)];
  }
  const fields = sources.map(({ key }) => key.map((path) => field(path)));
  return (record) => fields[records.input(record)]!.map((part) => part.json(record) ?? "null");
}
