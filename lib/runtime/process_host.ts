// Loads the module of `process` or `connect --process`, and stands between it and the run's bytes.

import { type AnyModule, isModuleFor, type ProcessHost, recordFunctions } from "../../ops/process.ts";
import { messageOf, RunError } from "../errors.ts";
import type { EntryReader } from "../expression/entry_reader.ts";
import { failure } from "../io/failure.ts";
import type { SinkAddress } from "../job.ts";
import type { Entry, Origin } from "../record/entries.ts";
import { parseExactly, toJson } from "../record/values.ts";
import type { Timer } from "../state/keyed_timers.ts";
import { recordReader } from "./module_records.ts";
import type { MainOutput } from "./write/main_output.ts";
import type { Output } from "./write/output.ts";

export interface LoadedModule {
  /** As typed. */
  path: string;
  url: string;
  module: AnyModule;
}

const SHOWN_LENGTH = 200;
/** A timer's result comes from no line. */
const NO_ORIGIN: Origin = { input: 0, line: 0, ordinal: Infinity };
// deno-lint-ignore no-control-regex
const COLOURS = /\x1b\[[\d;]*m/g;

export async function loadModule(path: string, inputs: number): Promise<LoadedModule> {
  const flag = inputs === 1 ? "--module" : "--process";
  let url = "";
  let module: AnyModule | undefined;
  try {
    const file = new URL("file:///");
    file.pathname = Deno.realPathSync(path).split("/").map(encodeURIComponent).join("/");
    url = file.href;
  } catch (thrown) {
    throw failure(`${flag} ${path}`, "load it", thrown);
  }
  try {
    module = (await import(url)).default;
  } catch (thrown) {
    const [cause] = causeOf(thrown).replace(COLOURS, "").replaceAll(url, path).split("\n");
    throw new RunError(
      `${flag} ${placeIn({ path, url }, thrown)}: cannot load it: ${cause}; mend the module`,
    );
  }
  if (isModuleFor(inputs, module)) return { path, url, module };
  const names = recordFunctions(inputs);
  throw new RunError(
    `${flag} ${path}: its default export must be an object with the functions ` +
      `${names.join(", ")} or timer; write export default { ${names[0]}(record, ctx) { … } }`,
  );
}

/** Deno's own remedy for a missing permission is a flag that weir does not have. */
function causeOf(thrown: unknown): string {
  return messageOf(thrown).replace(
    /, run again with the --allow-\w+ flag/,
    ", but a module may only read, write and use the network",
  );
}

/** The module's path and, if the error shows it, the line in it. */
function placeIn({ path, url }: Omit<LoadedModule, "module">, thrown: unknown): string {
  const trace = thrown instanceof Error ? String(thrown.stack).replace(COLOURS, "") : "";
  const line = /^\d+/.exec(trace.split(`${url}:`)[1] ?? "");
  return line === null ? path : `${path}:${line[0]}`;
}

export class ModuleHost implements ProcessHost<Entry> {
  private readonly sides: Map<string, Output>;
  /** By input, for those that the module has a function for. */
  private readonly readers: (EntryReader | undefined)[];

  constructor(
    private readonly loaded: LoadedModule,
    sides: readonly { name: string; to: SinkAddress }[],
    private readonly main: MainOutput,
    columnOf: (name: string, input: number) => number,
  ) {
    this.readers = recordFunctions(main.job.inputs.length).map((name, input) => {
      const handler = loaded.module[name];
      return handler && recordReader(main.entries, handler, (member) => columnOf(member, input));
    });
    this.sides = new Map(sides.map(({ name, to }) => [name, main.outputs.at(to)]));
  }

  get full(): boolean {
    return this.main.outputs.full;
  }

  valueOf(record: Entry): unknown {
    return this.readers[this.main.entries.input(record)]!(record);
  }

  keyOf(record: Entry, id: string): unknown {
    const { entries } = this.main;
    return entries.keyIsItsId(record) ? id : parseExactly(entries.keyJson(record));
  }

  emit(ts: number, value: unknown, record: Entry | undefined): void {
    this.main.writeValue(value, ts, record ?? NO_ORIGIN);
  }

  side(name: string, value: unknown): void {
    const output = this.sides.get(name);
    if (output === undefined) {
      throw new TypeError(`there is no side output ${JSON.stringify(name)}; add --side ${name}=SINK`);
    }
    const json = toJson(value);
    if (json === undefined) return;
    output.putLine(json);
    this.main.outputs.results++;
  }

  failure(thrown: unknown, call: { record: Entry } | { timer: Timer }): unknown {
    if (thrown instanceof RunError) return thrown;
    const given = "record" in call
      ? this.describe(call.record)
      : `the timer at ${call.timer.ts} of key ${shortened(toJson(call.timer.slot.key)!)}`;
    return new RunError(`${placeIn(this.loaded, thrown)}: ${causeOf(thrown)} (it was given ${given})`);
  }

  private describe(record: Entry): string {
    const { entries } = this.main;
    const { name, line } = entries.origins.placeOf(entries.origin(record));
    return `${name}:${line}, ${shortened(entries.text(record))}`;
  }
}

function shortened(text: string): string {
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;
}
