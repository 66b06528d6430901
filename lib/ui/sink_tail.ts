// Stands in front of a sink, counts its bytes, and keeps the last lines that went to it. They are NDJSON,
// also for a sink that goes on to make a table of them.

import { decode, NEWLINE } from "../bytes.ts";
import type { ByteSink } from "../io/sink.ts";
import { LONGEST_TEXT, shortened } from "./text.ts";

const LINES_KEPT = 10;
/** Enough for a text that is cut, whatever its characters. */
const LONGEST_LINE = 4 * (LONGEST_TEXT + 1);
/** A sink that is being read takes a write in much less. */
const SLOW_WRITE_MS = 500;
const WATERMARK_LINE = '{"$watermark":';

export class SinkTail implements ByteSink {
  bytes = 0;
  /** The newest last. */
  lines: string[] = [];
  /** When the write that is under way began. */
  private writingSince: number | undefined = undefined;
  private slowWriteEndedAt = -Infinity;

  constructor(private readonly sink: ByteSink) {}

  /** Whether the sink keeps the job waiting. A slow reader's next write counts at once, so this does not flicker. */
  get isBlocked(): boolean {
    const { writingSince, slowWriteEndedAt } = this;
    return writingSince !== undefined &&
      (performance.now() - writingSince >= SLOW_WRITE_MS || writingSince - slowWriteEndedAt < SLOW_WRITE_MS);
  }

  write(bytes: Uint8Array): Promise<void> {
    this.bytes += bytes.length;
    this.lines = [...this.lines, ...lastLines(bytes)].slice(-LINES_KEPT);
    const start = this.writingSince = performance.now();
    return this.sink.write(bytes).finally(() => {
      this.writingSince = undefined;
      if (performance.now() - start >= SLOW_WRITE_MS) this.slowWriteEndedAt = performance.now();
    });
  }

  sync(): Promise<number | undefined> {
    return this.sink.sync();
  }

  close(): Promise<void> {
    return this.sink.close();
  }
}

function lastLines(bytes: Uint8Array): string[] {
  const lines = [];
  for (let end = bytes.lastIndexOf(NEWLINE); end > 0 && lines.length < LINES_KEPT;) {
    const start = bytes.lastIndexOf(NEWLINE, end - 1) + 1;
    const line = decode(bytes, start, Math.min(end, start + LONGEST_LINE));
    if (!line.startsWith(WATERMARK_LINE)) lines.unshift(shortened(line));
    end = start - 1;
  }
  return lines;
}
