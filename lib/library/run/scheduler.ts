// Chooses which input a run takes its next record from.
//
// In time order that is always the one that lags. What is read from the others meanwhile waits in their
// sources, so the run does the same things in the same order however fast each input is.

import { byLag } from "../../time/watermark_tracker.ts";
import type { Allowance } from "./allowance.ts";
import type { SourceReader } from "./source_reader.ts";

export class Scheduler {
  /** Among inputs that lag equally, the one that was served longest ago stands first. */
  private readonly turns: SourceReader[];

  constructor(
    inputs: SourceReader[],
    private readonly inTimeOrder: boolean,
    private readonly allowance: Allowance,
  ) {
    this.turns = inputs.slice();
  }

  /** An input that is ready, or else a promise to wait for before asking again. One must be unfinished. */
  next(): SourceReader | Promise<void> {
    const open = this.turns.filter(({ tracker }) => tracker.state !== "ended").sort(byUrgency);
    const preloading = open.find(({ plan }) => plan.isPreloaded);
    for (const input of preloading ? [preloading] : open) {
      if (!input.source.isReady) input.source.request();
      if (input.source.isReady) return this.served(input);
      if (this.inTimeOrder) break;
    }
    return this.readAhead(open);
  }

  private served(input: SourceReader): SourceReader {
    this.turns.push(...this.turns.splice(this.turns.indexOf(input), 1));
    return input;
  }

  /** The input that lags may be silent because its producer is stuck writing to another. */
  private readAhead(open: SourceReader[]): Promise<void> {
    let isHoldingBack = false;
    for (const { source } of open) {
      if (source.isLive && source.records.size < this.allowance.limit) source.request();
      else isHoldingBack ||= source.isLive && !source.isOver;
      if (source.failure !== undefined) throw source.failure.thrown;
    }
    return this.allowance.wait(isHoldingBack);
  }
}

function byUrgency(a: SourceReader, b: SourceReader): number {
  return byLag(a.tracker, b.tracker) || untimedRank(a) - untimedRank(b) || 0;
}

/** Without time, arrays follow one another as files do, and the other inputs then take turns. */
function untimedRank({ plan, index }: SourceReader): number {
  return plan.times === undefined && plan.stored !== undefined ? index : Infinity;
}
