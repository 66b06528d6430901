// Decides how an input is read, from the text that has come so far. Ordinary NDJSON loads nothing more.

import type { Format, InputSpec } from "../job.ts";
import {
  declaredFormat,
  hasLinesPartedByCr,
  LIVE_HEAD_BYTES,
  mayEndLinesInCr,
  refuseForeign,
  startsWithObjectLine,
} from "./declared_format.ts";
import { FORMATS } from "./registry.ts";

export interface Choice {
  format: Format;
  /** It is NDJSON in which only LF ends a line, so that the scanner can read it as it is. */
  isPlain: boolean;
}

/** A program's next lines, or its end, come sooner than this, and then a hint would be noise. */
const HINT_AFTER_MS = 300;

export class FormatChooser {
  private hintTimer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly spec: InputSpec,
    private readonly stored: boolean,
    private readonly warn: (message: string) => void,
    /** With this, `choose` never gives a promise. */
    private detection?: typeof import("./detect.ts"),
  ) {}

  /** Gives `undefined` to ask for more text, and a promise to be asked again once that has settled. */
  choose(head: Uint8Array, ended: boolean): Choice | Promise<void> | undefined {
    const { spec, stored, warn } = this;
    if (refuseForeign(spec.name, head) && !ended) return undefined;
    let format = declaredFormat(spec);
    if (spec.unwrap) {
      if (!this.detection) return this.loadDetection();
      head = this.detection.unwrapHead(spec.name, head, ended, stored);
    }
    if (spec.records === undefined && startsWithObjectLine(head)) format ??= "ndjson";
    if (format === undefined) {
      if (!this.detection) return this.loadDetection();
      if (ended) this.cancelHint();
      format = this.detection.detectFormat(spec, head, { ended, stored, warn });
      if (format === undefined) return void this.planHint(head);
      this.cancelHint();
    }
    if (!FORMATS[format]!.isJsonLines || spec.records !== undefined || spec.unwrap) {
      return { format, isPlain: false };
    }
    const hasCr = mayEndLinesInCr(head);
    if (hasCr === undefined && !ended && !stored && head.length < LIVE_HEAD_BYTES) return undefined;
    // How many lines of a live input have come is a matter of timing, so only its first may count.
    return { format, isPlain: !hasCr && !(stored && hasLinesPartedByCr(head)) };
  }

  private async loadDetection(): Promise<void> {
    this.detection = await import("./detect.ts");
  }

  private planHint(head: Uint8Array): void {
    if (this.hintTimer !== undefined) return;
    const hint = this.detection!.hintWhileUndecided(this.spec, head);
    if (hint === undefined) return;
    this.hintTimer = setTimeout(() => this.warn(hint), HINT_AFTER_MS);
    Deno.unrefTimer(this.hintTimer);
  }

  /** Even `clearTimeout` loads what lib/timers.ts is there to avoid. */
  private cancelHint(): void {
    if (this.hintTimer !== undefined) clearTimeout(this.hintTimer);
  }
}
