// Chooses an input's format, from its options, its name and its first lines.

import type { Format, InputSpec } from "../job.ts";
import { roughText } from "./bytes.ts";
import { declaredDelimiter, DELIMITERS, looksLikeNames } from "./header_row.ts";
import { JsonValueScanner } from "./json_value.ts";
import { isWatermarkLine } from "./watermark_line.ts";

const EXTENSIONS = new Map<string, Format>([
  ["csv", "csv"],
  ["tsv", "tsv"],
  ["tab", "tsv"],
  ["ndjson", "ndjson"],
  ["jsonl", "ndjson"],
]);

/** A live input is judged by this much at most, so that the size of its chunks cannot matter. */
const LIVE_HEAD_BYTES = 64 * 1024;
const MAX_LINES_ABOVE_HEADER = 30;

/**
 * `head` is the text so far, and `ended` says that it is all there is. Gives undefined to ask a live input
 * for more, which it does only while no whole record has arrived.
 */
export function detectFormat(
  spec: InputSpec,
  head: Uint8Array,
  { ended, stored }: { ended: boolean; stored: boolean },
): Format | undefined {
  const declared = declaredFormat(spec);
  if (declared) return declared;

  const isCapped = !stored && head.length >= LIVE_HEAD_BYTES;
  const lines = new Lines(isCapped ? head.subarray(0, LIVE_HEAD_BYTES) : head, {
    isAll: ended && !isCapped,
    mayGrow: !(ended || stored || isCapped),
  });
  return formatOfContent(lines, spec.delimiter === undefined ? DELIMITERS : [spec.delimiter], stored);
}

/** The format, if the options or the name of the input settle it. */
export function declaredFormat(spec: InputSpec): Format | undefined {
  if (spec.format) return spec.format;
  const named = formatOfName(spec);
  return spec.columns && named !== "csv" && named !== "tsv" ? "text" : named;
}

function formatOfName({ source }: InputSpec): Format | undefined {
  if (source.kind !== "path") return undefined;
  return EXTENSIONS.get(/\.(\w+?)(?:\.gz)?$/.exec(source.path.toLowerCase())?.[1] ?? "");
}

/** The lines of the head that are not blank, one at a time. */
class Lines {
  readonly #text: string;
  readonly #extent: { isAll: boolean; mayGrow: boolean };
  readonly #line = /([^\r\n]*)([\r\n]|$)/y;

  constructor(head: Uint8Array, extent: { isAll: boolean; mayGrow: boolean }) {
    this.#text = roughText(head);
    this.#extent = extent;
  }

  get mayGrow(): boolean {
    return this.#extent.mayGrow;
  }

  /** The text from the next line on, whether or not that is whole. */
  get rest(): string {
    return this.#text.slice(this.#line.lastIndex);
  }

  /** Undefined if there is no further whole line. */
  next(): string | undefined {
    for (;;) {
      const from = this.#line.lastIndex;
      const [, line, lineBreak] = this.#line.exec(this.#text)!;
      const isBlank = line!.trim() === "";
      if (lineBreak === "" && (isBlank || !this.#extent.isAll)) {
        this.#line.lastIndex = from;
        return undefined;
      }
      if (!isBlank) return line;
    }
  }
}

function formatOfContent(lines: Lines, delimiters: string[], stored: boolean): Format | undefined {
  let hasHeader = false;
  for (let count = 0; count <= MAX_LINES_ABOVE_HEADER; count++) {
    // An array of records may be one endless line, so its first bytes must decide.
    if (/^\s*\[\s*\{/.test(lines.rest)) return stored && isOneOfManyArrays(lines) ? "ndjson" : "json";
    const line = lines.next();
    if (line === undefined) return lines.mayGrow ? undefined : hasHeader ? "csv" : "ndjson";
    if (count > 0 && isWatermarkLine(line)) continue;
    if (isJson(line)) return "ndjson";
    if (isJsonOpening(line)) return formatOfOpening(line, lines);
    if (hasHeader || declaredDelimiter(line)) return "csv";
    hasHeader = isHeader(line, delimiters);
  }
  return "ndjson";
}

function isOneOfManyArrays(lines: Lines): boolean {
  const first = lines.next();
  if (first === undefined) return false;
  if (isJson(first)) return lines.rest.trim() !== "";
  // The first of many arrays may be cut off.
  const second = lines.next();
  return second !== undefined && /^\[\s*\{/.test(second) && isJson(second);
}

/** The first line of a pretty-printed value, or a line of NDJSON that is cut off. The next line tells. */
function formatOfOpening(first: string, lines: Lines): Format | undefined {
  const second = lines.next();
  if (second === undefined) {
    if (lines.mayGrow) return undefined;
    return lines.rest.trim() === "" ? "ndjson" : "json";
  }
  return first.trim() !== "[" && /^[{[]/.test(second) && isJson(second) ? "ndjson" : "json";
}

function isHeader(line: string, delimiters: string[]): boolean {
  if (opensJson(line) || /":|\}\s*$/.test(line)) return false;
  const unquoted = line.replaceAll('"', "");
  return delimiters.some((delimiter) =>
    line.includes(delimiter) && looksLikeNames(unquoted.split(delimiter))
  );
}

function opensJson(line: string): boolean {
  return /^\s*[{[]/.test(line);
}

function isJsonOpening(line: string): boolean {
  if (!opensJson(line)) return false;
  const bytes = new TextEncoder().encode(`${line}\n`);
  return new JsonValueScanner().scan(bytes, 0, bytes.length) === "unfinished";
}

function isJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}
