// Chooses an input's format by its first lines. A file is judged by all of them. A live input is judged by the
// fewest that hold a record, because that record must not wait.

import { encode } from "../bytes.ts";
import { RunError } from "../errors.ts";
import type { Format, InputSpec } from "../job.ts";
import { isJson, roughText, withoutByteOrderMark } from "./bytes.ts";
import { declaredFormat, LIVE_HEAD_BYTES } from "./declared_format.ts";
import { example } from "./faults.ts";
import { looksLikeHeader, looksLikeTable } from "./table/detect.ts";
import { DELIMITERS } from "./table/header_row.ts";
import { JsonValueScanner } from "./json/value.ts";
import { LOGS } from "./logs/formats.ts";
import { withoutColours } from "./logs/log_decoder.ts";
import { COUNTED_MESSAGE } from "./logs/octet_counts.ts";
import { GIVE_UNWRAP, hasContainerPrefix, isCriLine, unwrapLine } from "./logs/container_line.ts";
import { FORMAT_NAMES, FORMATS } from "./registry.ts";
import { OTHER_WAYS, unknownFormat } from "./unknown_format.ts";
import { isWatermarkLine } from "./watermark_line.ts";

export { unwrapHead } from "./logs/unwrap.ts";

/** As many as may be bad at the start of an input. */
const MOST_LINES = 100;
const XML = /^\s*<\?xml\s/;
const PART_OF_PRETTY_JSON = /^\s+"|^[\s[\]{},]+$/;
/** The lines so far cannot tell the format, and the next ones will. */
const WAIT = Symbol("wait");
const LOG_NAMES = Object.keys(LOGS);

interface Head {
  /** The whole lines that are not blank. */
  lines: string[];
  /** The start of the line after them. */
  rest: string;
  /** What follows: nothing, text that is there but is not looked at, or text that has not come yet. */
  then: "end" | "more" | "unknown";
}

/**
 * `text` is the text so far, and `ended` says that it is all there is. Gives undefined to ask a live input for
 * more. Throws a RunError for text of no known format.
 */
export function detectFormat(
  spec: InputSpec,
  text: Uint8Array,
  { ended, stored, warn }: { ended: boolean; stored: boolean; warn?: (message: string) => void },
): Format | undefined {
  const declared = declaredFormat(spec);
  if (declared) return declared;

  // A listener takes lines alone, as a stray client's damaged document would end the run.
  const start = roughText(text.subarray(0, LIVE_HEAD_BYTES));
  const opening = spec.source.kind === "listen" ? "" : start;
  const document = FORMAT_NAMES.find((name) => FORMATS[name]!.opening?.test(opening));
  if (document !== undefined) return document;

  if (COUNTED_MESSAGE.test(start)) return "syslog";

  const head = headOf(text, ended, stored);
  if (isWrapped(head.lines[0] ?? "")) {
    throw new RunError(`${spec.name}: ${example(head.lines[0]!)} ${GIVE_UNWRAP}, or ${OTHER_WAYS}`);
  }
  if (XML.test(opening)) {
    if (head.then === "unknown") return undefined;
    throw new RunError(
      `${spec.name}: it is XML, but no OFX or CAMT statement; export CSV or JSON, or ${OTHER_WAYS}`,
    );
  }
  const first = head.lines[0] ?? head.rest;
  // The value that holds the records may be one endless line.
  if (spec.records !== undefined && /^\s*(?:\{|\[\s*\{)/.test(first)) return "json";
  const format = stored ? formatOfFile(spec, head) : formatOfStream(spec, head);
  if (format === WAIT || (format === undefined && head.then === "unknown")) return undefined;
  if (format === undefined) return lastResort(spec, head);
  if ((format === "json" || format === "ndjson") && isMostlyText(head.lines)) {
    warn?.(`${spec.name}: it is read as JSON, though most of its first lines are not; ${OTHER_WAYS}`);
  }
  return format;
}

/** What to tell someone whose live input is still undecided, if it has a line that shows why. */
export function hintWhileUndecided(spec: InputSpec, text: Uint8Array): string | undefined {
  const [first] = headOf(text, false, false).lines;
  if (first === undefined || /^\s*#|^\s*[{[]\s*$/.test(first)) return undefined;
  if (/^\s*\{/.test(first) || isUnfinishedJson(first)) {
    return `${spec.name}: its first line, ${
      example(first)
    }, is not a whole JSON value, so the next must show ` +
      "the format; --format ndjson would set it aside at once";
  }
  return looksLikeHeader(first, delimitersOf(spec)) ? undefined : unknownFormat(spec, first);
}

function headOf(bytes: Uint8Array, ended: boolean, stored: boolean): Head {
  const isCapped = !stored && bytes.length >= LIVE_HEAD_BYTES;
  const all = roughText(isCapped ? bytes.subarray(0, LIVE_HEAD_BYTES) : bytes).split(/[\r\n]+/);
  const rest = ended && !isCapped ? "" : all.pop()!;
  // Watermark lines are JSON in every format, and so show nothing once other text has begun.
  const lines = all.filter((line) => line.trim() !== "")
    .filter((line, at, filled) => at === 0 || !isWatermarkLine(line) || isUnfinishedJson(filled[at - 1]!));
  if (lines.length >= MOST_LINES) return { lines: lines.slice(0, MOST_LINES), rest: "", then: "more" };
  return { lines, rest, then: isCapped ? "more" : ended ? "end" : stored ? "more" : "unknown" };
}

function formatOfFile(spec: InputSpec, head: Head): Format | typeof WAIT | undefined {
  const { lines, then } = head;
  const opening = startsWithBracket(lines[0] ?? head.rest) ? jsonAt(0, head, true) : undefined;
  if (opening !== undefined) return opening;
  const log = LOG_NAMES.find((name) => isMostlyLog(name, lines));
  if (log !== undefined) return log;
  if (looksLikeTable(lines, delimitersOf(spec), then === "end")) return "csv";
  // Records of many lines may leave a log's own lines in the minority.
  const first = logOf(lines[0] ?? "");
  if (first && countOf(first, lines) > lines.filter(isJson).length) return first;
  for (let at = 0; at <= lines.length; at++) {
    const json = jsonAt(at, head, true);
    if (json !== undefined) {
      return at > 0 && isStatedTable(spec) && !startsWithBracket(lines[at]) ? "csv" : json;
    }
  }
  return undefined;
}

function formatOfStream(spec: InputSpec, head: Head): Format | typeof WAIT | undefined {
  const { lines, then } = head;
  const delimiters = delimitersOf(spec);
  for (let at = 0; at < lines.length; at++) {
    const json = jsonAt(at, head, false);
    // A table's title in quotes is a JSON string too. It cannot wait, but what has come with it may tell.
    if (json === "ndjson" && lines[at]![0] === '"' && looksLikeTable(lines, delimiters, then === "end")) {
      return "csv";
    }
    if (json !== undefined) return json;
    if (spec.headerLine !== undefined || looksLikeTable(lines.slice(0, at + 1), delimiters, false)) {
      return "csv";
    }
    const log = logOf(lines[at]!);
    if (log !== undefined) return log;
  }
  if (then === "end" && looksLikeTable(lines, delimiters, true)) return "csv";
  return jsonAt(lines.length, head, false);
}

/** Damaged JSON, and a line longer than the head, are left to the scanner, which says what is wrong. */
function lastResort(spec: InputSpec, { lines: [first], rest }: Head): Format {
  if (first === undefined || /^\s*\{/.test(first) || /^\s*\{/.test(rest)) return "ndjson";
  if (isStatedTable(spec)) return "csv";
  throw new RunError(unknownFormat(spec, first));
}

/** The prefix of docker compose alone proves nothing, as a table's first cell may look the same. */
function isWrapped(line: string): boolean {
  if (isCriLine(line)) return true;
  if (!hasContainerPrefix(line)) return false;
  const within = roughText(unwrapLine(encode(line))!.text);
  return logOf(within) !== undefined || (startsWithBracket(within) && isJson(within));
}

function isStatedTable({ delimiter, headerLine, skipFooter }: InputSpec): boolean {
  return (delimiter ?? headerLine ?? skipFooter) !== undefined;
}

function delimitersOf({ delimiter }: InputSpec): string[] {
  return delimiter === undefined ? DELIMITERS : [delimiter];
}

/** As a log's decoder sees it. */
function undecorated(line: string): string {
  return withoutColours(withoutByteOrderMark(line));
}

function logOf(line: string): Format | undefined {
  return LOG_NAMES.find((name) => LOGS[name]!.recognizes(undecorated(line)));
}

function countOf(name: Format, lines: string[]): number {
  return lines.map(undecorated).filter(LOGS[name]!.recognizes).length;
}

function isMostlyLog(name: Format, lines: string[]): boolean {
  const starts = lines.filter((line) => !/^\s/.test(line));
  const count = countOf(name, starts);
  return LOGS[name]!.hasHeader ? count > 0 : count * 2 > starts.length;
}

function isMostlyText(lines: string[]): boolean {
  const json = lines.filter((line) => isJson(line) || PART_OF_PRETTY_JSON.test(line));
  return json.length * 2 < lines.length && !startsWithBracket(lines[0]);
}

/** The format, if JSON starts on that line. */
function jsonAt(at: number, { lines, rest, then }: Head, stored: boolean): Format | typeof WAIT | undefined {
  const [line, next] = [lines[at], lines[at + 1]];
  // An array of records may be one endless line, so its first bytes must decide.
  if (/^\s*\[\s*\{/.test((line ?? rest) + (line === undefined ? "" : next ?? rest))) {
    return stored && line !== undefined && isOneOfManyArrays(line, next, rest) ? "ndjson" : "json";
  }
  if (line === undefined) return undefined;
  if (isJson(line)) return "ndjson";
  if (!isUnfinishedJson(line)) return undefined;
  // It is the first line of a pretty-printed value, or a line of NDJSON that is cut off. The next line tells.
  if (next === undefined) return then === "unknown" ? WAIT : rest.trim() === "" ? "ndjson" : "json";
  return line.trim() !== "[" && /^[{[]/.test(next) && isJson(next) ? "ndjson" : "json";
}

function isOneOfManyArrays(first: string, second: string | undefined, rest: string): boolean {
  if (isJson(first)) return (second ?? rest).trim() !== "";
  // The first of many arrays may be cut off.
  return second !== undefined && /^\[\s*\{/.test(second) && isJson(second);
}

function startsWithBracket(line = ""): boolean {
  return /^\s*[{[]/.test(line);
}

function isUnfinishedJson(line: string): boolean {
  if (!startsWithBracket(line)) return false;
  const bytes = encode(`${line}\n`);
  return new JsonValueScanner().scan(bytes, 0, bytes.length) === "unfinished";
}
