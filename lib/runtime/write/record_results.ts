// The results of union, connect and split, each made from a single record.

import type { RecordSink } from "../../../ops/shared/operator.ts";
import { forEachRouteTaking } from "../../../ops/split.ts";
import { CLOSE_BRACE, COMMA, encode, OPEN_BRACE } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Fan, FanFile } from "../../io/files/file_fan.ts";
import type { Mapping, Route } from "../../job.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { idBytes } from "../../record/key.ts";
import { Members } from "../../record/members.ts";
import { type Projection, projectionFor } from "../../record/projection.ts";
import { parseToKeep, parseToTest, toJson } from "../../record/values.ts";
import {
  type Expression,
  type Expressions,
  mapFlag,
  type TextExpression,
} from "../../expression/expressions.ts";
import type { MainOutput } from "./main_output.ts";
import { keepPiece, type Output, type Piece } from "./output.ts";

/** Writes each record as it is. */
export class PlainResults implements RecordSink<Entry> {
  protected readonly entries: Entries;

  constructor(protected readonly main: MainOutput) {
    this.entries = main.entries;
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  record(position: number, record: Entry): void {
    this.main.begin().putRecord(record);
    this.main.end(position, record);
  }

  /** Runs the user's expressions. If one throws, the record is bad and gives no result at all. */
  protected attempt<R>(position: number, record: Entry, evaluate: () => R): R | undefined {
    try {
      return evaluate();
    } catch (thrown) {
      const fault = { error: messageOf(thrown), text: this.entries.text(record) };
      this.main.deadLetters.badResult(this.entries.origin(record), position, fault);
      return undefined;
    }
  }

  protected applyTo(record: Entry, expression: TextExpression): unknown {
    const start = this.entries.textStart(record);
    return expression(this.entries.arena, start, start + this.entries.textLength(record));
  }
}

/** Adds the input's name as each object's last member, which is the one that counts if the name is taken. */
export class TaggedResults extends PlainResults {
  private readonly members: Piece[];

  constructor(main: MainOutput, field: string, names: string[]) {
    super(main);
    this.members = names.map((name) =>
      keepPiece(main.entries.arena, `${JSON.stringify(field)}:${JSON.stringify(name)}}`)
    );
  }

  override record(position: number, record: Entry): void {
    const { entries, entries: { arena: { bytes } } } = this;
    const start = entries.textStart(record);
    if (bytes[start] !== OPEN_BRACE) return super.record(position, record);
    const output = this.main.begin();
    output.put(start, entries.textLength(record) - 1);
    if (new Members(bytes, start).next()) output.putByte(COMMA);
    output.putPiece(this.members[entries.input(record)]!);
    this.main.end(position, record);
  }
}

const SIDES = ["left", "right"] as const;

export class ConnectResults extends PlainResults {
  private readonly mappers: (((record: Entry) => unknown[]) | undefined)[];
  private readonly openings: Piece[];

  constructor(main: MainOutput, mappings: { left?: Mapping; right?: Mapping }, expressions: Expressions) {
    super(main);
    this.openings = SIDES.map((side) => keepPiece(main.entries.arena, `{"${side}":`));
    this.mappers = SIDES.map((side) => {
      const flag = mapFlag(side, mappings[side]?.flat);
      const map = expressions.onText(flag, mappings[side]?.expression, parseToKeep);
      if (map === undefined) return undefined;
      return mappings[side]!.flat
        ? (record) => elementsOf(this.applyTo(record, map), flag)
        : (record) => [this.applyTo(record, map)];
    });
  }

  override record(position: number, record: Entry): void {
    const input = this.entries.input(record);
    const map = this.mappers[input];
    if (map !== undefined) {
      const results = this.attempt(position, record, () => map(record).map(toJson));
      for (const json of results ?? []) if (json !== undefined) this.main.write(json, position, record);
      return;
    }
    const output = this.main.begin();
    output.putPiece(this.openings[input]!);
    output.putRecord(record);
    output.putByte(CLOSE_BRACE);
    this.main.end(position, record);
  }
}

function elementsOf(value: unknown, flag: string): unknown[] {
  if (value === undefined || value === null) return [];
  if (typeof value === "object" && Symbol.iterator in value) return [...value as Iterable<unknown>];
  throw new TypeError(`${flag} gave a ${typeof value}, not an array; put it in [ ], or use the plain map`);
}

/** No JSON is empty. */
const UNCHANGED = "";

export class RouteResults extends PlainResults {
  private readonly seenByRoutes: Projection;
  private readonly routes: { when: Expression; as: TextExpression | undefined; output: Output }[];

  constructor(main: MainOutput, routes: Route[], private readonly all: boolean, expressions: Expressions) {
    super(main);
    this.seenByRoutes = projectionFor(routes.map(({ when }) => when), parseToTest);
    this.routes = routes.map(({ when, as, to }) => ({
      when: expressions.get("--when", when)!,
      as: expressions.onText("--as", as, parseToKeep),
      output: main.outputs.at(to),
    }));
  }

  override record(position: number, record: Entry): void {
    const deliveries = this.attempt(position, record, () => this.deliveriesOf(record));
    if (deliveries?.length === 0) return super.record(position, record);
    for (const { output, json } of deliveries ?? []) {
      if (json === undefined) continue;
      if (json === UNCHANGED) output.putRecord(record);
      else output.putText(json);
      output.endLine();
      this.main.outputs.results++;
    }
  }

  private deliveriesOf(record: Entry): { output: Output; json: string | undefined }[] {
    const deliveries: { output: Output; json: string | undefined }[] = [];
    forEachRouteTaking(this.applyTo(record, this.seenByRoutes), this.routes, this.all, ({ as, output }) => {
      // Parsed anew, because one route's `--as` may change what it is given.
      deliveries.push({ output, json: as === undefined ? UNCHANGED : toJson(this.applyTo(record, as)) });
    });
    return deliveries;
  }
}

/** Files are looked up again after this many, which bounds the table and is harmless. */
const MOST_FILES_REMEMBERED = 1 << 20;

export class FanResults extends PlainResults {
  private readonly files = new Map<string, FanFile>();

  constructor(main: MainOutput, private readonly fan: Fan) {
    super(main);
  }

  override record(position: number, record: Entry): void {
    const { entries } = this;
    if (!entries.hasKey(record)) return super.record(position, record);
    const id = entries.keyId(record);
    let file = this.files.get(id);
    if (file === undefined) {
      if (this.files.size === MOST_FILES_REMEMBERED) this.files.clear();
      this.files.set(id, file = this.fan.file(fileNameOf(id)));
    }
    const start = entries.textStart(record);
    file.append(entries.arena.bytes, start, start + entries.textLength(record));
    this.main.outputs.results++;
  }
}

/** `true` and `"true"` are different values. The boolean is the commoner, so it gets the plain name. */
function fileNameOf(id: string): Uint8Array {
  if (id === "\0true" || id === "\0false") return encode(id.slice(1));
  return idBytes(id === "true" || id === "false" ? `\0${id}` : id);
}
