// The results of union, connect and split, each made from a single record.

import type { RecordSink } from "../../../ops/shared/operator.ts";
import { forEachRouteTaking } from "../../../ops/split.ts";
import { CLOSE_BRACE, COMMA, encode, OPEN_BRACE, viewOf } from "../../bytes.ts";
import { messageOf } from "../../errors.ts";
import type { Fan, FanFile } from "../../io/file_fan.ts";
import type { Mapping, Route } from "../../job.ts";
import { idBytes } from "../../record/key.ts";
import { Members } from "../../record/members.ts";
import { type Projection, projectionFor } from "../../record/projection.ts";
import type { SpanRecord } from "../../record/span_record.ts";
import { parseToKeep, parseToTest, toJson } from "../../record/values.ts";
import { NO_KEY } from "../../state/item.ts";
import { type Expression, type Expressions, mapFlag, type TextExpression } from "../expressions.ts";
import type { MainOutput } from "./main_output.ts";
import type { Output } from "./output.ts";
import { SPAN_TEXTS, type Texts } from "./texts.ts";

/** Writes each record as it is. */
export class PlainResults<T> implements RecordSink<T> {
  constructor(protected readonly main: MainOutput, private readonly texts: Texts<T>) {}

  get full(): boolean {
    return this.main.outputs.full;
  }

  record(position: number, record: T): void {
    this.texts.putRecord(this.main.begin(), record);
    this.main.endOf(position, record, this.texts);
  }
}

/** The base of the writers that look inside records. */
class SpanResults extends PlainResults<SpanRecord> {
  constructor(main: MainOutput) {
    super(main, SPAN_TEXTS);
  }

  /** Runs the user's expressions. If one throws, the record is bad and gives no result at all. */
  protected attempt<R>(position: number, record: SpanRecord, evaluate: () => R): R | undefined {
    try {
      return evaluate();
    } catch (thrown) {
      this.main.deadLetters.badResult(record, position, { error: messageOf(thrown), text: record.text() });
      return undefined;
    }
  }
}

/** Adds the input's name as each object's last member, which is the one that counts if the name is taken. */
export class TaggedResults extends SpanResults {
  private readonly members: DataView[];

  constructor(main: MainOutput, field: string, names: string[]) {
    super(main);
    this.members = names.map((name) => viewOf(encode(`${JSON.stringify(field)}:${JSON.stringify(name)}}`)));
  }

  override record(position: number, record: SpanRecord): void {
    const { block: { bytes, view }, start, length } = record;
    if (bytes[start] !== OPEN_BRACE) return super.record(position, record);
    const output = this.main.begin();
    const member = this.members[record.input]!;
    output.put(view, start, length - 1);
    if (new Members(bytes, start).next()) output.putByte(COMMA);
    output.put(member, 0, member.byteLength);
    this.main.end(position, record);
  }
}

const SIDES = ["left", "right"] as const;
const SIDE_OPENINGS = SIDES.map((side) => viewOf(encode(`{"${side}":`)));

export class ConnectResults extends SpanResults {
  private readonly mappers: (((record: SpanRecord) => unknown[]) | undefined)[];

  constructor(main: MainOutput, mappings: { left?: Mapping; right?: Mapping }, expressions: Expressions) {
    super(main);
    this.mappers = SIDES.map((side) => {
      const flag = mapFlag(side, mappings[side]?.flat);
      const map = expressions.onText(flag, mappings[side]?.expression, parseToKeep);
      if (map === undefined) return undefined;
      return mappings[side]!.flat
        ? (record) => elementsOf(applyTo(record, map), flag)
        : (record) => [applyTo(record, map)];
    });
  }

  override record(position: number, record: SpanRecord): void {
    const map = this.mappers[record.input];
    if (map !== undefined) {
      const results = this.attempt(position, record, () => map(record).map(toJson));
      for (const json of results ?? []) if (json !== undefined) this.main.write(json, position, record);
      return;
    }
    const output = this.main.begin();
    const opening = SIDE_OPENINGS[record.input]!;
    output.put(opening, 0, opening.byteLength);
    output.putRecord(record);
    output.putByte(CLOSE_BRACE);
    this.main.end(position, record);
  }
}

function applyTo({ block, start, length }: SpanRecord, expression: TextExpression): unknown {
  return expression(block, start, start + length);
}

function elementsOf(value: unknown, flag: string): unknown[] {
  if (value === undefined || value === null) return [];
  if (typeof value === "object" && Symbol.iterator in value) return [...value as Iterable<unknown>];
  throw new TypeError(`${flag} gave a ${typeof value}, not an array; put it in [ ], or use the plain map`);
}

/** No JSON is empty. */
const UNCHANGED = "";

export class RouteResults extends SpanResults {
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

  override record(position: number, record: SpanRecord): void {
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

  private deliveriesOf(record: SpanRecord): { output: Output; json: string | undefined }[] {
    const deliveries: { output: Output; json: string | undefined }[] = [];
    forEachRouteTaking(applyTo(record, this.seenByRoutes), this.routes, this.all, ({ as, output }) => {
      // Parsed anew, because one route's `--as` may change what it is given.
      deliveries.push({ output, json: as === undefined ? UNCHANGED : toJson(applyTo(record, as)) });
    });
    return deliveries;
  }
}

/** Files are looked up again after this many, which bounds the table and is harmless. */
const MOST_FILES_REMEMBERED = 1 << 20;

export class FanResults extends SpanResults {
  private readonly files = new Map<string, FanFile>();

  constructor(main: MainOutput, private readonly fan: Fan) {
    super(main);
  }

  override record(position: number, record: SpanRecord): void {
    if (record.hash === NO_KEY) return super.record(position, record);
    const id = record.keyId();
    let file = this.files.get(id);
    if (file === undefined) {
      if (this.files.size === MOST_FILES_REMEMBERED) this.files.clear();
      this.files.set(id, file = this.fan.file(fileNameOf(id)));
    }
    file.append(record.block.bytes, record.start, record.start + record.length);
    this.main.outputs.results++;
  }
}

/** `true` and `"true"` are different values. The boolean is the commoner, so it gets the plain name. */
function fileNameOf(id: string): Uint8Array {
  if (id === "\0true" || id === "\0false") return encode(id.slice(1));
  return idBytes(id === "true" || id === "false" ? `\0${id}` : id);
}
