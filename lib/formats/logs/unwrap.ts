// --unwrap: takes the program's lines out of a container's log, and gives them to the decoder of their own format.

import { concat, NEWLINE, NO_BYTES, RETURN } from "../../bytes.ts";
import { RunError } from "../../errors.ts";
import { isWhitespace, roughText } from "../bytes.ts";
import {
  type Decoder,
  type DecoderMemo,
  type DecoderOptions,
  type Header,
  renumbered,
  type RowSink,
} from "../decoder.ts";
import { example, excerpt } from "../faults.ts";
import { LineDecoder } from "../line_decoder.ts";
import { ByteBuffer } from "../output/byte_buffer.ts";
import { COMPOSE_NOTE, unwrapLine, type WrappedLine } from "./container_line.ts";

type OpenDecoder = (options: DecoderOptions) => Decoder;
/** Its parts are in Base64, as a memo is plain data. */
type SplitLine = Pick<WrappedLine, "stream" | "goesOn"> & { parts: string[]; length: number; line: number };
/** From that line within on, so much is added to a line's number to give that of the log. */
type Shift = [from: number, by: number];

type State = { splitLines: SplitLine[]; linesWithin: number; shifts: Shift[] };
type Memo = { state: State; unread: string; within: DecoderMemo };

const NOT_WRAPPED = "is not a line of CRI, of Docker's json-file or of docker compose logs";
/** A decoder may give a row long after its line, but hardly after more split lines than this. */
const MOST_SHIFTS = 64;
const IGNORED: RowSink = { row() {}, bad() {}, skip() {}, filtered() {}, warn() {} };

export function unwrapping(open: OpenDecoder): OpenDecoder {
  return (options) => new UnwrappingDecoder(options, open);
}

/** The text within the start of a log, by which its format is chosen. */
export function unwrapHead(name: string, head: Uint8Array, ended: boolean, stored: boolean): Uint8Array {
  const within = new ByteBuffer();
  const decoder = new UnwrappingDecoder({ maxRecord: Infinity, stored }, () => ({
    push: (text) => within.put(text),
    end() {},
    resumePoint: () => ({ pending: 0, memo: {} }),
  }));
  let misfit: string | undefined;
  const rows = {
    ...IGNORED,
    bad: (error: string, text: string) => error.includes(NOT_WRAPPED) && (misfit ??= text),
  };
  decoder.push(head, rows);
  if (ended) decoder.end(rows);
  if (within.length === 0 && misfit !== undefined && (stored || ended)) {
    throw new RunError(`${name}: ${example(misfit)} ${NOT_WRAPPED}; drop --unwrap`);
  }
  return within.peek();
}

function joined(parts: string[]): Uint8Array {
  return concat(parts.map((part) => Uint8Array.fromBase64(part)));
}

class UnwrappingDecoder extends LineDecoder {
  readonly #within: Decoder;
  readonly #maxRecord: number;
  readonly #state: State;
  /** Text that the decoder within has been given, and has made no rows of yet. */
  #unread = NO_BYTES;
  /** Lines that the decoder within has not been given yet. */
  readonly #text = new ByteBuffer();

  constructor(options: DecoderOptions, open: OpenDecoder) {
    super(options);
    const memo = structuredClone(options.memo?.unwrapping as Memo | undefined);
    this.#state = memo?.state ?? { splitLines: [], linesWithin: 0, shifts: [[0, 0]] };
    this.#text.put(Uint8Array.fromBase64(memo?.unread ?? ""));
    this.#maxRecord = options.maxRecord;
    this.#within = open({ ...options, memo: memo?.within, onlyLfEndsLines: true });
  }

  override push(text: Uint8Array, rows: RowSink): void {
    super.push(text, rows);
    this.#passOn(rows);
  }

  override end(rows: RowSink): void {
    super.end(rows);
    for (const { parts, line, goesOn } of this.#state.splitLines.splice(0)) {
      if (goesOn === "unless last") this.#add(joined(parts), line, rows);
      else {this.refuseLine(
          "the log ends before the last part of this line",
          excerpt(joined(parts)),
          line,
          rows,
        );}
    }
    this.#passOn(rows);
    this.#within.end(this.#renumbered(rows));
  }

  heldRows(): number {
    return this.#within.heldRows?.() ?? 0;
  }

  header(): Header | undefined {
    return this.#within.header?.();
  }

  protected override memo(): DecoderMemo {
    const unwrapping: Memo = {
      state: structuredClone(this.#state),
      unread: concat([this.#unread, this.#text.peek()]).toBase64(),
      within: this.#within.resumePoint().memo,
    };
    return { unwrapping };
  }

  protected override refuseLine(error: string, text: string, line: number, rows: RowSink): void {
    this.#passOn(rows);
    rows.bad(error, text, line);
  }

  protected readLine(bytes: Uint8Array, line: number, rows: RowSink): void {
    const wrapped = unwrapLine(bytes);
    if (wrapped === undefined) return this.#readUnwrapped(bytes, line, rows);
    const { text, stream, goesOn } = wrapped;
    const { splitLines } = this.#state;
    let split = splitLines.find((it) => it.stream === stream);
    if (split === undefined && !goesOn) return this.#add(text, line, rows);
    if (split === undefined) splitLines.push(split = { stream, parts: [], length: 0, line });
    // The decoder within needs no more to see that the line is too long.
    if (split.length <= this.#maxRecord) split.parts.push(text.toBase64());
    split.length += text.length;
    split.goesOn = goesOn;
    if (goesOn) return;
    splitLines.splice(splitLines.indexOf(split), 1);
    this.#add(joined(split.parts), split.line, rows);
  }

  #readUnwrapped(bytes: Uint8Array, line: number, rows: RowSink): void {
    if (bytes.every(isWhitespace)) return;
    const text = roughText(bytes);
    if (COMPOSE_NOTE.test(text)) rows.skip("note of docker compose", text, line);
    else this.refuseLine(`it ${NOT_WRAPPED}`, text, line, rows);
  }

  #add(text: Uint8Array, line: number, rows: RowSink): void {
    const state = this.#state;
    const first = state.linesWithin + 1;
    if (line - first !== state.shifts.at(-1)![1]) {
      this.#passOn(rows);
      state.shifts = [...state.shifts.slice(-MOST_SHIFTS), [first, line - first]];
    }
    // A terminal ends its lines in CRLF.
    this.#text.put(text.at(-1) === RETURN ? text.subarray(0, -1) : text);
    this.#text.putByte(NEWLINE);
    state.linesWithin++;
    for (let at = -1; (at = text.indexOf(NEWLINE, at + 1)) >= 0;) state.linesWithin++;
  }

  #passOn(rows: RowSink): void {
    if (this.#text.length === 0) return;
    const text = this.#text.take();
    this.#within.push(text, this.#renumbered(rows));
    const { pending } = this.#within.resumePoint();
    this.#unread = pending === 0 ? NO_BYTES : concat([this.#unread, text]).subarray(-pending);
  }

  #renumbered(rows: RowSink): RowSink {
    const { shifts } = this.#state;
    const inLog = (line: number): number =>
      line + (shifts.findLast(([from]) => from <= line) ?? shifts[0]!)[1];
    return renumbered(rows, inLog);
  }
}
