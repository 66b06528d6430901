// The results of connect and split, which the user's expressions make of each record, or choose a route for.

import type { RecordSink } from "../../../ops/shared/operator.ts";
import { forEachRouteTaking } from "../../../ops/split.ts";
import { mapFlag } from "../../expression/expressions.ts";
import { CopiedValue } from "../../expression/copied_value.ts";
import type { Mapping, Route } from "../../job.ts";
import type { Entries, Entry } from "../../record/entries.ts";
import { LEFT, ObjectForm, RIGHT } from "./forms.ts";
import { JsonWriter } from "./json_writer.ts";
import type { MainOutput } from "./main_output.ts";
import type { Output } from "./output.ts";
import { PlainResults } from "./record_results.ts";
import { Row } from "./row.ts";
import type { RowOutput } from "./row_output.ts";

type OnRecord = (record: Entry) => unknown;

/** The user's expression as a function of a record of this input. */
function onRecords(rows: RowOutput, flag: string, source: string, input: number): OnRecord {
  const evaluate = rows.main.expressions.get(flag, source)!;
  const { reads, recordReader } = rows.readingToWrite(source);
  const read = recordReader(reads, input);
  return (record) => evaluate(read(record));
}

export class ConnectResults implements RecordSink<Entry> {
  private readonly main: MainOutput;
  /** By input. */
  private readonly sides: RecordSink<Entry>["record"][];

  constructor(private readonly rows: RowOutput, mappings: { left?: Mapping; right?: Mapping }) {
    this.main = rows.main;
    this.sides = (["left", "right"] as const).map((side, input) => {
      const mapping = mappings[side];
      return mapping === undefined
        ? this.wrapping(side)
        : this.mapping(mapFlag(side, mapping.flat), mapping, input);
    });
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  record(position: number, record: Entry): void {
    this.sides[this.main.entries.input(record)]!(position, record);
  }

  private wrapping(side: "left" | "right"): RecordSink<Entry>["record"] {
    const { rows } = this;
    const write = rows.writerOf(new ObjectForm(rows.entries, { [side]: side === "left" ? LEFT : RIGHT }));
    const row = new Row();
    return (position, record) => {
      row.ts = position;
      if (side === "left") row.left = record;
      else row.right = record;
      write(row);
    };
  }

  /** If the map throws, or any of its results cannot be JSON, the record is bad and gives no result at all. */
  private mapping(flag: string, { expression, flat }: Mapping, input: number): RecordSink<Entry>["record"] {
    const { main, main: { entries } } = this;
    const map = onRecords(this.rows, flag, expression, input);
    const values = new ComputedValues(entries);
    return (position, record) => {
      values.clear();
      try {
        if (!flat) values.add(map(record));
        else for (const element of elementsOf(map(record), flag)) values.add(element);
      } catch (thrown) {
        return main.setAside(entries.text(record), position, record, thrown);
      }
      for (let index = 0; index < values.count; index++) {
        values.put(index, main.begin());
        main.end(position, record);
      }
    };
  }
}

function elementsOf(value: unknown, flag: string): unknown[] {
  if (value instanceof CopiedValue) value = value.toJSON();
  if (value === undefined || value === null) return [];
  if (typeof value === "object" && Symbol.iterator in value) return [...value as Iterable<unknown>];
  throw new TypeError(`${flag} gave a ${typeof value}, not an array; put it in [ ], or use the plain map`);
}

/** What has been computed from one record, held as JSON until it is sure that nothing throws. */
class ComputedValues {
  count = 0;
  private readonly json: JsonWriter;
  /** Where each value starts, and where the last ends, from the start of the text. */
  private readonly offsets = [0];

  constructor({ arena }: Entries) {
    this.json = new JsonWriter(arena);
  }

  clear(): void {
    this.count = 0;
    this.json.clear();
  }

  /** It leaves out a value that JSON has no form for, and says whether it was one that has. */
  add(value: unknown): boolean {
    if (!this.json.append(value)) return false;
    this.offsets[++this.count] = this.json.length;
    return true;
  }

  put(index: number, output: Output): void {
    const offset = this.offsets[index]!;
    output.put(this.json.start + offset, this.offsets[index + 1]! - offset);
  }
}

interface OpenRoute {
  when(value: unknown): unknown;
  as: OnRecord | undefined;
  output: Output;
}

export class RouteResults extends PlainResults {
  /** All the routes' tests are given one value. */
  private readonly readForTests: OnRecord;
  private readonly routes: OpenRoute[];
  private current: Entry = 0;
  /** The first `count` are the routes that have a line for the current record. */
  private readonly taking: OpenRoute[] = [];
  private count = 0;
  /** The lines of those that reshape it. */
  private readonly reshaped: ComputedValues;

  constructor(rows: RowOutput, routes: Route[], private readonly all: boolean) {
    super(rows);
    const { expressions, outputs } = rows.main;
    const { reads, recordReader } = rows.readingToTest(routes.map(({ when }) => when));
    this.readForTests = recordReader(reads);
    this.routes = routes.map(({ when, as, to }) => ({
      when: expressions.get("--when", when)!,
      as: as === undefined ? undefined : onRecords(rows, "--as", as, 0),
      output: outputs.at(to),
    }));
    this.reshaped = new ComputedValues(rows.entries);
  }

  override record(position: number, record: Entry): void {
    const { main, taking, reshaped } = this;
    this.current = record;
    this.count = 0;
    reshaped.clear();
    let isTaken;
    try {
      isTaken = forEachRouteTaking(this.readForTests(record), this.routes, this.all, this.take);
    } catch (thrown) {
      return main.setAside(this.entries.text(record), position, record, thrown);
    }
    if (!isTaken) return super.record(position, record);
    for (let index = 0, value = 0; index < this.count; index++) {
      const { as, output } = taking[index]!;
      if (as === undefined) output.putRecord(record, true);
      else reshaped.put(value++, output);
      output.endLine();
      main.outputs.results++;
    }
  }

  private readonly take = (route: OpenRoute): void => {
    if (route.as === undefined || this.reshaped.add(route.as(this.current))) {
      this.taking[this.count++] = route;
    }
  };
}
