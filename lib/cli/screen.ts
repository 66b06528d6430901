// Writes for people: help on stdout, messages and progress on stderr. Results never pass through here.

import { messageOf, RunError } from "../errors.ts";

const STYLES = { plain: "", bold: "1", dim: "2", red: "31", yellow: "33" };
export type Style = keyof typeof STYLES;

const ERASE_BELOW = "\x1b[J";
// deno-lint-ignore no-control-regex
const CONTROLS = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Spells out what could break a line, drive the terminal or reverse the text around it. */
export function escapeControls(text: string): string {
  return text.replace(
    CONTROLS,
    (control) => SHORT_ESCAPES[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function styled(text: string, style: Style): string {
  return style === "plain" ? text : `\x1b[${STYLES[style]}m${text}\x1b[0m`;
}

export function terminalSize(): { columns: number; rows: number } {
  try {
    const size = Deno.consoleSize();
    if (size.columns > 0 && size.rows > 0) return size;
  } catch {
    // No terminal is attached.
  }
  return { columns: 80, rows: 24 };
}

/** Writes all of `text` before it returns. A reader that has gone is no failure. */
export function print(text: string, stream: Pick<typeof Deno.stdout, "writeSync"> = Deno.stdout): void {
  let rest = new TextEncoder().encode(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(stream.writeSync(rest));
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return;
      if (!(error instanceof Deno.errors.WouldBlock)) {
        throw new RunError(`cannot write the output: ${messageOf(error)}; send it elsewhere`);
      }
      // Another process has made the shared descriptor non-blocking, and it is full.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Lines that scroll and, below them on a terminal, a block that is redrawn in place. */
export class Screen {
  #hasBlock = false;

  constructor(
    private readonly write: (text: string) => void,
    readonly isTerminal: boolean,
    private readonly hasColor: boolean,
  ) {}

  line(text: string, style: Style = "plain"): void {
    this.erase();
    const safe = escapeControls(text);
    // Another weir in the same pipe may have its block here.
    this.write(this.hasColor ? `${ERASE_BELOW}${styled(safe, style)}\n` : `${safe}\n`);
  }

  /** The cursor is left at the top of the block, so that no redraw can reach a line that someone else wrote. */
  draw(lines: string[]): void {
    const safe = lines.map(escapeControls).map((line) => this.hasColor ? styled(line, "dim") : line);
    const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : "";
    // Wrapping is off meanwhile: wide characters take more columns than were counted.
    this.write(`\r${ERASE_BELOW}\x1b[?7l${safe.join("\n")}\x1b[?7h\r${up}`);
    this.#hasBlock = true;
  }

  erase(): void {
    if (this.#hasBlock) this.write(`\r${ERASE_BELOW}`);
    this.#hasBlock = false;
  }
}

function writeToStderr(text: string): void {
  try {
    print(text, Deno.stderr);
  } catch {
    // There is nowhere left to complain, and the results may still be wanted.
  }
}

const isTerminal = Deno.stderr.isTerminal();
export const stderr: Screen = new Screen(writeToStderr, isTerminal, isTerminal && !Deno.noColor);
