// The forms of results. A form says what a row stands for, in two ways that must agree: as the text that is written,
// and as the value that an expression sees. Neither is made from the other.

import { encode, viewOf } from "../../bytes.ts";
import { CopiedValue } from "../../expression/copied_value.ts";
import { projection } from "../../expression/projection.ts";
import { COPIED, objectMaker, readOf, type Reads } from "../../expression/reads.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { layoutsOf } from "../../record/layouts.ts";
import * as layout from "../../record/splice_layout.ts";
import { END, KEY, LEFT, NUMBER, RIGHT, START, TEXT, TS } from "../../record/splice_layout.ts";
import type { Parser } from "../../record/value_parser.ts";
import { setSpellings, spellingsOf, withMember } from "../../record/values.ts";
import type { Output, Templates } from "./output.ts";
import { keepTemplate, Row, type Template, type TemplatePart } from "./row.ts";

export { END, KEY, LEFT, NUMBER, RIGHT, START, TEXT, TS };

/** What one expression reads, and how. */
export interface Reading {
  reads: Reads;
  parse: Parser;
  /** For the records of one input, or of any. */
  recordReader(reads: Reads, input?: number): (record: Entry) => unknown;
}

export interface Form<R extends Row = Row> {
  /** Puts the result and the end of its line. */
  put(output: Output, row: R): void;
  /** What it gives makes a new value each time, as an expression may change what it is given. */
  reader(reading: Reading): (row: R) => unknown;
}

/** By name, in their order: a slot, or JSON that is the same in every row. */
export type Members = Record<string, number | string>;

/** The record in `LEFT`, as it is. */
export class RecordForm implements Form {
  private readonly templates: Templates;

  constructor({ arena }: Entries) {
    this.templates = {
      json: keepTemplate(arena, [{ slot: LEFT }, "\n"]),
      packed: keepTemplate(arena, [{ slot: LEFT, flags: layout.STAYS_PACKED }, "\n"]),
    };
  }

  put(output: Output, row: Row): void {
    output.putRow(this.templates, row);
  }

  reader({ reads, recordReader }: Reading): (row: Row) => unknown {
    const read = recordReader(reads);
    return (row) => read(row.left);
  }
}

/** The object in `LEFT`, with `TEXT` as its last member, which is the one that counts if the name is taken. */
export class TaggedForm implements Form {
  private readonly templates: Templates;

  constructor(private readonly entries: Entries, private readonly name: string) {
    const parts = [{ slot: layout.OPEN_LEFT }, `${JSON.stringify(name)}:`, { slot: TEXT }, "}\n"];
    this.templates = { json: keepTemplate(entries.arena, parts) };
  }

  put(output: Output, row: Row): void {
    output.putRow(this.templates, row);
  }

  reader(reading: Reading): (row: Row) => unknown {
    const { name } = this;
    const read = reading.recordReader(reading.reads);
    if (reading.reads && !readOf(reading.reads, name)) return (row) => read(row.left);
    const readTag = slotReader(this.entries, TEXT, undefined, reading);
    return (row) => withMember(read(row.left), name, readTag(row));
  }
}

export class ObjectForm implements Form {
  private readonly templates: Templates;

  constructor(private readonly entries: Entries, private readonly members: Members) {
    const { arena } = entries;
    const id = layoutsOf(arena).idOf(Object.keys(members));
    const flags = layout.HAS_LENGTH + layout.STAYS_PACKED;
    const values = Object.values(members).flatMap((value): TemplatePart[] =>
      typeof value === "string" ? [wordOf(encode(value).length), value] : [{ slot: value, flags }]
    );
    this.templates = {
      json: keepTemplate(arena, [...jsonPartsOf(members), "}\n"]),
      packed: keepTemplate(arena, [Uint8Array.of(layout.PACKED_MARK), wordOf(id), ...values, "\n"]),
    };
  }

  put(output: Output, row: Row): void {
    output.putRow(this.templates, row);
  }

  reader(reading: Reading): (row: Row) => unknown {
    return objectReader(this.entries, this.members, reading);
  }
}

/** Its `left` and `right` are the first records of its lists. */
export class GroupRow extends Row {
  lefts: Entry[] = [];
  rights: Entry[] = [];
}

/** An object that ends with the lists `left` and `right`. It is written as a row for each record. */
export class GroupForm implements Form<GroupRow> {
  private readonly templates: Record<
    "withLeft" | "withoutLeft" | "firstRight" | "further" | "afterRights" | "afterLefts",
    Templates
  >;
  private readonly part = new Row();

  constructor(private readonly entries: Entries, private readonly head: Members) {
    const of = (...parts: TemplatePart[]): { json: Template } => ({
      json: keepTemplate(entries.arena, parts),
    });
    this.templates = {
      withLeft: of(...jsonPartsOf(head), ',"left":[', { slot: LEFT }),
      withoutLeft: of(...jsonPartsOf(head), ',"left":[],"right":[', { slot: RIGHT }),
      firstRight: of('],"right":[', { slot: LEFT }),
      further: of(",", { slot: LEFT }),
      afterRights: of("]}\n"),
      afterLefts: of('],"right":[]}\n'),
    };
  }

  put(output: Output, row: GroupRow): void {
    const { templates } = this;
    const { lefts, rights } = row;
    output.putRow(lefts.length > 0 ? templates.withLeft : templates.withoutLeft, row);
    for (let index = 1; index < lefts.length; index++) this.putPart(output, templates.further, lefts[index]!);
    if (lefts.length > 0 && rights.length > 0) this.putPart(output, templates.firstRight, rights[0]!);
    for (let index = 1; index < rights.length; index++) {
      this.putPart(output, templates.further, rights[index]!);
    }
    this.putPart(output, rights.length > 0 ? templates.afterRights : templates.afterLefts, 0);
  }

  reader(reading: Reading): (row: GroupRow) => unknown {
    return objectReader(this.entries, this.head, reading, {
      left: (reads) => this.listReader((row) => row.lefts, reads, reading),
      right: (reads) => this.listReader((row) => row.rights, reads, reading),
    });
  }

  private putPart(output: Output, templates: Templates, record: Entry): void {
    this.part.left = record;
    output.putRow(templates, this.part);
  }

  private listReader(
    listOf: (row: GroupRow) => Entry[],
    reads: Reads,
    { recordReader }: Reading,
  ): (row: GroupRow) => unknown {
    if (reads !== COPIED && reads?.every(({ name }) => name === "length")) {
      return (row) => ({ length: listOf(row).length });
    }
    const read = recordReader(undefined);
    return (row) => {
      const records = listOf(row);
      const list = records.map((record) => read(record));
      list.forEach((value, index) => {
        if (typeof value === "number") {
          keepSpelling(list, String(index), value, this.entries.text(records[index]!));
        }
      });
      return list;
    };
  }
}

/** The object's text, but for its closing brace. */
function jsonPartsOf(members: Members): TemplatePart[] {
  return Object.entries(members).flatMap(([name, value], index) => [
    `${index === 0 ? "{" : ","}${JSON.stringify(name)}:`,
    typeof value === "string" ? value : { slot: value },
  ]);
}

function wordOf(value: number): Uint8Array {
  const word = new Uint8Array(layout.WORD_BYTES);
  viewOf(word).setInt32(0, value, true);
  return word;
}

type MemberReader<R> = (reads: Reads) => (row: R) => unknown;

/** `others` are members that no slot holds. */
function objectReader<R extends Row>(
  entries: Entries,
  members: Members,
  reading: Reading,
  others: Record<string, MemberReader<R>> = {},
): (row: R) => unknown {
  const readers = new Map<string, MemberReader<R>>([
    ...Object.entries(members).map(([name, value]): [string, MemberReader<R>] => [
      name,
      (reads) =>
        typeof value === "string" ? constantReader(value) : slotReader(entries, value, reads, reading),
    ]),
    ...Object.entries(others),
  ]);
  const wanted = [...readers.keys()].flatMap((name) =>
    reading.reads === undefined ? { name, reads: undefined } : readOf(reading.reads, name) ?? []
  );
  const read = objectMaker(wanted.map(({ name, reads }) => [name, readers.get(name)!(reads)]));
  if (reading.reads !== undefined) return read;

  // The object itself may be written, and then a key or a record that is a number keeps its spelling.
  const spelled = Object.entries(members).filter(([, slot]) =>
    slot === KEY || slot === LEFT || slot === RIGHT
  );
  return (row) => {
    const object = read(row);
    for (const [name, slot] of spelled) {
      const value = object[name];
      if (typeof value !== "number") continue;
      const json = slot === KEY
        ? entries.keyJson(row.left || row.right)
        : entries.text(slot === LEFT ? row.left : row.right);
      keepSpelling(object, name, value, json);
    }
    return object;
  };
}

function keepSpelling(holder: object, name: string, value: number, json: string): void {
  if (String(value) !== json) setSpellings(holder, (spellingsOf(holder) ?? new Map()).set(name, json));
}

function constantReader(json: string): () => unknown {
  const value = JSON.parse(json);
  return typeof value === "object" && value !== null ? () => JSON.parse(json) : () => value;
}

function slotReader(
  entries: Entries,
  slot: number,
  reads: Reads,
  { parse, recordReader }: Reading,
): (row: Row) => unknown {
  const { arena } = entries;
  switch (slot) {
    case KEY: {
      const project = projection(reads, parse);
      const copy = reads === COPIED ? new CopiedValue(arena.bytes) : undefined;
      return (row) => {
        const record = row.left || row.right;
        if (!entries.hasKey(record)) return null;
        const start = entries.spellingStart(record);
        const end = entries.spellingEnd(record);
        return copy && entries.keyIsItsId(record) ? copy.at(start, end - start) : project(arena, start, end);
      };
    }
    case TS:
      return (row) => asWritten(row.ts);
    case START:
      return (row) => asWritten(row.window!.start);
    case END:
      return (row) => asWritten(row.window!.end);
    case NUMBER:
      return (row) => asWritten(row.number);
    case TEXT:
      return ({ text: { start, length } }) => parse(arena.bytes, start, start + length);
    case LEFT: {
      const read = recordReader(reads, 0);
      return (row) => row.left === 0 ? null : read(row.left);
    }
    default: {
      const read = recordReader(reads, 1);
      return (row) => row.right === 0 ? null : read(row.right);
    }
  }
}

/** Adding 0 turns −0 into 0. */
function asWritten(number: number): number | null {
  return Number.isNaN(number) ? null : number + 0;
}
