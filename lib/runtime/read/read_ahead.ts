// A small file is over before the scanning threads have got ahead in it. So while one part of an input is read, the
// next are opened and scanned, on the guess that their times are written like those of the last.

import type { Part } from "../../io/parts.ts";
import type { TimeReadings } from "../../record/scan/time_hints.ts";
import type { BatchReader } from "./batch_reader.ts";
import { SMALL_FILE_BYTES } from "./byte_reader.ts";

/** The part whose turn it is, and those after it. */
const MOST_OPEN = 3;

export class ReadAhead {
  /** Those that the last part has ended with. Until one has, nothing is read ahead. */
  guess: TimeReadings | undefined = undefined;

  /** Whether to open this part before its turn, beside so many others. */
  wants(part: Part, openCount: number): boolean {
    const isSmall = part.kind === "stored" && part.size !== undefined && part.size < SMALL_FILE_BYTES;
    return isSmall && openCount < MOST_OPEN && this.guess !== undefined;
  }

  /** For a part that it `wants`. */
  start(batches: BatchReader): Promise<void> {
    return batches.readAhead(this.guess!);
  }

  /** Gives what `open` makes of each item in turn, and disposes of it afterwards. */
  async *each<Item extends { part: Part }, Opened extends { batches: BatchReader } & Disposable>(
    items: Item[],
    open: (item: Item) => Promise<Opened>,
  ): AsyncIterable<[Item, Opened]> {
    const ahead: Opened[] = [];
    try {
      for (const [at, item] of items.entries()) {
        using opened = ahead.shift() ?? await open(item);
        for (const next of items.slice(at + 1 + ahead.length, at + MOST_OPEN)) {
          if (!this.wants(next.part, 1 + ahead.length)) break;
          ahead.push(await open(next));
          await this.start(ahead.at(-1)!.batches);
        }
        yield [item, opened];
      }
    } finally {
      for (const opened of ahead) opened[Symbol.dispose]();
    }
  }
}
