// The part of choosing a format that every run loads: options, the input's name, and a first line of NDJSON.

import { NEWLINE, OPEN_BRACE, RETURN } from "../bytes.ts";
import { RunError, UsageError } from "../errors.ts";
import type { Format, InputSpec } from "../job.ts";
import { isJson, isLineBreak, isWhitespace, roughText } from "./bytes.ts";
import { FORMAT_FLAGS, FORMAT_NAMES, type FormatOption, FORMATS, REFUSALS } from "./registry.ts";

/** A live input is judged by this much at most, so that the size of its chunks cannot matter. */
export const LIVE_HEAD_BYTES = 64 * 1024;

/** No signature of the registry is longer. */
export const SIGNATURE_BYTES = 16;

/** The format, if the options or the name of the input settle it. */
export function declaredFormat(spec: InputSpec): Format | undefined {
  if (spec.format) return spec.format;
  if (spec.pattern !== undefined) return "text";
  const named = spec.unwrap ? undefined : formatOfName(spec);
  if (spec.sheet !== undefined) return named ?? "xlsx";
  return spec.columns && (named === undefined || named === "ndjson") ? "text" : named;
}

/**
 * Refuses an option that does nothing for any input that has it. `formats` has those of the inputs as far as
 * they are known.
 */
export function refuseUnusedOptions(inputs: InputSpec[], formats: (Format | undefined)[]): void {
  inputs.forEach((spec, index) => {
    const format = formats[index];
    for (const [flag, option] of format ? unusedOptions(spec, format) : []) {
      const mayUseIt = (other: InputSpec, at: number): boolean =>
        other[option] === spec[option] && (formats[at] === undefined || takes(formats[at], option));
      if (!inputs.some(mayUseIt)) throw new UsageError(doesNotApply(flag, spec, format!));
    }
  });
}

/** A count of 0 is true of every format. `--delimiter` is also a hint to detection, which JSON may overrule. */
export function unusedOptions(spec: InputSpec, format: Format): [flag: string, option: FormatOption][] {
  return (Object.keys(FORMAT_FLAGS) as FormatOption[]).filter((option) =>
    spec[option] !== undefined && spec[option] !== 0 && !takes(format, option) &&
    (option !== "delimiter" || (spec.format ?? spec.pattern) !== undefined)
  ).map((option) => [FORMAT_FLAGS[option], option]);
}

function takes(format: Format, option: FormatOption): boolean {
  return FORMATS[format]!.options?.includes(option) ?? false;
}

export function doesNotApply(flag: string, { name }: InputSpec, format: Format): string {
  return `--${flag} does not apply to ${name}, which is read as ${format}; drop it, or give another --format`;
}

function formatOfName({ source }: InputSpec): Format | undefined {
  if (source.kind !== "path") return undefined;
  const extension = /\.(\w+?)(?:\.gz|\.zst)?$/.exec(source.path.toLowerCase())?.[1] ?? "";
  return FORMAT_NAMES.find((name) => FORMATS[name]!.extensions?.includes(extension));
}

/** The field that holds this format's times in place of the default of `--time`, unless `--set` supplies that. */
export function ownTimeField(
  { time, prepare = [] }: InputSpec,
  format: Format | undefined,
): string | undefined {
  const isSet = prepare.some((step) => step.kind === "set" && step.name === time);
  return time === "ts" && !isSet && format !== undefined ? FORMATS[format]!.time : undefined;
}

/** The first bytes, a character for each, to be compared with the signatures of the registry. */
export function signatureOf(head: Uint8Array): string {
  return String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
}

/** Fails for the start of something that is known not to be text. Says whether more bytes may show it to be. */
export function refuseForeign(name: string, head: Uint8Array): boolean {
  const start = signatureOf(head);
  const [, what, remedy] = REFUSALS.find(([signature]) => start.startsWith(signature)) ?? [];
  if (what !== undefined) throw new RunError(`${name}: it is ${what}; ${remedy}`);
  return start !== "" && REFUSALS.some(([signature]) => signature.startsWith(start));
}

/** Whether the first line is a whole JSON object. Detection would say `ndjson`, and need not be loaded. */
export function startsWithObjectLine(head: Uint8Array): boolean {
  const end = head[0] === OPEN_BRACE ? head.findIndex(isLineBreak) : -1;
  return end !== -1 && isJson(roughText(head.subarray(0, end)));
}

/**
 * Whether the lines of this NDJSON may end in CR alone, which the scanner takes for a blank. It is `undefined`
 * until the first line has ended.
 */
export function mayEndLinesInCr(head: Uint8Array): boolean | undefined {
  const start = head.findIndex((byte) => !isWhitespace(byte));
  const length = start === -1 ? -1 : head.subarray(start).findIndex(isLineBreak);
  if (length === -1) return undefined;
  let after = start + length;
  while (head[after] === RETURN) after++;
  if (head[after] === NEWLINE) return false;
  return !head.includes(NEWLINE, after) || isJson(roughText(head.subarray(start, after)));
}

/**
 * Whether, near the start of this NDJSON, CR alone parts two whole objects, as where files were joined. A CR in
 * a line that is merely damaged must not change how the other lines are read.
 */
export function hasLinesPartedByCr(text: Uint8Array): boolean {
  const head = roughText(text.subarray(0, LIVE_HEAD_BYTES));
  return head.includes("\r{") && head.split("\n").some((line) => {
    const parts = line.split("\r", 2);
    return parts.length === 2 && parts.every((part) => part[0] === "{") && parts.every(isJson);
  });
}
