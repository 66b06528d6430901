// `--where` for pairs, where it looks only at members of `it.left` and `it.right`. Those are read from the records'
// columns, and a pair that fails is never put together.

import { encode } from "../../bytes.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import * as memory from "../../record/memory.ts";
import { type Needed, neededBy, project } from "../../record/projection.ts";
import type { ScannedField } from "../../record/scanned_field.ts";
import { parseToTest } from "../../record/values.ts";
import { LEFT, RIGHT } from "../../state/backend.ts";
import type { Expression } from "../../expression/expressions.ts";

// V8 folds a module's own constants into its code, but not imported ones.
const { wasm } = memory;

export type PairFilter = (left: Entry | undefined, right: Entry | undefined) => unknown;

type FieldOf = (path: string, input: number) => ScannedField;

/** `undefined` for an expression that looks at more. */
export function pairFilter(
  source: string,
  test: Expression,
  entries: Entries,
  fieldOf: FieldOf,
): PairFilter | undefined {
  const sides = neededBy([source]);
  if (!sides?.every(({ name, members }) => (name === "left" || name === "right") && members)) {
    return undefined;
  }
  const neededOf = (side: string): Needed[] => sides.find(({ name }) => name === side)?.members ?? [];
  const lefts = new SideReader(entries, neededOf("left"), (path) => fieldOf(path, LEFT));
  const rights = new SideReader(entries, neededOf("right"), (path) => fieldOf(path, RIGHT));
  return (left, right) => test({ left: lefts.read(left), right: rights.read(right) });
}

class SideReader {
  /** `label` is what stands before the value if the member has that very name, as an expression needs. */
  private readonly members: (Needed & { field: ScannedField; label: number; labelLength: number })[];

  constructor(
    private readonly entries: Entries,
    private readonly needed: Needed[],
    fieldOf: (path: string) => ScannedField,
  ) {
    this.members = needed.map((member) => {
      const label = encode(`"${member.name}":`);
      return {
        ...member,
        field: fieldOf(member.name),
        label: entries.arena.keep(label),
        labelLength: label.length,
      };
    });
  }

  read(entry: Entry | undefined): unknown {
    if (entry === undefined || this.members.length === 0) return null;
    const { entries, entries: { arena } } = this;
    const object: Record<string, unknown> = {};
    for (const { name, members, field, label, labelLength } of this.members) {
      const start = field.valueStart(entry);
      if (start === 0 || !wasm.sameBytes(start - labelLength, label, labelLength)) {
        const text = entries.textStart(entry);
        return project(arena, text, text + entries.textLength(entry), this.needed, parseToTest);
      }
      object[name] = field.number(entry) ??
        project(arena, start, start + field.length(entry), members, parseToTest);
    }
    return object;
  }
}
