// Runs a decoder over a text, whole or in pieces, and collects what it gives.

import { deepStrictEqual } from "node:assert/strict";
import type { Format, InputSpec } from "../../lib/job.ts";
import type { Decoder, RowSink } from "../../lib/formats/decoder.ts";
import { openDecoder } from "../../lib/formats/open.ts";

export type Decoded = { line: number; json?: string; error?: string; text?: string };

export interface Setup extends Partial<InputSpec> {
  format: Format;
  /** Whether the format was detected from the text, and not named by the user. */
  detected?: boolean;
  maxRecord?: number;
  stored?: boolean;
}

export function bytesOf(text: string | Uint8Array): Uint8Array {
  return typeof text === "string" ? new TextEncoder().encode(text) : text;
}

export class Collector implements RowSink {
  readonly rows: Decoded[] = [];
  readonly skips: { line: number; rule: string }[] = [];
  readonly warnings = new Set<string>();
  filteredCount = 0;

  row(json: string | Uint8Array, line: number): void {
    this.rows.push({ line, json: typeof json === "string" ? json : new TextDecoder().decode(json) });
  }

  bad(error: string, text: string, line: number): void {
    this.rows.push({ line, error, text });
  }

  skip(rule: string, _text: string, line: number): void {
    this.skips.push({ line, rule });
  }

  filtered(): void {
    this.filteredCount++;
  }

  warn(message: string): void {
    this.warnings.add(message);
  }
}

export function open(setup: Setup, memo?: ReturnType<Decoder["resumePoint"]>["memo"]): Promise<Decoder> {
  const { format, detected, maxRecord = 1 << 24, stored = true, ...rest } = setup;
  const spec: InputSpec = {
    name: "in",
    source: { kind: "stdin" },
    format: detected ? undefined : format,
    ...rest,
  };
  return openDecoder(format, spec, { maxRecord, stored, memo });
}

/** With `resume`, each chunk goes to a new decoder that is made from the resume point of the one before. */
export async function collect(
  text: string | Uint8Array,
  setup: Setup,
  { chunk = () => Infinity, resume = false }: { chunk?: () => number; resume?: boolean } = {},
): Promise<Collector> {
  const bytes = bytesOf(text);
  const sink = new Collector();
  let decoder = await open(setup);
  for (let at = 0; at < bytes.length;) {
    const end = Math.min(bytes.length, at + chunk());
    decoder.push(bytes.slice(at, end), sink);
    at = end;
    if (!resume) continue;
    const { pending, memo } = decoder.resumePoint();
    decoder = await open(setup, JSON.parse(JSON.stringify(memo)));
    decoder.push(bytes.slice(at - pending, at), sink);
  }
  decoder.end(sink);
  return sink;
}

export async function decode(...args: Parameters<typeof collect>): Promise<Decoded[]> {
  return (await collect(...args)).rows;
}

/** Decodes, and checks that neither single bytes nor a resume after each of them changes the rows. */
export async function decodeEveryWay(text: string | Uint8Array, setup: Setup): Promise<Decoded[]> {
  return (await collectEveryWay(text, setup)).rows;
}

/** The same, with the skipped lines and the warnings. */
export async function collectEveryWay(text: string | Uint8Array, setup: Setup): Promise<Collector> {
  const whole = await collect(text, setup);
  deepStrictEqual(await collect(text, setup, { chunk: () => 1 }), whole);
  deepStrictEqual(await collect(text, setup, { chunk: () => 1, resume: true }), whole);
  return whole;
}

/** Each row's JSON, or `bad@LINE`. */
export async function outline(text: string | Uint8Array, setup: Setup): Promise<string[]> {
  return (await decodeEveryWay(text, setup)).map((row) => row.json ?? `bad@${row.line}`);
}
