// Gives a record the key of the pass that it enters, or back the first pass's, which open items are written with.

import { compositeId, keyIdOf, type KeyIds, NO_KEY_ID } from "../../lib/record/key.ts";
import { looseIds } from "../../lib/record/loose.ts";
import type { StateBackend } from "../../lib/state/backend.ts";
import type { Context, Source } from "../shared/definition.ts";
import type { Column } from "../shared/fields.ts";
import type { ComparedFields } from "./compare/compared_fields.ts";
import type { Pass } from "./spec.ts";

interface KeyPart<T> {
  json(record: T): string | undefined;
  idOf(record: T, json: string): string;
}

const NO_PARTS = ["null"];

export class PassKeys<T> {
  /** By input. */
  private readonly parts: KeyPart<T>[][] | undefined;
  private readonly store: StateBackend<T>;

  constructor(
    { keys, loose }: Pass,
    private readonly index: number,
    fields: ComparedFields<T>,
    context: Context<T>,
  ) {
    this.store = context.store;
    this.parts = keys?.map((names, input) =>
      names.map((name): KeyPart<T> => {
        const source = context.sources[input]!;
        if (index > 0) return partOf(fields.extra(name, input, { hasAmounts: loose }), loose && source);
        // Of the first key only its spelling matters now, and whether it is blank.
        const reader = context.field(name);
        const ids = loose ? looseIds(source) : keyIdOf;
        return { json: (record) => reader.json(record), idOf: (_, json) => ids(json) };
      })
    );
  }

  /** The record must be in no collection. */
  keyed(record: T): T {
    const { records, copies } = this.store;
    if (this.index === 0 && records.original) return records.original(record);
    const parts = this.parts?.[records.input(record)];
    if (parts === undefined) {
      return records.hasKey(record) ? copies.withKey(record, NO_PARTS, NO_KEY_ID) : record;
    }
    const values = parts.map((part) => part.json(record) ?? "null");
    return copies.withKey(
      record,
      values,
      compositeId(parts.map((part, at) => part.idOf(record, values[at]!))),
    );
  }
}

/** With `source`, the key is loose. */
function partOf<T>(column: Column<T>, source: Source | undefined): KeyPart<T> {
  const json = (record: T): string | undefined => column.json(record);
  if (source === undefined) return { json, idOf: (_, json) => keyIdOf(json) };
  const [point, comma] = ([".", ","] as const).map((decimalMark) => looseIds({ ...source, decimalMark }));
  const idsFor = (record: T): KeyIds => column.markFor(record) === "," ? comma! : point!;
  return { json, idOf: (record, json) => idsFor(record)(json) };
}
