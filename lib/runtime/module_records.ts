// The records of a process module, parsed on demand. Most functions read a few members of a record or put it aside,
// and parsing it whole would be most of their cost.

import { Unparsed } from "../../ops/shared/unparsed.ts";
import { type ColumnOf, type EntryReader, entryReader, memberReader } from "../expression/entry_reader.ts";
import { COPIED } from "../expression/reads.ts";
import { membersTaken } from "../expression/record_uses.ts";
import type { Entries, Entry } from "../record/entries.ts";
import { parseTextToKeep, parseToKeep } from "../record/value_parser.ts";

type Members = Record<string, unknown>;

const STAND_IN_NAMES = ["held", "parsed", "toEmit", "keep"];

/** Gives what to call `handler` with for an entry. */
export function recordReader(entries: Entries, handler: object, columnOf: ColumnOf): EntryReader {
  const parse = entryReader(entries, undefined, parseToKeep, columnOf);
  const names = membersTaken(handler);
  if (names === undefined || names.some((name) => STAND_IN_NAMES.includes(name))) return parse;

  const copyOf = entryReader(entries, COPIED, parseToKeep, columnOf);

  class StandIn extends Unparsed {
    /** The entry, its text once it is kept, or its value once that has been asked for. */
    constructor(private held: Entry | string | object) {
      super();
    }

    parsed(): Members {
      if (typeof this.held === "number") this.held = parse(this.held) as object;
      else if (typeof this.held === "string") this.held = parseTextToKeep(this.held);
      return this.held as Members;
    }

    toEmit(): unknown {
      return typeof this.held === "number" ? copyOf(this.held) : this.parsed();
    }

    keep(): void {
      if (typeof this.held === "number") this.held = entries.text(this.held);
    }

    static {
      for (const name of names!) {
        const read = memberReader(entries, { name, reads: [] }, parseToKeep, columnOf(name));
        Object.defineProperty(this.prototype, name, {
          get(this: StandIn): unknown {
            const value = typeof this.held === "number" ? read(this.held) : null;
            // An object may be changed, and must then be the record's own.
            return typeof value === "object" ? this.parsed()[name] : value;
          },
          set(this: StandIn, value: unknown): void {
            this.parsed()[name] = value;
          },
        });
      }
    }
  }
  return (entry) => entries.isObject(entry) ? new StandIn(entry) : parse(entry);
}
