// Writes for people: help on stdout, messages and progress on stderr. Results never pass through here.

import { messageOf, RunError } from "../errors.ts";

const STYLES = { plain: "", bold: "1", dim: "2", red: "31", yellow: "33" };
export type Style = keyof typeof STYLES;

const ERASE_BELOW = "\x1b[J";
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";
/** Setting the rows that scroll also moves the cursor. */
const SCROLL_ALL = `${SAVE_CURSOR}\x1b[r${RESTORE_CURSOR}`;
/** Down and up again, which scrolls if the cursor was on the last row, and keeps its column. */
const FREE_LAST_ROW = "\x1bD\x1b[A";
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

export interface TerminalSize {
  columns: number;
  rows: number;
}

export function terminalSize(): TerminalSize {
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

/** Lines that scroll and, below them on a terminal, a block that is redrawn in place or a pinned line. */
export class Screen {
  #hasBlock = false;
  #pinned: { text: string; size: TerminalSize } | undefined;

  constructor(
    private readonly write: (text: string) => void,
    readonly isTerminal: boolean,
    private readonly hasColor: boolean,
  ) {}

  line(text: string, style: Style = "plain"): void {
    this.#eraseBlock();
    const safe = escapeControls(text);
    // Another weir in the same pipe may have its block here.
    this.write(this.hasColor ? `${ERASE_BELOW}${styled(safe, style)}\n` : `${safe}\n`);
    if (this.#pinned) this.write(this.#pinning(this.#pinned.text, this.#pinned.size));
  }

  /**
   * Keeps `text` on the last row, and lets only the rows above it scroll. It therefore stays below whatever is
   * written or typed, also by other programs.
   */
  pin(text: string, size: TerminalSize): void {
    const last = this.#pinned;
    const isResized = last !== undefined &&
      (last.size.rows !== size.rows || last.size.columns !== size.columns);
    if (size.rows < 3 || (last?.text === text && !isResized)) return;
    this.#pinned = { text, size };
    this.write((isResized ? ERASE_BELOW : "") + this.#pinning(text, size));
  }

  /** The cursor is left at the top of the block, so that no redraw can reach a line that someone else wrote. */
  draw(lines: string[]): void {
    const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : "";
    this.write(`\r${ERASE_BELOW}${this.#unwrapped(lines)}\r${up}`);
    this.#hasBlock = true;
  }

  /** Leaves the terminal as it was before `draw` or `pin`. */
  erase(): void {
    this.#eraseBlock();
    if (this.#pinned) this.write(`${SCROLL_ALL}${ERASE_BELOW}`);
    this.#pinned = undefined;
  }

  #eraseBlock(): void {
    if (this.#hasBlock) this.write(`\r${ERASE_BELOW}`);
    this.#hasBlock = false;
  }

  /** It starts afresh each time, as a resize or a full-screen program may have undone the last. */
  #pinning(text: string, { rows }: TerminalSize): string {
    const lastRow = `\x1b[1;${rows - 1}r\x1b[${rows};1H\x1b[K${this.#unwrapped([text])}`;
    return `${SCROLL_ALL}${FREE_LAST_ROW}${SAVE_CURSOR}${lastRow}${RESTORE_CURSOR}`;
  }

  /** Wide characters take more columns than were counted. */
  #unwrapped(lines: string[]): string {
    const safe = lines.map(escapeControls).map((line) => this.hasColor ? styled(line, "dim") : line);
    return `\x1b[?7l${safe.join("\n")}\x1b[?7h`;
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
