// A thread's scanner. Most tasks are left to wasm/scan.ts. Two kinds need JavaScript in each block of lines: a log's
// lines are turned into JSON before their fields are listed, and --filter and --set run before entries are built.

import { decode } from "../../bytes.ts";
import type { Wasm } from "../wasm.ts";
import * as layout from "./layout.ts";

export interface ScriptKinds {
  steps?: boolean;
  log?: boolean;
}

/** So many are kept compiled: a job has few inputs, but each may have very many parts. */
const MOST_SCRIPTS = 32;

export class Scanner {
  /** What a task has needed that was not loaded. That task was left for the main thread, which loads in advance. */
  lacks: ScriptKinds | undefined = undefined;
  private steps: typeof import("../../expression/scanned_steps.ts") | undefined = undefined;
  private logs: typeof import("../../formats/logs/line_transcoder.ts") | undefined = undefined;
  /** A log's by the address of its text. Steps by that of their plan, as each pass must hear their news. */
  private readonly scripts = new Map<number, unknown>();

  constructor(private readonly words: Int32Array, private readonly wasm: Wasm) {}

  async load({ steps, log }: ScriptKinds): Promise<void> {
    this.lacks = undefined;
    if (steps) this.steps = await import("../../expression/scanned_steps.ts");
    if (log) this.logs = await import("../../formats/logs/line_transcoder.ts");
  }

  /** Goes on with the task's text until that ends, or the room for entries does. */
  scan(task: number): void {
    const { words, wasm } = this;
    const plan = words[task + layout.TASK_PLAN >> 2]!;
    const stepsAt = words[plan + layout.PLAN_STEPS >> 2]!;
    const logAt = words[task + layout.TASK_LOG >> 2]!;
    if (stepsAt === 0 && logAt === 0) return wasm.scan(task);
    if (stepsAt !== 0 && !this.steps || logAt !== 0 && !this.logs) {
      this.lacks = { steps: stepsAt !== 0, log: logAt !== 0 };
      return;
    }
    const steps = this.scriptAt(plan, stepsAt, (spec) => new this.steps!.ScannedSteps(spec, words.buffer));
    const log = this.scriptAt(
      logAt,
      logAt,
      (spec) => new this.logs!.LineTranscoder(spec, words.buffer, wasm),
    );
    const text = task + layout.TASK_SLOT;
    const json = task + layout.TASK_JSON;
    const end = text + words[task + layout.TASK_LENGTH >> 2]!;
    let at = text + words[task + layout.TASK_SCANNED >> 2]!;
    let rows = task + layout.TASK_ROWS + words[task + layout.TASK_ROW_COUNT >> 2]! * layout.ROW_BYTES;
    wasm.beginScan(task);
    log?.begin(text, end);
    for (let hasRoom = true; at < end && hasRoom;) {
      const lines = log
        ? wasm.readBlock(rows, json, json, log.transcodeBlock(at, json))
        : wasm.readBlock(rows, text, at, end);
      steps?.runBlock(task, rows, lines, wasm.recordList());
      const finished = wasm.finishBlock();
      log?.restoreLineEnds(rows, finished);
      rows += finished * layout.ROW_BYTES;
      if (finished > 0) at = text + words[rows - layout.ROW_BYTES + layout.ROW_END >> 2]! + 1;
      hasRoom = finished === lines;
      if (!hasRoom && steps?.hadNews) this.forgetNews(plan);
    }
    wasm.endScan(task, at, rows);
  }

  /** For lines that come again: what was news in them to the plan's steps must be news again. */
  forgetNews(plan: number): void {
    this.scripts.delete(plan);
  }

  /** `address` is 0, or that of a text with the JSON of what `make` takes. */
  private scriptAt<Script>(key: number, address: number, make: (spec: never) => Script): Script | undefined {
    const { scripts, words } = this;
    if (address === 0) return undefined;
    if (!scripts.has(key)) {
      if (scripts.size === MOST_SCRIPTS) scripts.delete(scripts.keys().next().value!);
      scripts.set(key, make(JSON.parse(textAt(words, address)) as never));
    }
    return scripts.get(key) as Script;
  }
}

/** The first of a list of texts in the arena. */
export function textAt(words: Int32Array, address: number): string {
  const start = words[address + layout.TEXT_ADDRESS >> 2];
  return decode(new Uint8Array(words.buffer, start, words[address + layout.TEXT_SIZE >> 2]));
}
